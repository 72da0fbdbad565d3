package bp

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/fixedpoints/fixedpoints/fpca/graph"
	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
	"github.com/fixedpoints/fixedpoints/fpca/internal/kernel"
	"github.com/fixedpoints/fixedpoints/fpca/internal/model"
	"github.com/fixedpoints/fixedpoints/fpca/internal/parallel"
	"github.com/fixedpoints/fixedpoints/fpca/internal/statekernel"
	"github.com/fixedpoints/fixedpoints/fpca/rule"
)

// stateGraph is a graph under a problem with any number of states, in the order of a layout.
type stateGraph struct {
	*layout
	states  int
	problem rule.Problem
	first   []int32            // each position's first edge, and last the number of edges
	links   []statekernel.Link // by edge
}

func newStateGraph(g *graph.Graph, p rule.Problem) (*stateGraph, error) {
	if g == nil {
		return nil, input.Errorf("the graph is nil: draw or read one first")
	}
	if err := p.Fits(g); err != nil {
		return nil, err
	}
	sg := &stateGraph{
		layout: &layout{graph: g, order: sweepOrder(g)}, states: p.States(), problem: p,
		first: make([]int32, g.Nodes()+1), links: make([]statekernel.Link, 2*g.Edges()),
	}
	reverse := make([]int32, len(sg.links))
	sg.link(reverse)
	for pos := range g.Nodes() {
		sg.first[pos+1] = sg.first[pos] + int32(sg.degree(pos))
		for e := sg.first[pos]; e < sg.first[pos+1]; e++ {
			sg.links[reverse[e]] = statekernel.Link{Reverse: e, Neighbour: int32(pos)}
		}
	}
	return sg, nil
}

func (sg *stateGraph) linksOf(pos int) []statekernel.Link {
	return sg.links[sg.first[pos]:sg.first[pos+1]]
}

// stateNetwork is a graph with its messages, for any number of states.
type stateNetwork struct {
	*stateGraph
	statekernel.Buffers
	models  []*model.Model // by degree
	spans   []statekernel.Span
	changes []float64 // by span

	marks, judged []uint8    // by position: now, and when they were last counted
	broken        []bool     // whether judged violates the node
	violated      int        // their number
	weight        [2]float32 // of the marked state and of the others, as Weight holds them
}

func newStateNetwork(g *graph.Graph, p rule.Problem) (*stateNetwork, error) {
	sg, err := newStateGraph(g, p)
	if err != nil {
		return nil, err
	}
	models, err := model.OnGraph(g, p)
	if err != nil {
		return nil, err
	}
	nodes, edges, packing := g.Nodes(), len(sg.links), statekernel.NewLayout(models)
	bytes := float64(edges)*float64(8*packing.Size()+16) + float64(nodes)*float64(4*packing.Size()+4*sg.states+16)
	for _, m := range models {
		if m != nil {
			bytes += packing.Bytes(m)
		}
	}
	if err := input.Memory(bytes, fmt.Sprintf("passing messages of %d states on %d edges", sg.states, g.Edges()), "use fewer states or a smaller graph"); err != nil {
		return nil, err
	}
	n := &stateNetwork{stateGraph: sg, models: models, marks: make([]uint8, nodes), judged: make([]uint8, nodes), broken: make([]bool, nodes)}
	n.Buffers = statekernel.Buffers{
		Layout: packing, Links: sg.links, Old: make([]float32, edges*packing.Size()), New: make([]float32, edges*packing.Size()),
		Weight: make([]float32, nodes*packing.Size()), Likelihood: make([]float32, nodes*sg.states),
	}
	var program *statekernel.Program
	for pos := 0; pos < nodes; {
		d := sg.degree(pos)
		if program == nil || program.Degree != d {
			program = packing.Compile(models[d])
		}
		count, most := 1, program.SpanNodes()
		for count < most && pos+count < nodes && sg.degree(pos+count) == d {
			count++
		}
		n.spans = append(n.spans, statekernel.Span{Program: program, FirstNode: pos, FirstEdge: int(sg.first[pos]), Nodes: count})
		pos += count
	}
	n.changes = make([]float64, len(n.spans))
	return n, nil
}

