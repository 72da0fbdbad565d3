// Package bp passes messages on one graph: belief propagation (BP), the
// reinforcement solver, the frozen nodes of a solution and the local entropy
// around it.
//
// Messages are float32 and resolve ratios down to 10⁻¹²; free entropies are
// summed in float64. A large graph spreads over all cores, and one seed gives
// the same messages on any number of them.
package bp

import (
	"context"
	"fmt"
	"math/rand/v2"
	"runtime"

	"github.com/fixedpoints/fixedpoints/fpca/graph"
	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
	"github.com/fixedpoints/fixedpoints/fpca/internal/kernel"
	"github.com/fixedpoints/fixedpoints/fpca/internal/parallel"
	"github.com/fixedpoints/fixedpoints/fpca/rule"
)

const (
	// parallelEdges is the number of edges from which waking other cores pays.
	parallelEdges = 12 * kernel.PartEdges
	// maxHubWork bounds the degree of a node times the length of its rule's
	// table, which is about the number of operations that updating it takes.
	maxHubWork = 1e8
)

// Bytes returns the memory that a call needs at most for a graph of the given
// numbers of nodes and edges, the graph included.
func Bytes(nodes, edges float64) float64 { return 2*41*edges + 24*nodes }

// layout sorts a graph's nodes by degree and numbers its directed edges in that
// order. A node's place in the order is its position.
type layout struct {
	graph *graph.Graph
	rules []rule.Rule   // by degree
	order []int32       // the node at each position; nil if they are the same
	spans []kernel.Span // all nodes that have neighbours
	alone int           // the number of nodes that have none, which come first
}

func newLayout(g *graph.Graph, p rule.Problem) (*layout, error) {
	if g == nil {
		return nil, input.Errorf("the graph is nil: draw or read one first")
	}
	rules, err := p.Rules(g)
	if err != nil {
		return nil, err
	}
	l := &layout{graph: g, rules: rules}
	l.releaseGarbage()
	l.order = sweepOrder(g)
	for l.alone < g.Nodes() && l.degree(l.alone) == 0 {
		l.alone++
	}
	var table kernel.Rule
	for pos, edge := l.alone, 0; pos < g.Nodes(); {
		d := l.degree(pos)
		if table.Degree() != d {
			table = kernel.Tabulate(rules[d])
		}
		n, most := 1, max(kernel.PartEdges/d&^7, 1)
		for n < most && pos+n < g.Nodes() && l.degree(pos+n) == d {
			n++
		}
		l.spans = append(l.spans, kernel.Span{Rule: table, FirstNode: pos, FirstEdge: edge, Nodes: n})
		pos, edge = pos+n, edge+n*d
	}
	return l, nil
}

func (l *layout) node(pos int) int {
	if l.order == nil {
		return pos
	}
	return int(l.order[pos])
}

func (l *layout) degree(pos int) int { return l.graph.Degree(l.node(pos)) }

// link sets reverse[e] to the edge opposite to e.
func (l *layout) link(reverse []int32) {
	g := l.graph
	next := make([]int32, g.Nodes()) // each node's first edge that is not yet linked
	edge := 0
	for pos := range next {
		next[l.node(pos)] = int32(edge)
		edge += l.degree(pos)
	}
	// Neighbours are listed in ascending order, so the nodes below j reach j in
	// the order of its list, and at i's turn only its higher neighbours remain.
	for i := range next {
		for _, j := range g.Neighbors(i) {
			if int(j) > i {
				reverse[next[i]], reverse[next[j]] = next[j], next[i]
				next[i]++
				next[j]++
			}
		}
	}
}

// network is a graph with its messages.
type network struct {
	*layout
	*kernel.Buffers
	parts   []kernel.Part
	tallies []kernel.Tally // by part
}

