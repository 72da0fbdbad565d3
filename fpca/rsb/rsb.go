// Package rsb solves the one-step replica symmetry breaking (1RSB) cavity
// equation of a rule by population dynamics.
//
// Typical describes the clusters that hold typical solutions, at the Parisi
// parameter m = 1. Complexity follows the clusters to other m.
package rsb

import (
	"github.com/fixedpoints/fixedpoints/fpca/internal/popkernel"
	"github.com/fixedpoints/fixedpoints/fpca/internal/statepop"
	"github.com/fixedpoints/fixedpoints/fpca/rs"
	"github.com/fixedpoints/fixedpoints/fpca/rule"
)

// Estimate is a sampled number with its standard error.
type Estimate struct {
	Value float64 `json:"value"`
	Err   float64 `json:"err"`
}

// significance is the number of standard errors that settle a comparison.
const significance = 4

// Sign returns −1 or +1 if the estimate lies four standard errors below or
// above zero, and else 0.
func (e Estimate) Sign() int { return e.signAt(significance) }

func (e Estimate) signAt(errors float64) int {
	switch bound := errors*e.Err + rs.Tie; {
	case e.Value > bound:
		return 1
	case e.Value < -bound:
		return -1
	}
	return 0
}

// A message holds ψ(s_i, s_j) at the index a = 2s_i + s_j, which is called the
// state of the directed edge.
type message = popkernel.Message

// reverse returns the state of the opposite edge.
func reverse(a int) int { return a>>1 | a&1<<1 }

// tree is the replica-symmetric measure, as a way to grow a solution on a tree.
type tree struct {
	degree int
	mu     float64
	point  rs.FixedPoint
	rule   rule.Rule

	mean     message      // The fixed point ψ̄.
	edges    [4]float64   // q(a), the frequency of each edge state.
	states   []int        // Those with q(a) > 0.
	nodes    [2][]float64 // p(s,k), the frequency of each node type.
	children [4][]float64 // Given a, the law of the occupied among the d−1 other neighbours.

	steepness float64   // Of the belief gauge.
	exact     *freezing // Set by exactFreezing.

	multistate *statepop.Tree // Stands in for the arrays above if the rule is multistate.
}

func newTree(model *rs.Model, point rs.FixedPoint) *tree {
	d := model.Rule().Degree()
	t := &tree{degree: d, mu: model.Mu(), point: point, rule: model.Rule(), steepness: 1}
	if point.Multistate != nil {
		t.plantMultistate(t.mu)
		return t
	}
	t.nodes, _ = model.NodeTypes(point.Message)
	for a := range 4 {
		s, other := a/2, a%2
		t.mean[a] = point.Message[s][other]
		t.children[a] = make([]float64, d)
		for k := range d {
			ends := [2]int{d - k, k + 1}[other]
			t.children[a][k] = t.nodes[s][k+other] * float64(ends) / float64(d)
			t.edges[a] += t.children[a][k]
		}
		if t.edges[a] == 0 {
			continue
		}
		t.states = append(t.states, a)
		for k := range d {
			t.children[a][k] /= t.edges[a]
		}
	}
	return t
}

// pick returns the index i with probability law[i], given u uniform in [0, 1).
func pick(law []float64, u float64) int {
	last := 0
	for i, p := range law {
		if p > 0 {
			if last, u = i, u-p; u < 0 {
				break
			}
		}
	}
	return last
}

// apportion splits [0, n) into one run for each outcome, of mean length n·law[i],
// given u uniform in [0, 1). That is less noisy than drawing n outcomes.
func apportion(n int, law []float64, u float64, run func(outcome, from, to int)) {
	from, last := 0, pick(law, 2)
	for i, p := range law[:last+1] {
		u += p * float64(n)
		to := min(int(u), n)
		if i == last {
			to = n
		}
		if to > from {
			run(i, from, to)
		}
		from = to
	}
}
