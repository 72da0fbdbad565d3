package optimum

import (
	"cmp"
	"math"
	"slices"
)

// A tactic is a method with its parameters, and how it has done so far.
type tactic struct {
	method Method
	// Annealing: what a fault costs, in nodes, and whether that of an empty node costs less.
	penalty float64
	lenient bool
	// Steering and reinforcement: the field. Reinforcement: the range of r in which the nodes take sides.
	mu, from, to float64
	// score is the largest size that it found, and negative if it found nothing.
	score int
}

// untried is the score of a tactic that has not run.
const untried = math.MinInt

// tactics returns what to try, the most promising first. The numbers were tuned
// on random regular graphs and lattices.
func tactics(in instance) []tactic {
	anneal := func(penalty float64) tactic { return tactic{method: Annealing, penalty: penalty} }
	reinforce := func(mu, from, to float64) tactic { return tactic{method: Reinforcement, mu: mu, from: from, to: to} }
	weigh := tactic{method: Weighting}
	all := []tactic{anneal(0.6), anneal(0.35), weigh, anneal(1.2), reinforce(13, 0.04, 0.4)}
	switch {
	case in.kind == packing:
		all = []tactic{reinforce(7, 0.015, 0.035), anneal(0.5), reinforce(10, 0.004, 0.016), weigh}
	case in.kind == covering:
		all = []tactic{anneal(1), anneal(0.7), weigh, reinforce(14, 0.03, 0.2)}
	case in.dominates():
		// Dominating sets anneal more freely than those that must also obey a rule of their own.
		all = slices.Insert(all, 1, tactic{method: Annealing, penalty: 0.66, lenient: true})
	}
	if in.steerable() {
		all = slices.Insert(all, 0, tactic{method: Steering, mu: strongestField / 2})
	}
	return all
}

// leniency is how many times cheaper the fault of an empty node is in lenient annealing.
const leniency = 3

// A ranking lists tactics, the best first once it is sorted.
type ranking []tactic

func (r ranking) sort() {
	slices.SortStableFunc(r, func(a, b tactic) int { return cmp.Compare(b.score, a.score) })
}

func (r ranking) index(m Method) int {
	return slices.IndexFunc(r, func(t tactic) bool { return t.method == m })
}

// near reports whether tactic k trails the first by less than one in so many of
// the nodes that are in the rarer state.
func (r ranking) near(k, nodes, oneIn int) bool {
	return r[0].score-r[k].score < min(r[0].score, nodes-r[0].score)/oneIn
}
