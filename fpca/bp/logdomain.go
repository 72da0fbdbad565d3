package bp

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/fixedpoints/fixedpoints/fpca/graph"
	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
	"github.com/fixedpoints/fixedpoints/fpca/internal/model"
	"github.com/fixedpoints/fixedpoints/fpca/rule"
)

// logNetwork holds the logarithms of a graph's messages, which need no floor.
// It is the plain update of package model, and far slower than the kernels.
type logNetwork struct {
	*stateGraph
	models        []*model.Model  // by degree
	cavities      []*model.Cavity // by degree
	field         []float64
	sent, in, out [][]float64
}

// propagateLogs is Propagate for the fields and hubs that outweigh the floor.
func propagateLogs(ctx context.Context, g *graph.Graph, p rule.Problem, s Settings) (*Beliefs, error) {
	sg, err := newStateGraph(g, p)
	if err != nil {
		return nil, err
	}
	models, err := model.OnGraph(g, p)
	if err != nil {
		return nil, err
	}
	size, most := sg.states*sg.states, len(models)-1
	if err := input.Memory(float64(len(sg.links))*float64(8*size+24), fmt.Sprintf("passing logarithms on %d edges, as this μ needs,", g.Edges()), "bring μ closer to 0"); err != nil {
		return nil, err
	}
	n := &logNetwork{
		stateGraph: sg, models: models, cavities: make([]*model.Cavity, most+1), field: models[most].Field(s.Mu),
		sent: model.Rows(len(sg.links), size), in: make([][]float64, most), out: model.Rows(most, size),
	}
	for d, m := range models {
		if m != nil {
			n.cavities[d] = model.NewCavity(m, model.LogSumProduct)
		}
	}
	b, trend := &Beliefs{Reason: stillChanging}, residualTrend{window: int(20 / (1 - s.Damping))}
	for !b.Converged && b.Iterations < s.MaxIterations && !trend.levelledOff(b.Residual) {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		b.Iterations++
		b.Residual = n.sweep(s.Damping)
		b.Converged = b.Residual <= s.Tolerance
		report(s.Progress, b.Iterations, s.MaxIterations)
	}
	switch n.observe(b); {
	case math.IsNaN(b.FreeEntropy) || math.IsInf(b.FreeEntropy, 0):
		return &Beliefs{Occupied: make([]float64, g.Nodes()), Iterations: b.Iterations, Reason: "the messages came to contradict each other"}, nil
	case b.Converged:
		b.Reason = ""
	}
	return b, nil
}

// received returns the messages to a node, and its update.
func (n *logNetwork) received(pos int) ([][]float64, *model.Cavity) {
	links := n.linksOf(pos)
	for j, link := range links {
		n.in[j] = n.sent[link.Reverse]
	}
	return n.in[:len(links)], n.cavities[len(links)]
}

// sweep updates the nodes in turn, and returns the mean change of a message's logarithms.
func (n *logNetwork) sweep(damping float64) (change float64) {
	const negligible = -1e6 // A component that falls for ever passes this soon.
	for pos := range n.graph.Nodes() {
		in, cavity := n.received(pos)
		cavity.Update(n.out, in, n.field)
		for j, update := range n.out[:len(in)] {
			sent := n.sent[int(n.first[pos])+j]
			for c, ln := range update {
				if ln < negligible {
					sent[c] = math.Inf(-1)
					continue
				}
				change += min(math.Abs(ln-sent[c]), 1)
				sent[c] = damping*max(sent[c], negligible) + (1-damping)*ln
			}
		}
	}
	return change / float64(max(len(n.sent), 1))
}

// observe sets the Bethe free entropy, eqs. (39), (40) and (42), and the marginals.
func (n *logNetwork) observe(b *Beliefs) {
	q, nodes := n.states, float64(n.graph.Nodes())
	b.Occupied = make([]float64, n.graph.Nodes())
	for pos := range b.Occupied {
		in, cavity := n.received(pos)
		b.FreeEntropy += cavity.Node(in, n.field) / nodes
		for s, occupied := range n.models[len(in)].Occupied {
			b.Occupied[n.node(pos)] += float64(occupied) * math.Exp(cavity.Marginal[s])
		}
		for j := range in {
			terms := slices.Clone(n.sent[int(n.first[pos])+j])
			for pair := range terms {
				terms[pair] += in[j][pair%q*q+pair/q]
			}
			b.FreeEntropy -= floats.LogSumExp(terms) / 2 / nodes // Each edge is met from both ends.
		}
	}
	b.Density = floats.Sum(b.Occupied) / nodes
}
