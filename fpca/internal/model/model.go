// Package model says what a node allows, and holds the one cavity update.
//
// A node has one of q states, and accepts or refuses the states of its d
// neighbours. The paper's rules, rules with more states, pairs of solutions and
// whole trajectories are all of this kind. The test is an [Automaton] that reads
// the neighbours one at a time, and [Cavity] sums over its paths, in the
// arithmetic of a [Semiring]. Every tuned update is tested against that one.
package model

import (
	"slices"
)

// maxModelArcs bounds the merged arcs of all of a model's automata.
const maxModelArcs = 1 << 25

// Model is what a node of one degree allows: the paper's f(s_i, {s_k}). It
// never changes, so it is safe for concurrent use.
type Model struct {
	States, Degree int
	// Allowed holds, for each state of the node, its test on the neighbours.
	Allowed []*Automaton
	// Occupied holds what each state adds to the density, and so how often it
	// takes the weight e^μ.
	Occupied []int
}

// New returns the model in which a node in the state own has the test
// allowed(own). Every state but 0 is occupied.
func New(states, degree int, allowed func(own int) (*Automaton, error)) (*Model, error) {
	m := &Model{States: states, Degree: degree}
	for own := range states {
		a, err := allowed(own)
		if err != nil {
			return nil, err
		}
		m.Allowed, m.Occupied = append(m.Allowed, a), append(m.Occupied, min(own, 1))
		if m.Arcs() > maxModelArcs {
			return nil, tooLarge(states, degree)
		}
	}
	return m, nil
}

// counter returns the test on how many of the neighbours, of two states, are occupied.
func counter(degree int, accept func(occupied int) bool) (*Automaton, error) {
	// Counting stops where the answer no longer changes, which keeps hubs cheap.
	most := degree
	for most > 0 && accept(most-1) == accept(degree) {
		most--
	}
	return NewAutomaton(2, degree, Tally[int]{
		Add:    func(k, _, state int) (int, bool) { return min(k+state, most), true },
		Accept: accept,
	})
}

// maxCounted is the most states that FromCounts takes.
const maxCounted = 32

// FromCounts returns the model in which a node may be in the state own if
// allows(own, counts), where counts[s] of its neighbours are in the state s.
// It lists all tallies before it merges them, so it suits low degrees.
func FromCounts(states, degree int, allows func(own int, counts []int) bool) (*Model, error) {
	if states > maxCounted || degree > 255 {
		return nil, tooLarge(states, degree)
	}
	type tally = [maxCounted]uint8
	counts := make([]int, states)
	return New(states, degree, func(own int) (*Automaton, error) {
		return NewAutomaton(states, degree, Tally[tally]{
			Add: func(t tally, _, state int) (tally, bool) {
				t[state]++
				return t, true
			},
			Accept: func(t tally) bool {
				for s := range counts {
					counts[s] = int(t[s])
				}
				return allows(own, counts)
			},
		})
	})
}

// Allows reports whether a node may be in the state own beside these neighbours.
func (m *Model) Allows(own int, neighbours []uint8) bool { return m.Allowed[own].Accepts(neighbours) }

// Width returns the largest number of tallies in a layer of any state.
func (m *Model) Width() int {
	width := 1
	for _, a := range m.Allowed {
		width = max(width, a.Width())
	}
	return width
}

// Arcs returns the number of arcs in all automata, to which an update's time is proportional.
func (m *Model) Arcs() (arcs int) {
	for _, a := range m.Allowed {
		for i := range a.Layers {
			arcs += len(a.Layers[i].Arcs)
		}
	}
	return arcs
}

// Field returns the logarithm of each state's weight at the chemical potential μ.
func (m *Model) Field(mu float64) []float64 {
	field := make([]float64, m.States)
	for s, n := range m.Occupied {
		field[s] = mu * float64(n)
	}
	return field
}

// Restrict returns the model in which a node takes only the states that keep
// accepts. The states keep their numbers.
func (m *Model) Restrict(keep func(state int) bool) *Model {
	r := *m
	r.Allowed = slices.Clone(m.Allowed)
	for s := range r.Allowed {
		if !keep(s) {
			r.Allowed[s] = never(m.Degree)
		}
	}
	return &r
}
