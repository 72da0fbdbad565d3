package occupation

import (
	"context"
	"math"
	"slices"

	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
	"github.com/fixedpoints/fixedpoints/fpca/internal/parallel"
	"github.com/fixedpoints/fixedpoints/fpca/rs"
	"github.com/fixedpoints/fixedpoints/fpca/rule"
)

// tolerance separates rounding from a real difference.
const tolerance = 1e-6

// Match holds the fixed points of both cavity equations for one rule, each list
// by descending φ. A locally contradictory rule has none.
type Match struct {
	Rule   rule.Rule
	Points []Point // Of the occupation problem.
	Pairs  []Pair  // Of the rule.
}

// Pair is a fixed point of the rule's own equation, whose messages are about a
// pair of states, with the statements of Appendix F tested on it.
type Pair struct {
	rs.FixedPoint

	Product bool // ψ(0,1) ψ(1,0) = ψ(0,0) ψ(1,1)
	Power   bool // ψ(1,0)^{d−1} = ψ(1,1)^{d−2} ψ(0,1)
	Sums    bool // u(t) = ψ(0,t) + ψ(1,t) solves the occupation problem's equation.
	Terms   bool // The two equations agree term by term: B(k) Z_reg = C(k) Z_ψ.
}

// Identities reports whether both identities hold.
func (p Pair) Identities() bool { return p.Product && p.Power }

// Solve solves the two equations, each by itself, for a rule of + and - alone.
func Solve(r rule.Rule) (*Match, error) {
	r, err := rule.Parse(string(r))
	if err != nil {
		return nil, err
	}
	if readsOwnState(r) {
		return nil, input.Errorf("the rule %s depends on the node's own state: an occupation problem has only the symbols + and -", r)
	}
	if err := input.Count("the rule's degree", r.Degree(), minDegree, maxDegree); err != nil {
		return nil, err
	}
	model, err := rs.NewModel(r, 0)
	if err != nil {
		return nil, err
	}
	pairs, err := model.FixedPoints(rs.DefaultIteration())
	if err != nil {
		return nil, err
	}
	m, d := &Match{Rule: r, Points: fixedPoints(r)}, float64(r.Degree())
	for _, pair := range pairs {
		psi := pair.Message
		m.Pairs = append(m.Pairs, Pair{
			FixedPoint: pair,
			Product:    equal(psi[0][1]*psi[1][0], psi[0][0]*psi[1][1]),
			Power:      equal(math.Pow(psi[1][0], d-1), math.Pow(psi[1][1], d-2)*psi[0][1]),
			Sums:       slices.ContainsFunc(m.Points, func(p Point) bool { return math.Abs(psi[0][1]+psi[1][1]-p.U[1]) < tolerance }),
			Terms:      termsAgree(r, psi),
		})
	}
	return m, nil
}

// termsAgree reports whether B(k)/Z_ψ = C(k)/Z_reg for every k, where
//
//	B(k) = Σ_s ψ(1,s)^k ψ(0,s)^{d−1−k},   C(k) = (u(1)^k u(0)^{d−1−k})^{d−1}.
func termsAgree(r rule.Rule, psi rs.Message) bool {
	n := r.Degree() - 1
	term := func(w [2]float64, k int) float64 { return math.Pow(w[1], float64(k)) * math.Pow(w[0], float64(n-k)) }
	norm := func(w [2]float64) float64 { return allowed(r, 0, n, w) + allowed(r, 1, n, w) }
	toEmpty, toOccupied := [2]float64{psi[0][0], psi[1][0]}, [2]float64{psi[0][1], psi[1][1]}
	v := normalised([2]float64{toEmpty[0] + toEmpty[1], toOccupied[0] + toOccupied[1]}, n)
	for k := range n + 1 {
		if !equal((term(toEmpty, k)+term(toOccupied, k))*norm(v), term(v, k)*(norm(toEmpty)+norm(toOccupied))) {
			return false
		}
	}
	return true
}

// equal compares relatively, since the powers in the identities can be tiny.
func equal(a, b float64) bool { return math.Abs(a-b) <= tolerance*max(a, b) }

// SolveAll solves all the non-equivalent occupation rules of the given degrees.
func SolveAll(ctx context.Context, degrees ...int) ([]*Match, error) {
	var rules []rule.Rule
	for _, d := range degrees {
		more, err := Rules(d)
		if err != nil {
			return nil, err
		}
		rules = append(rules, more...)
	}
	matches := make([]*Match, len(rules))
	return matches, parallel.For(ctx, len(rules), func(_ context.Context, i int) (err error) {
		matches[i], err = Solve(rules[i])
		return err
	})
}

// Entropies returns the largest φ of the rule's equation and of the occupation
// problem's, or −∞ where there is no fixed point.
func (m *Match) Entropies() (ofRule, ofProblem float64) {
	ofRule, ofProblem = math.Inf(-1), math.Inf(-1)
	if len(m.Pairs) > 0 {
		ofRule = m.Pairs[0].Phi
	}
	if len(m.Points) > 0 {
		ofProblem = m.Points[0].Phi
	}
	return ofRule, ofProblem
}

// SameEntropy reports whether the two Entropies are equal.
func (m *Match) SameEntropy() bool {
	a, b := m.Entropies()
	return a == b || math.Abs(a-b) < tolerance
}

// Holds reports whether all the statements hold at a fixed point of the
// largest φ, or there is no fixed point to test.
func (m *Match) Holds() bool {
	return len(m.Pairs) == 0 || slices.ContainsFunc(m.Pairs, func(p Pair) bool {
		return p.Phi > m.Pairs[0].Phi-tolerance && p.Identities() && p.Sums && p.Terms
	})
}
