package rule

import (
	"github.com/fixedpoints/fixedpoints/fpca/graph"
	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
)

// Violated returns the nodes of g, in ascending order, whose rule does not
// allow their state. A configuration is a solution if there are none.
func (p Problem) Violated(g *graph.Graph, states []uint8) ([]int, error) {
	var violated []int
	if p.Multistate() {
		next, err := p.stepMultistate(g, states)
		for i := range next {
			if next[i] != states[i] {
				violated = append(violated, i)
			}
		}
		return violated, err
	}
	rules, err := p.Rules(g)
	if err != nil {
		return nil, err
	}
	if err := p.checkStates(g, states); err != nil {
		return nil, err
	}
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

// checkStates refuses states that are no configuration of p on g.
func (p Problem) checkStates(g *graph.Graph, states []uint8) error {
	if len(states) != g.Nodes() {
		return input.Errorf("there are %d states for %d nodes: give one for each", len(states), g.Nodes())
	}
	last := uint8(p.States() - 1)
	for i, s := range states {
		switch {
		case s > last && last == 1:
			return input.Errorf("node %q has the state %d: use 0 or 1", g.Name(i), s)
		case s > last:
			return input.Errorf("node %q has the state %d: use 0 to %d", g.Name(i), s, last)
		}
	}
	return nil
}

// Step returns the configuration after all nodes have taken one step of the
// automaton at once. There "+" keeps a state and "-" flips it, so exactly the
// violated nodes change, and the fixed points are the problem's solutions.
//
// Under a named problem with more states, a violated node takes the highest
// state that its neighbours allow, or if they allow none, the one after its own.
func (p Problem) Step(g *graph.Graph, states []uint8) ([]uint8, error) {
	if p.Multistate() {
		return p.stepMultistate(g, states)
	}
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