// inSpans calls f for every span, on all cores if there are several.
func (n *stateNetwork) inSpans(ctx context.Context, f func(i int, span *statekernel.Span)) error {
	if len(n.links) < 4096 {
		for i := 0; i < len(n.spans) && ctx.Err() == nil; i++ {
			f(i, &n.spans[i])
		}
		return ctx.Err()
	}
	return parallel.For(ctx, len(n.spans), func(_ context.Context, i int) error {
		f(i, &n.spans[i])
		return nil
	})
}

func (n *stateNetwork) randomize(ctx context.Context, seed uint64, mark func(node int, random uint64) uint32) error {
	rng := rand.New(rand.NewPCG(seed, 0))
	for pos := range n.marks {
		n.marks[pos] = uint8(mark(n.node(pos), rng.Uint64()))
	}
	for message := range slices.Chunk(n.Old, max(n.Size(), 1)) {
		var sum float32
		for k := range message {
			message[k] = float32(1 + rng.Uint32()>>16)
			sum += message[k]
		}
		for k := range message {
			message[k] /= sum
		}
	}
	copy(n.judged, n.marks)
	for pos := range n.marks {
		n.judge(pos)
	}
	n.weight = [2]float32{}
	return ctx.Err()
}

// judge brings the count of violated nodes up to date for one node.
func (n *stateNetwork) judge(pos int) {
	links := n.linksOf(pos)
	test := n.models[len(links)].Allowed[n.judged[pos]]
	tally, ok := 0, !test.Never
	for j := 0; ok && j < len(links); j++ {
		tally, ok = test.Layers[j].Next(tally, int(n.judged[links[j].Neighbour]))
	}
	switch {
	case ok && n.broken[pos]:
		n.violated--
	case !ok && !n.broken[pos]:
		n.violated++
	}
	n.broken[pos] = !ok
}

// judgeMarks makes the marks the judged ones, and returns the nodes that they violate.
func (n *stateNetwork) judgeMarks() int {
	for pos, mark := range n.marks {
		if n.judged[pos] != mark {
			n.judged[pos] = mark
			n.judge(pos)
			for _, link := range n.linksOf(pos) {
				n.judge(int(link.Neighbour))
			}
		}
	}
	return n.violated
}

// weigh gives every node's marked state one weight, and its other states another.
func (n *stateNetwork) weigh(marked, other float32) {
	if weight := [2]float32{marked, other}; weight != n.weight {
		n.weight = weight
		for pos, mark := range n.marks {
			n.setMark(pos, int(mark))
		}
	}
}

func (n *stateNetwork) setMark(pos, mark int) {
	n.marks[pos] = uint8(mark)
	weights := n.Weight[pos*n.Size():]
	for k, s := range n.Sender {
		weights[k] = n.weightOf(pos, s)
	}
}

func (n *stateNetwork) weightOf(pos, state int) float32 {
	if int(n.marks[pos]) == state {
		return n.weight[0]
	}
	return n.weight[1]
}

func (n *stateNetwork) likelihood(pos int) []float32 { return n.Likelihood[pos*n.states:][:n.states] }

// marginal fills p with a node's marginal, as of the last sweep.
func (n *stateNetwork) marginal(p []float64, pos int) {
	sum := 0.0
	for s, l := range n.likelihood(pos) {
		p[s] = float64(float64(l) * float64(n.weightOf(pos, s)))
		sum += p[s]
	}
	for s := range p {
		p[s] /= sum
	}
}

