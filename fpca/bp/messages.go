package bp

import (
	"context"

	"github.com/fixedpoints/fixedpoints/fpca/graph"
	"github.com/fixedpoints/fixedpoints/fpca/internal/kernel"
	"github.com/fixedpoints/fixedpoints/fpca/rule"
)

// messages is what this package's algorithms need of a graph's messages. A
// network holds those of two states, and a stateNetwork those of any number.
// Each node has one marked state, and a step weighs all others alike.
type messages interface {
	randomize(ctx context.Context, seed uint64, mark func(node int, random uint64) uint32) error
	sweep(ctx context.Context, step *kernel.Step) (kernel.Tally, error)
	Swap()
	residual(t kernel.Tally, damping float64) float64
	// edgeErrors compares the messages with the new ones of an undamped sweep.
	edgeErrors(ctx context.Context, f field) (edgeErrors, error)
	observe(ctx context.Context, f field, occupied []float64) (observables, error)
	// observeAlone is observe for the nodes that sweep leaves out.
	observeAlone(f field, occupied []float64) observables
	// unsatisfiable reports whether ruling out impossible states, edge by edge,
	// leaves some node with none.
	unsatisfiable(ctx context.Context) (bool, error)
	// searchMarks returns, by position, where a reinforcing sweep leaves the marks
	// that it judged, and the violated nodes that its tally leaves out.
	searchMarks() (marks []uint8, violated int)
	forgetOrder()
}

func newMessages(g *graph.Graph, p rule.Problem) (messages, error) {
	if p.Multistate() {
		return newStateNetwork(g, p)
	}
	return newNetwork(g, p)
}

func (n *network) unsatisfiable(context.Context) (bool, error) {
	return n.contradictory(n.Reverse), nil
}

// searchMarks gives the nodes that have no neighbours a state for good.
func (n *network) searchMarks() (marks []uint8, violated int) {
	for pos := range n.alone {
		switch {
		case n.rules[0].Allows(1, 0):
			n.Marks[pos] = 1
		case !n.rules[0].Allows(0, 0):
			violated++
		}
	}
	return n.Marks, violated
}
