package model

import (
	"strings"

	"github.com/fixedpoints/fixedpoints/fpca/graph"
	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
	"github.com/fixedpoints/fixedpoints/fpca/internal/qrule"
	"github.com/fixedpoints/fixedpoints/fpca/rule"
)

// FromRule returns the model of a rule with any number of states.
func FromRule(r rule.Rule) (*Model, error) {
	d := r.Degree()
	if !r.Multistate() {
		return New(2, d, func(own int) (*Automaton, error) {
			return counter(d, func(occupied int) bool { return r.Allows(uint8(own), occupied) })
		})
	}
	q, err := Definition(r.Problem())
	if err != nil {
		return nil, err
	}
	var m *Model
	if q.Conditions == nil {
		m, err = FromCounts(q.States, d, q.Allows)
	} else {
		m, err = New(q.States, d, func(own int) (*Automaton, error) { return conditional(q.States, d, q.Conditions[own]) })
	}
	if err != nil {
		return nil, err
	}
	for s := range m.Occupied {
		if m.Occupied[s] = 0; q.Occupied(s) {
			m.Occupied[s] = 1
		}
	}
	return m, nil
}

// Definition returns the table or the conditions of a multistate problem.
func Definition(p rule.Problem) (*qrule.Rule, error) {
	text, _, _ := strings.Cut(p.String(), "@")
	return qrule.Parse(text)
}

// conditional returns the test of a condition. Its tally is the set of needed
// states that no neighbour has had yet.
func conditional(states, degree int, c qrule.Condition) (*Automaton, error) {
	return NewAutomaton(states, degree, Tally[uint32]{
		Start: c.Needed,
		Add: func(missing uint32, _, state int) (uint32, bool) {
			return missing &^ (1 << state), c.Forbidden>>state&1 == 0
		},
		Accept: func(missing uint32) bool { return missing == 0 },
	})
}

// OnGraph returns the models that g needs, indexed by degree; a degree that no
// node has gets nil. The error names a node that does not fit.
func OnGraph(g *graph.Graph, p rule.Problem) ([]*Model, error) {
	if err := p.Fits(g); err != nil {
		return nil, err
	}
	if err := checkDegrees(g, p); err != nil {
		return nil, err
	}
	var models []*Model
	for i := range g.Nodes() {
		d := g.Degree(i)
		if d >= len(models) {
			models = append(models, make([]*Model, d+1-len(models))...)
		}
		if models[d] != nil {
			continue
		}
		r, _ := p.ForDegree(d)
		var err error
		if models[d], err = FromRule(r); err != nil {
			return nil, err
		}
	}
	return models, nil
}

// checkDegrees refuses a named problem whose models for all of g's degrees
// would be too large together, before any is built.
func checkDegrees(g *graph.Graph, p rule.Problem) error {
	if !p.Multistate() {
		return nil
	}
	q, err := Definition(p)
	if err != nil {
		return err
	}
	seen, layers := map[int]bool{}, 0
	for i := range g.Nodes() {
		if d := g.Degree(i); !seen[d] {
			seen[d], layers = true, layers+d
		}
	}
	if arcs := q.ArcsPerNeighbour(); arcs > 0 && layers > maxModelArcs/arcs {
		return input.Errorf("the different degrees of this graph add up to %d, and %v allows %d for messages and counts: choose fewer states, or Solve, which can do without",
			layers, p, maxModelArcs/arcs)
	}
	return nil
}
