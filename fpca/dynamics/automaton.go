package dynamics

import (
	"cmp"
	"context"

	"github.com/fixedpoints/fixedpoints/fpca/graph"
	"github.com/fixedpoints/fixedpoints/fpca/internal/bitkernel"
	"github.com/fixedpoints/fixedpoints/fpca/internal/model"
	"github.com/fixedpoints/fixedpoints/fpca/internal/qrule"
	"github.com/fixedpoints/fixedpoints/fpca/rule"
)

// A word holds a node's state in several runs: with two states, bit k is its state
// in run k. With more, the word is its state in the only run.
type word = bitkernel.Word

const wordBits = 64

// An automaton takes steps on one graph.
type automaton[W word] struct {
	*gatherer[W]
	graph      *graph.Graph
	circuits   []*circuit[W] // By degree, for two states.
	multistate *qrule.Rule   // Nil for two states.
}

func newAutomaton[W word](g *graph.Graph, p rule.Problem) (a *automaton[W], err error) {
	degree, regular := g.Regular()
	a = &automaton[W]{graph: g, gatherer: newGatherer[W](g, regular && degree <= bitkernel.MaxDegree && !p.Multistate())}
	if p.Multistate() {
		a.multistate, err = model.Definition(p)
		return a, err
	}
	rules, err := p.Rules(g)
	a.circuits = make([]*circuit[W], len(rules))
	for degree, r := range rules {
		if r != "" {
			a.circuits[degree] = newCircuit[W](r)
		}
	}
	return a, err
}

// bitsOf returns the bits of a word that belong to a run.
func (a *automaton[W]) bitsOf(run int) W {
	if a.multistate != nil {
		return ^W(0)
	}
	return 1 << run
}

// step sets next to the configurations that follow now.
func (a *automaton[W]) step(ctx context.Context, next, now []W) error {
	if len(now) < leastShared {
		for _, b := range a.blocks {
			a.update(next, now, b, a.rooms[0])
		}
		return ctx.Err()
	}
	return cmp.Or(
		a.share(ctx, len(a.sources), func(tile int, _ []W) { a.post(tile, now) }),
		a.share(ctx, len(a.blocks), func(k int, room []W) { a.update(next, now, a.blocks[k], room) }),
	)
}

// update steps the nodes of a block.
func (a *automaton[W]) update(next, now []W, b block, around []W) {
	if a.fetch(around, now, b); a.multistate == nil {
		a.updateBits(next, now, b, around)
	} else {
		a.updateStates(next, now, b, around)
	}
}

func (a *automaton[W]) updateStates(next, now []W, b block, around []W) {
	counts := make([]int, rule.MaxStates)[:a.multistate.States]
	for i := b.from; i < b.to; i++ {
		degree := a.graph.Degree(i)
		clear(counts)
		for _, state := range around[:degree] {
			counts[state]++
		}
		next[i], around = W(a.multistate.Next(int(now[i]), counts)), around[degree:]
	}
}

// equal returns the bits of those runs in which x and y are one configuration. It
// stops once all the runs differ, which is soon unless a cycle is near.
func (a *automaton[W]) equal(x, y []W, runs W) W {
	const stretch = 64
	for from := 0; from < len(x) && runs != 0; from += stretch {
		var differ W
		for i := from; i < min(from+stretch, len(x)); i++ {
			differ |= x[i] ^ y[i]
		}
		if runs &^= differ; a.multistate != nil && differ != 0 {
			return 0
		}
	}
	return runs
}

// occupied returns the number of occupied nodes in each run.
func (a *automaton[W]) occupied(x []W) (counts [wordBits]int) {
	if a.multistate == nil {
		return countBits(x)
	}
	var inState [rule.MaxStates]int
	for _, state := range x {
		inState[state]++
	}
	for state, n := range inState {
		if a.multistate.Occupied(state) {
			counts[0] += n
		}
	}
	return counts
}
