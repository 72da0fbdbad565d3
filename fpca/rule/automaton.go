package rule

import (
	"github.com/fixedpoints/fixedpoints/fpca/graph"
	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
)

// Violated returns the nodes of g, in ascending order, whose rule does not
// allow their state. A configuration is a solution if there are none.
func (p Problem) Violated(g *graph.Graph, states []uint8) ([]int, error) {
	rules, err := p.Rules(g)
	if err != nil {
		return nil, err
	}
	if len(states) != g.Nodes() {
		return nil, input.Errorf("there are %d states for %d nodes: give one for each", len(states), g.Nodes())
	}
	for i, s := range states {
		if s > 1 {
			return nil, input.Errorf("node %q has the state %d: use 0 or 1", g.Name(i), s)
		}
	}
	var violated []int
	for i, s := range states {
		neighbors, occupied := g.Neighbors(i), 0
		for _, j := range neighbors {
			occupied += int(states[j])
		}
		if !rules[len(neighbors)].Allows(s, occupied) {
			violated = append(violated, i)
		}
	}
	return violated, nil
}

// Step returns the configuration after all nodes have taken one step of the
// automaton at once. There "+" keeps a state and "-" flips it, so exactly the
// violated nodes change, and the fixed points are the problem's solutions.
func (p Problem) Step(g *graph.Graph, states []uint8) ([]uint8, error) {
	violated, err := p.Violated(g, states)
	if err != nil {
		return nil, err
	}
	next := append([]uint8(nil), states...)
	for _, i := range violated {
		next[i] ^= 1
	}
	return next, nil
}
