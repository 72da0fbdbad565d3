package bp

import (
	"context"
	"math"

	"github.com/fixedpoints/fixedpoints/fpca/internal/kernel"
)

// field weighs each node by e^strength when its state is not its mark. With all
// marks 0 the strength is the chemical potential μ of eq. (30); with a solution
// as the marks it is the κ of eq. (29).
type field struct {
	strength float64
	marks    []uint8 // by node; nil for all 0
}

func (f field) mark(node int, _ uint64) uint32 {
	if f.marks == nil {
		return 0
	}
	return uint32(f.marks[node])
}

// weights returns the weights by mark and state, divided by the larger.
func (f field) weights() [2][2]float64 {
	stay, leave := math.Exp(min(-f.strength, 0)), math.Exp(min(f.strength, 0))
	return [2][2]float64{{stay, leave}, {leave, stay}}
}

func (f field) step(mode kernel.Mode, damping float64) *kernel.Step {
	w := f.weights()
	stay, leave := float32(w[0][0]), float32(w[0][1])
	return &kernel.Step{Mode: mode, Weight: [2][2]float32{{stay, leave}, {leave, stay}}, Damping: float32(damping)}
}

// observables are sums over nodes.
type observables struct {
	logZ float64 // Σ_i ln Z^i − Σ_ij ln Z^ij, eq. (7)
	away float64 // Σ_i P(s_i ≠ mark_i), eq. (43) for the density and (68) for the distance
}

// logProduct accumulates Σ ln x as a product, which spares most logarithms.
type logProduct struct {
	frac float64
	exp  int
}

func (p *logProduct) mul(x float64, exp int) {
	frac, e := math.Frexp(p.frac * x)
	p.frac, p.exp = frac, p.exp+exp+e
}

func (p *logProduct) log() float64 { return math.Log(p.frac) + math.Ln2*float64(p.exp) }

// observe returns the Bethe estimates from the current messages. With the
// weights w of the field, eqs. (8) and (9), or (65) and (66) of Appendix E, read
//
//	Z^i  = Σ_s w_i(s) Σ_{s_k} f(s, Σ_k s_k) Π_k w_k(s_k) ψ[k→i](s_k, s)
//	Z^ij = Σ_{s,t} w_i(s) ψ[i→j](s, t) w_j(t) ψ[j→i](t, s)
//
// If occupied is not nil, it receives each node's P(s_i = 1).
func (n *network) observe(ctx context.Context, f field, occupied []float64) (observables, error) {
	parts := make([]observables, len(n.spans))
	if err := n.eachSpan(ctx, func(i int, span *kernel.Span) { parts[i] = n.observeSpan(span, f, occupied) }); err != nil {
		return observables{}, err
	}
	total := n.observeAlone(f, occupied)
	for _, part := range parts {
		total.logZ += part.logZ
		total.away += part.away
	}
	// Undo the division in weights.
	total.logZ += float64(n.graph.Nodes()) * max(f.strength, 0)
	return total, nil
}

// observeAlone is observe for the nodes that have no neighbours.
func (n *network) observeAlone(f field, occupied []float64) observables {
	if n.alone == 0 {
		return observables{}
	}
	return n.observeSpan(&kernel.Span{Rule: kernel.Tabulate(n.rules[0]), Nodes: n.alone}, f, occupied)
}

func (n *network) observeSpan(span *kernel.Span, f field, occupied []float64) (sum observables) {
	d, weights := span.Rule.Degree(), f.weights()
	nodeTerms, edgeTerms := logProduct{frac: 1}, logProduct{frac: 1}
	rows := [2]kernel.Table{span.Rule.Table(make([]float64, d+1), 0), span.Rule.Table(make([]float64, d+1), 1)}
	bufs := [2][]float64{make([]float64, d+1), make([]float64, d+1)}
	for k := range span.Nodes {
		node, first := n.node(span.FirstNode+k), span.FirstEdge+k*d
		tables := rows
		for j, e := range n.Reverse[first:][:d] {
			in, out := n.Old[e].Weighted(&weights), n.Old[first+j].Weighted(&weights)
			// Each edge is met from both ends, so its term counts half.
			edgeTerms.mul(in[0]*out[0]+in[1]*out[2]+in[2]*out[1]+in[3]*out[3], 0)
			for s := range tables {
				tables[s] = tables[s].SumOut(bufs[s], in[s], in[2+s], d-j-1)
			}
		}
		mark := f.mark(node, 0)
		z, exp := kernel.Align(tables[0].F[0]*weights[mark][0], tables[0].Exp, tables[1].F[0]*weights[mark][1], tables[1].Exp)
		total := z[0] + z[1]
		nodeTerms.mul(total, exp)
		if total == 0 {
			continue
		}
		sum.away += z[1-mark] / total
		if occupied != nil {
			occupied[node] = z[1] / total
		}
	}
	sum.logZ = nodeTerms.log() - edgeTerms.log()/2
	return sum
}
