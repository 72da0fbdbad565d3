package solve

import (
	"math/big"

	"github.com/fixedpoints/fixedpoints/fpca/rule"
)

// An equation says own·state + each·occupiedNeighbours = constant, modulo a prime.
type equation struct{ own, each, constant int }

// Field returns the smallest prime p for which the rule allows a node exactly
// where some a·state + b·occupiedNeighbours = c holds modulo p. It returns
// false if there is none, that is, if the rule is not linear. Section 6 of the
// paper names such rules.
func Field(r rule.Rule) (prime int, linear bool) {
	prime, _ = commonField([]rule.Rule{r})
	return prime, prime != 0
}

// commonField returns the smallest prime over which all the rules are linear
// and their equations by degree, or 0.
func commonField(rules []rule.Rule) (int, map[int]equation) {
	maxDegree := 0
	for _, r := range rules {
		maxDegree = max(maxDegree, r.Degree())
	}
	// Beyond maxDegree+1 no count wraps around, so one such prime is as good as any.
	for p := 2; ; p++ {
		if !big.NewInt(int64(p)).ProbablyPrime(0) {
			continue
		}
		if equations := fit(rules, p, true); equations != nil {
			return p, equations
		}
		if p > maxDegree+1 {
			return 0, nil
		}
	}
}

// fit returns for each rule's degree an equation modulo p whose solutions the
// rule allows: all that it allows, if exactly is set. It returns nil if some
// rule has no such equation.
func fit(rules []rule.Rule, p int, exactly bool) map[int]equation {
	equations := make(map[int]equation)
next:
	for _, r := range rules {
		for _, e := range candidates(r, p) {
			if e.fits(r, p, exactly) {
				equations[r.Degree()] = e
				continue next
			}
		}
		return nil
	}
	return equations
}

// candidates lists the equations that could describe r. Up to a factor, those
// that involve the neighbours have each = 1, and then one allowed count for
// each state fixes the rest.
func candidates(r rule.Rule, p int) []equation {
	if p == 2 {
		return []equation{{0, 0, 0}, {0, 1, 0}, {0, 1, 1}, {1, 1, 0}, {1, 1, 1}, {1, 0, 0}, {1, 0, 1}, {0, 0, 1}}
	}
	// A state that is never allowed gets the count d+1, which no node has.
	var least [2]int
	for state := range least {
		for least[state] <= r.Degree() && !r.Allows(uint8(state), least[state]) {
			least[state]++
		}
	}
	own := ((least[0]-least[1])%p + p) % p
	return []equation{{0, 0, 0}, {own, 1, least[0] % p}, {1, 0, 0}, {1, 0, 1}, {0, 0, 1}}
}

func (e equation) fits(r rule.Rule, p int, exactly bool) bool {
	someHold := false
	for k := range r.Degree() + 1 {
		for state := range 2 {
			holds := (e.own*state+e.each*k)%p == e.constant
			if allowed := r.Allows(uint8(state), k); holds != allowed && (holds || exactly) {
				return false
			}
			someHold = someHold || holds
		}
	}
	return exactly || someHold
}