func (n *stateNetwork) sweep(ctx context.Context, step *kernel.Step) (total kernel.Tally, err error) {
	n.weigh(step.Weight[0][0], step.Weight[0][1])
	if err := n.inSpans(ctx, func(i int, span *statekernel.Span) { n.changes[i] = n.Sweep(span, float64(step.Damping)) }); err != nil {
		return total, err
	}
	switch step.Mode {
	case kernel.Measure:
		p := make([]float64, n.states)
		for pos, mark := range n.marks {
			n.marginal(p, pos)
			total.Away += 1 - p[mark]
		}
		for _, change := range n.changes {
			total.Change += change
		}
	case kernel.Reinforce:
		total.Violated = n.judgeMarks()
		rng := rand.NewPCG(uint64(step.Key), 0)
		for pos, mark := range n.marks {
			if l := n.likelihood(pos); int32(rng.Uint64()>>33) < step.Chance && l[mark] < slices.Max(l) {
				n.setMark(pos, slices.Index(l, slices.Max(l)))
			}
		}
	}
	return total, nil
}

// Swap adopts the new messages.
func (n *stateNetwork) Swap() { n.Old, n.New = n.New, n.Old }

func (n *stateNetwork) residual(t kernel.Tally, damping float64) float64 {
	return t.Change / float64(max(len(n.links), 1)) / (1 - damping)
}

func (n *stateNetwork) searchMarks() (marks []uint8, violated int) { return n.judged, 0 }

func (n *stateNetwork) observeAlone(field, []float64) observables { return observables{} }

// observe is the network's, with sums over all states. If away is not nil, it
// receives each node's P(s_i ≠ mark_i).
func (n *stateNetwork) observe(ctx context.Context, f field, away []float64) (total observables, err error) {
	w := f.weights()
	n.weigh(float32(w[0][0]), float32(w[0][1]))
	q, size, parts := n.states, n.Size(), make([]observables, len(n.spans))
	err = n.inSpans(ctx, func(i int, span *statekernel.Span) {
		d := span.Program.Degree
		cavity, in, out, h := model.NewCavity(n.models[d], model.SumProduct), model.Rows(d, q*q), make([]float64, q*q), make([]float64, q)
		for pos := span.FirstNode; pos < span.FirstNode+span.Nodes; pos++ {
			for j, link := range n.linksOf(pos) {
				n.Expand(in[j], n.Old[int(link.Reverse)*size:], n.Weight[int(link.Neighbour)*size:])
				n.Expand(out, n.Old[(int(n.first[pos])+j)*size:], n.Weight[pos*size:])
				edge := 0.0
				for pair, psi := range out {
					edge += psi * in[j][pair%q*q+pair/q]
				}
				parts[i].logZ -= math.Log(max(edge, 1e-300)) / 2 // Each edge is met from both ends.
			}
			for s := range h {
				h[s] = math.Log(float64(n.weightOf(pos, s)))
			}
			parts[i].logZ += cavity.Node(in, h)
			parts[i].away += 1 - cavity.Marginal[n.marks[pos]]
			if away != nil {
				away[n.node(pos)] = 1 - cavity.Marginal[n.marks[pos]]
			}
		}
	})
	for _, part := range parts {
		total.logZ += part.logZ
		total.away += part.away
	}
	total.logZ += float64(len(n.marks)) * max(f.strength, 0) // Undo the division in weights.
	return total, err
}

func (n *stateNetwork) edgeErrors(ctx context.Context, _ field) (total edgeErrors, err error) {
	q, size, parts := n.states, n.Size(), make([]edgeErrors, len(n.spans))
	err = n.inSpans(ctx, func(i int, span *statekernel.Span) {
		psi, floors := model.Rows(3, q*q), make([]float64, q)
		for pos := span.FirstNode; pos < span.FirstNode+span.Nodes; pos++ {
			for s := range floors {
				floors[s] = statekernel.Floor * float64(n.weightOf(pos, s))
			}
			for j, link := range n.linksOf(pos) {
				sent := (int(n.first[pos]) + j) * size
				n.Expand(psi[0], n.Old[int(link.Reverse)*size:], n.Weight[int(link.Neighbour)*size:])
				n.Expand(psi[1], n.Old[sent:], n.Weight[pos*size:])
				n.Expand(psi[2], n.New[sent:], n.Weight[pos*size:])
				parts[i].add(psi[0], psi[1], psi[2], floors)
			}
		}
	})
	total.merge(parts...)
	return total, err
}