func newNetwork(g *graph.Graph, p rule.Problem) (*network, error) {
	l, err := newLayout(g, p)
	if err != nil {
		return nil, err
	}
	what := fmt.Sprintf("passing messages on %d edges", g.Edges())
	if err := input.Memory(Bytes(float64(g.Nodes()), float64(g.Edges())), what, "use a smaller graph"); err != nil {
		return nil, err
	}
	if err := l.checkHubs(); err != nil {
		return nil, err
	}
	parts, err := kernel.Divide(l.spans)
	if err != nil {
		return nil, err
	}
	l.releaseGarbage()
	n := &network{l, kernel.NewBuffers(g.Nodes(), 2*g.Edges()), parts, make([]kernel.Tally, len(parts))}
	l.link(n.Reverse)
	l.releaseGarbage()
	return n, nil
}

// releaseGarbage keeps what one stage of a large computation has dropped from
// adding to the peak memory of the next. The collector alone would wait until
// the heap had doubled.
func (l *layout) releaseGarbage() {
	if l.graph.Edges() >= 1e6 {
		input.Reclaim()
	}
}

// checkHubs refuses a graph whose largest degree would stall every sweep.
func (l *layout) checkHubs() error {
	if len(l.spans) == 0 {
		return nil
	}
	hub := l.spans[len(l.spans)-1]
	d := hub.Rule.Degree()
	buf := make([]float64, d+1)
	for s := range 2 {
		if float64(d)*float64(len(hub.Rule.Table(buf, s).F)) > maxHubWork {
			return input.Errorf("node %q has %d neighbours, too many for passing messages under this problem: keep degrees to 10000, or choose a solver that passes none",
				l.graph.Name(l.node(hub.FirstNode)), d)
		}
	}
	return nil
}

// eachSpan calls f for every span, on all cores if the graph is large.
func (l *layout) eachSpan(ctx context.Context, f func(i int, span *kernel.Span)) error {
	return l.each(ctx, len(l.spans), func(i int) { f(i, &l.spans[i]) })
}

// each calls f for n pieces of the graph, on all cores if the graph is large.
func (l *layout) each(ctx context.Context, n int, f func(i int)) error {
	if l.graph.Edges() < parallelEdges || runtime.GOMAXPROCS(0) == 1 {
		for i := range n {
			f(i)
		}
		return ctx.Err()
	}
	return parallel.For(ctx, n, func(_ context.Context, i int) error {
		f(i)
		return nil
	})
}

// randomize draws the messages, and gives each node the mark that mark returns.
func (n *network) randomize(ctx context.Context, seed uint64, mark func(node int, random uint64) uint32) error {
	return n.eachSpan(ctx, func(i int, span *kernel.Span) {
		rng, d := rand.NewPCG(seed, uint64(i)), span.Rule.Degree()
		for k := range span.Nodes {
			marked := mark(n.node(span.FirstNode+k), rng.Uint64())
			sent := n.Old[span.FirstEdge+k*d:][:d]
			for e := range sent {
				x := rng.Uint64()
				a, b, c, d := 1+float32(uint16(x)), 1+float32(uint16(x>>16)), 1+float32(uint16(x>>32)), 1+float32(uint16(x>>48))
				scale := kernel.Unit / (a + b + c + d)
				sent[e] = kernel.Message{a * scale, b * scale, c * scale, d * scale}
				sent[e].SetMark(marked)
			}
		}
	})
}

// sweep computes the new messages from the old ones; Swap adopts them. The
// tally leaves out the nodes that have no neighbours.
func (n *network) sweep(ctx context.Context, step *kernel.Step) (total kernel.Tally, err error) {
	err = n.each(ctx, len(n.parts), func(i int) { n.tallies[i] = n.parts[i].Sweep(n.Buffers, step) })
	for _, t := range n.tallies {
		total.Violated += t.Violated
		total.Change += t.Change
		total.Away += t.Away
	}
	return total, err
}

// residual returns how far the BP equations are from holding: the mean L1
// distance between a message and its undamped update.
func (n *network) residual(t kernel.Tally, damping float64) float64 {
	return t.Change / float64(max(len(n.Old), 1)) / (1 - damping)
}
