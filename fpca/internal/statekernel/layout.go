// Package statekernel is the tuned twin of model.Cavity over (+, ×): it updates
// the messages of a graph whose nodes have any number of states.
//
// Two things make it fast. A message keeps one number for all of the receiver's
// states that the sender cannot tell apart, so a colouring's has q and not q².
// And the update of each degree is compiled to a list of dot products, which
// runs on eight nodes at once. The assembly and the portable loop do the same
// operations in the same order, so both give the same bits.
package statekernel

import (
	"slices"

	"github.com/fixedpoints/fixedpoints/fpca/internal/model"
)

// refused marks the pairs of states that the sender never allows.
const refused = -1

// Layout says where a message keeps ψ(sender, receiver).
type Layout struct {
	States int
	// Sender holds the sender's state for each component of a message.
	Sender []int

	component []int // at sender·q + receiver, or refused
}

// NewLayout returns the layout for models that have the same states. It skips
// those that are nil.
func NewLayout(models []*model.Model) *Layout {
	models = slices.DeleteFunc(slices.Clone(models), func(m *model.Model) bool { return m == nil })
	l := &Layout{States: models[0].States}
	for own := range l.States {
		// Each neighbour's state is represented by the least that always has the same effect.
		same, allowed := make([]int, l.States), make([]bool, l.States)
		for _, m := range models {
			for _, layer := range m.Allowed[own].Layers {
				refine(same, allowed, &layer)
			}
		}
		row := len(l.component)
		for t := range l.States {
			switch {
			case !allowed[t]:
				l.component = append(l.component, refused)
			case same[t] < t:
				l.component = append(l.component, l.component[row+same[t]])
			default:
				l.component, l.Sender = append(l.component, len(l.Sender)), append(l.Sender, own)
			}
		}
	}
	return l
}

// refine splits the states that a layer tells apart, and notes those that it allows.
func refine(same []int, allowed []bool, layer *model.Layer) {
	to, before := make([]int32, len(same)), make([]int, len(same))
	for tally := range layer.Before() {
		clear(to)
		for _, arc := range layer.From(tally) {
			to[arc.State], allowed[arc.State] = arc.To+1, true
		}
		copy(before, same)
		for t := range same {
			for before[same[t]] != before[t] || to[same[t]] != to[t] {
				same[t]++
			}
		}
	}
}

// Size returns the number of components of a message.
func (l *Layout) Size() int { return len(l.Sender) }

// Expand writes a message as package model takes it, each component times its weight.
func (l *Layout) Expand(full []float64, message, weight []float32) {
	for pair, k := range l.component {
		if full[pair] = 0; k != refused {
			full[pair] = float64(message[k]) * float64(weight[k])
		}
	}
}
