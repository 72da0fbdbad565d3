package statepop

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/fixedpoints/fixedpoints/fpca/internal/popkernel"
)

// A star's z_n is a sum over the paths through the automata. The proposal draws stars with
// the density that raises each term to the power m, instead of their sum:
//
//	z_n^m = (Σ_paths Π_j p_j y_j)^m   against   Σ_paths Π_j p_j^m y_j^m.
//
// The two are equal at m = 1 and where a star is frozen, and their ratio is bounded. The second
// is easy to draw from: a path, and for each of its arcs a member with probability ∝ y_k^m.

// propose fills members and powers. It returns the kernel that draws from the proposal
// and gives its density, or nil if all stars are contradictory.
func (r *Reweighted) propose() *kernel {
	size, n := r.pool.size(), len(r.kinds)
	popkernel.Power(r.powers, r.pool.seen, r.m)
	means, weights, picks := make([]float64, n), make([]float64, size), make([]int, size)
	for k := range means {
		column(weights, r.powers[k:], n)
		// No member allows this kind, yet a message may still go out on it.
		if floats.Sum(weights) == 0 {
			floats.AddConst(1e-3, weights)
		}
		means[k] = floats.Sum(weights) / float64(size)
		systematic(picks, weights, r.rng.Float64())
		for i, y := range weights {
			r.members[k*size+i], r.powers[i*n+k] = int32(picks[i]), y/means[k]
		}
	}
	if t := r.powered(r.m, means); t != nil {
		r.proposal.Tree = t
		return r.proposal
	}
	return nil
}

// powered returns the tree in which an arc of kind k weighs p^m means[k], and which draws
// a neighbour's kind as the node has it. It returns nil if no path has any weight.
func (t *Tree) powered(m float64, means []float64) *Tree {
	u := *t
	u.layers, u.nodes = make([][]arc, t.degree), make([]float64, t.states)
	beta := slices.Repeat([]float64{1}, t.states)
	for j, layer := range slices.Backward(t.layers) {
		before := make([]float64, t.widths[j])
		for _, a := range layer {
			a.p = math.Pow(a.p, m) * means[a.kind] * beta[a.to]
			before[a.from] += a.p
			u.layers[j] = append(u.layers[j], a)
		}
		for i, a := range u.layers[j] {
			if a.p > 0 {
				u.layers[j][i].p /= before[a.from]
			}
		}
		total := floats.Sum(before)
		if !(total > 0) {
			return nil
		}
		beta = floats.ScaleTo(before, 1/total, before)
	}
	for s, share := range t.nodes {
		u.nodes[s] = math.Pow(share*t.tilt[s], m) * beta[s]
	}
	floats.Scale(1/floats.Sum(u.nodes), u.nodes)
	unturned := make([]turn, len(t.kinds))
	for k := range unturned {
		unturned[k] = turn{k, k, 1}
	}
	u.tabulateDraws(unturned)
	return &u
}
