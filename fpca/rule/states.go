package rule

import (
	"cmp"
	"fmt"
	"hash/crc32"
	"strconv"
	"strings"
	"unicode"

	"github.com/fixedpoints/fixedpoints/fpca/graph"
	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
	"github.com/fixedpoints/fixedpoints/fpca/internal/qrule"
)

// MaxStates is the most states that a rule or a named problem has.
const MaxStates = qrule.MaxStates

// New returns the rule under which a node in the state own goes to the state
// next(own, counts), where counts[s] of its neighbours are in the state s. Its
// solutions are the fixed points, in which every node keeps its state.
//
// With two states the rule is in the paper's notation. With more it lists next,
// as in "q3d1:010.112.022": for each own state, one digit for each tally of the
// neighbours. The list holds at most 120,000 digits, which allows degree 128
// with 3 states, 54 with 4, 25 with 5, 15 with 6 and 9 with 8.
func New(states, degree int, next func(own int, counts []int) int) (Rule, error) {
	table, err := qrule.Tabulate(states, degree, next)
	if err != nil {
		return "", err
	}
	return spell(table, degree), nil
}

// spell returns q at a degree that it fits, in the paper's notation if possible.
func spell(q *qrule.Rule, d int) Rule {
	switch {
	case q.Binary():
		return tabulate(d,
			func(k int) bool { return q.Allows(0, []int{d - k, k}) },
			func(k int) bool { return q.Allows(1, []int{d - k, k}) })
	case q.Degree == qrule.AnyDegree:
		return Rule(q.String() + "@" + strconv.Itoa(d))
	}
	return Rule(q.String())
}

// ParseAny is Parse for any number of states. It also reads the rules of New,
// and a named problem at one degree, as in "colouring:4@9".
func ParseAny(text string) (Rule, error) {
	p, err := ParseProblem(text)
	if err != nil {
		return "", err
	}
	r, ok := p.Plain()
	if !ok {
		return "", input.Errorf("the problem %v fits every degree: give one, as in %[1]v@3", p)
	}
	return r, nil
}

// Multistate reports whether r is beyond the paper's notation: it has more than
// two states, or its states are distances. Such a rule has a Degree, States and
// a Problem. Allows, Implies and Mirror are not for it.
func (r Rule) Multistate() bool { return len(r) > 0 && r[0] >= 'a' && qrule.Meant(string(r)) }

// States returns the number of states that a node can have.
func (r Rule) States() int { return r.Problem().States() }

// Short returns r for a title. A long table is cut, and ends in a checksum.
func (r Rule) Short() string {
	const whole, kept = 40, 16
	if len(r) <= whole || !r.Multistate() {
		return string(r)
	}
	return fmt.Sprintf("%s…%04x", r[:kept], uint16(crc32.ChecksumIEEE([]byte(r))))
}

// multistateDegree reads the degree from "qQdD:…" or "name:K@D".
func (r Rule) multistateDegree() int {
	heading, number, _ := strings.Cut(string(r), ":")
	_, text, named := strings.Cut(number[:min(len(number), 20)], "@")
	if !named {
		_, text, _ = strings.Cut(heading, "d")
	}
	degree, _ := strconv.Atoi(text)
	return degree
}

func (r Rule) homogeneousMultistate() (empty, full bool) {
	q := r.Problem().definition()
	for state := 0; q != nil && state < q.States; state++ {
		counts := make([]int, q.States)
		if counts[state] = r.Degree(); q.Allows(state, counts) {
			empty, full = empty || !q.Occupied(state), full || q.Occupied(state)
		}
	}
	return empty, full
}

// definition returns what p allows if package qrule defines it, and else nil.
func (p Problem) definition() *qrule.Rule {
	text, _, _ := strings.Cut(p.String(), "@")
	if !qrule.Meant(text) {
		return nil
	}
	q, _ := qrule.Parse(text) // A rule that was never parsed may give nil.
	return q
}

// Multistate reports whether the problem's rules are, as [Rule.Multistate] says.
func (p Problem) Multistate() bool {
	if p.name == "" {
		return p.plain.Multistate()
	}
	q := p.definition()
	return q != nil && !q.Binary()
}

// States returns the number of states that a node can have.
func (p Problem) States() int {
	if q := p.definition(); q != nil {
		return q.States
	}
	return 2
}

// Occupied says for each state whether it counts towards the density ρ and takes
// the weight e^μ. Every state but 0 does. Under distance-dominating only state 0
// does: the members of the set.
func (p Problem) Occupied() []bool {
	q := p.definition()
	if q == nil {
		return []bool{false, true}
	}
	occupied := make([]bool, q.States)
	for s := range occupied {
		occupied[s] = q.Occupied(s)
	}
	return occupied
}

// errMultistate is the answer of whatever takes two states only.
func errMultistate(p Problem) error {
	return input.Errorf("this takes only rules with the two states empty and occupied, and %s has others: "+
		"use Classify, Complexity, Reinforce, Solve, Propagate, LocalEntropy, Count, FiniteSize, EntropyCurve, Simulate or Optimize", Rule(p.String()).Short())
}

// stepMultistate is Step for a multistate problem.
func (p Problem) stepMultistate(g *graph.Graph, states []uint8) ([]uint8, error) {
	p, err := ParseProblem(p.String())
	if err != nil {
		return nil, err
	}
	if err := cmp.Or(p.Fits(g), p.checkStates(g, states)); err != nil {
		return nil, err
	}
	q := p.definition()
	next, counts := make([]uint8, len(states)), make([]int, q.States)
	for i, own := range states {
		clear(counts)
		for _, j := range g.Neighbors(i) {
			counts[states[j]]++
		}
		next[i] = uint8(q.Next(int(own), counts))
	}
	return next, nil
}

// bare returns text in lower case, without the brackets and quotes around it.
func bare(text string) string {
	return strings.ToLower(strings.TrimFunc(text, func(c rune) bool { return unicode.IsSpace(c) || strings.ContainsRune(punctuation, c) }))
}
