package model

import (
	"encoding/binary"
	"slices"

	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
)

// maxArcs bounds the arcs of an automaton before its tallies are merged.
const maxArcs = 1 << 23

// Automaton accepts or refuses the states of d neighbours, read one at a time.
// Its own states are tallies, numbered from 0 in each layer. It starts in tally
// 0 and accepts if it finds an arc in all d layers. No arc leads to a dead end,
// and no two tallies of a layer have the same future.
type Automaton struct {
	Layers []Layer // Layer i reads neighbour i. Equal layers may share memory.
	Never  bool    // It accepts nothing, and its layers are empty.
}

// Layer holds the arcs that read one neighbour.
type Layer struct {
	Arcs  []Arc   // Sorted by From and then by State.
	First []int32 // The arcs from tally k are Arcs[First[k]:First[k+1]].
	After int     // The number of tallies that the arcs lead to.
}

// Arc says that a neighbour in State turns the tally From into the tally To.
type Arc struct{ From, State, To int32 }

// Before returns the number of tallies that the arcs leave from.
func (l *Layer) Before() int { return len(l.First) - 1 }

// From returns the arcs that leave a tally.
func (l *Layer) From(tally int) []Arc { return l.Arcs[l.First[tally]:l.First[tally+1]] }

// Next returns the tally after reading a state, or false if that is refused.
func (l *Layer) Next(tally, state int) (int, bool) {
	arcs := l.From(tally)
	k, ok := slices.BinarySearchFunc(arcs, int32(state), func(a Arc, s int32) int { return int(a.State - s) })
	if !ok {
		return 0, false
	}
	return int(arcs[k].To), true
}

// Accepts reports whether the automaton accepts these d neighbours.
func (a *Automaton) Accepts(neighbours []uint8) bool {
	tally, ok := 0, !a.Never
	for i := 0; ok && i < len(neighbours); i++ {
		tally, ok = a.Layers[i].Next(tally, int(neighbours[i]))
	}
	return ok
}

// Width returns the largest number of tallies in a layer.
func (a *Automaton) Width() int {
	width := 1
	for i := range a.Layers {
		width = max(width, a.Layers[i].After)
	}
	return width
}

// Tally defines a test on the neighbours' states by what it remembers of them.
// The test must not depend on the order of the neighbours.
type Tally[T comparable] struct {
	Start T
	// Add returns the tally after neighbour i was read, or false if no further
	// neighbours can lead to acceptance. Saying so early only saves time.
	Add func(tally T, i, state int) (T, bool)
	// Accept judges the tally of all neighbours.
	Accept func(tally T) bool
}

// NewAutomaton returns the smallest automaton for a test on degree neighbours.
func NewAutomaton[T comparable](states, degree int, tally Tally[T]) (*Automaton, error) {
	arcs := make([][]Arc, degree)
	widths := make([]int, degree)
	reached, total := []T{tally.Start}, 0
	index := map[T]int32{}
	for i := range degree {
		var next []T
		clear(index)
		for from, t := range reached {
			for state := range states {
				u, ok := tally.Add(t, i, state)
				if !ok {
					continue
				}
				to, known := index[u]
				if !known {
					to = int32(len(next))
					index[u], next = to, append(next, u)
				}
				arcs[i] = append(arcs[i], Arc{int32(from), int32(state), to})
			}
			if total+len(arcs[i]) > maxArcs {
				return nil, tooLarge(states, degree)
			}
		}
		widths[i], reached, total = len(reached), next, total+len(arcs[i])
	}
	class := make([]int32, len(reached))
	for k, t := range reached {
		if !tally.Accept(t) {
			class[k] = dead
		}
	}
	return merged(arcs, widths, class), nil
}

func tooLarge(states, degree int) error {
	return input.Errorf("%d neighbours with %d states each have too many tallies to tell apart: choose fewer states or a lower degree", degree, states)
}

// dead is the class of the tallies that never lead to acceptance.
const dead = -1

// merged goes back from the classes of the last tallies. Two tallies are of one
// class if each state leads them to the same class.
func merged(arcs [][]Arc, widths []int, class []int32) *Automaton {
	if !slices.Contains(class, 0) {
		return never(len(arcs))
	}
	a := &Automaton{Layers: make([]Layer, len(arcs))}
	after := 1
	index := map[string]int32{}
	var future []byte
	for i := len(arcs) - 1; i >= 0; i-- {
		layer := Layer{First: []int32{0}, After: after}
		before := slices.Repeat([]int32{dead}, widths[i])
		clear(index)
		for rest := arcs[i]; len(rest) > 0; {
			from, fresh, start := rest[0].From, int32(len(index)), len(layer.Arcs)
			for future = future[:0]; len(rest) > 0 && rest[0].From == from; rest = rest[1:] {
				if to := class[rest[0].To]; to != dead {
					layer.Arcs = append(layer.Arcs, Arc{fresh, rest[0].State, to})
					future = binary.LittleEndian.AppendUint64(future, uint64(rest[0].State)<<32|uint64(to))
				}
			}
			if known, ok := index[string(future)]; ok {
				before[from], layer.Arcs = known, layer.Arcs[:start]
			} else if len(future) > 0 {
				before[from], index[string(future)] = fresh, fresh
				layer.First = append(layer.First, int32(len(layer.Arcs)))
			}
		}
		if i+1 < len(arcs) && slices.Equal(layer.Arcs, a.Layers[i+1].Arcs) && after == a.Layers[i+1].After {
			layer = a.Layers[i+1]
		}
		a.Layers[i], class, after = layer, before, len(index)
	}
	return a
}

// never returns the automaton that accepts nothing.
func never(degree int) *Automaton {
	return &Automaton{Layers: slices.Repeat([]Layer{{First: []int32{0, 0}, After: 1}}, degree), Never: true}
}
