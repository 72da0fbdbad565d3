package statepop

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/fixedpoints/fixedpoints/fpca/internal/popkernel"
)

// Sums holds means over stars of independent members.
type Sums struct {
	Node, Cavity             float64 // E[z_n^m] and E[z^m]
	Entropy, Density, Frozen float64 // Each times z_n^m.
}

// Observe samples that many batches of stars.
//
// Most stars of independent members are contradictory, or nearly so. So a star is grown
// as in a solution, and each neighbour of kind k sends a member with probability ∝ a_k. That
// draws it with the density z_n of the messages a_k/E[a_k], by which its weight is divided.
// Below m = ½ the weight of a nearly contradictory star could then have no variance,
// so some stars are still drawn independently.
func (r *Reweighted) Observe(batches int) (s Sums) {
	size, n, independent := r.Size(), float64(batches*Batch), 0
	if !r.tabulateMembers() {
		independent = Batch
	} else if r.m < 0.5 {
		independent = Batch / 8
	}
	var weights lanes
	weigh := func(z, density *lanes) float64 {
		popkernel.Power(weights[:], z[:], r.m)
		share := float64(independent) / Batch
		for i, w := range weights {
			if w > 0 {
				weights[i] = w / (share + (1-share)*density[i])
			}
		}
		return floats.Sum(weights[:]) / n
	}
	var tallies [Batch]int
	for range batches {
		systematic(tallies[independent:], r.nodes, r.rng.Float64())
		for i := range independent { // Any state that occurs will do.
			tallies[i] = r.kinds[0].state
		}
		r.grow(r.inputs, 0, &tallies, size, &r.stream)
		for j := range r.inputs {
			for i, drawn := range &r.inputs[j] {
				if r.inputs[j][i] = r.members[drawn]; i < independent {
					r.inputs[j][i] = drawn % size
				}
			}
		}
		r.evaluate(r.pool)
		drawn := r.proposal
		copy(drawn.inputs, r.inputs)
		drawn.forward(r.centred, r.degree)
		drawn.backward(func(j int) { s.Cavity += weigh(&r.cavities[j], &drawn.norm) / float64(r.degree) })
		var density lanes
		for state, share := range r.nodes {
			addProduct(&density, share, &drawn.alpha[r.degree][state], &ones)
		}
		s.Node += weigh(&r.node, &density)
		s.Entropy += r.sumEntropy(&weights) / n
		s.Density += floats.Dot(weights[:], r.density[:]) / n
		s.Frozen += floats.Dot(weights[:], r.frozen[:]) / n
	}
	return s
}

// tabulateMembers fills members and centred. It returns false if a component is zero in all members.
func (r *Reweighted) tabulateMembers() (complete bool) {
	size, column := r.Size(), make([]float64, r.Size())
	for k := range r.kinds {
		for i := range column {
			column[i] = r.pool.message(i)[k]
		}
		mean := floats.Sum(column) / float64(size)
		if mean == 0 {
			return false
		}
		systematic(r.members[k*size:][:size], column, r.rng.Float64())
		for i, a := range column {
			r.centred.message(i)[k] = a / mean
		}
	}
	for i := range size {
		r.publish(r.centred, i)
	}
	return true
}

// Psi returns the replicated free entropy, eq. (19), from the means of the sums. On each
// edge of a star Z_n = Z^{i→j} Z_e, so the same stars give both terms, and most noise cancels:
//
//	Ψ = mφ + (1 − d/2) ln E[z_n^m] + (d/2) ln E[z^m].
func (r *Reweighted) Psi(s Sums) float64 {
	half := float64(r.degree) / 2
	return r.m*r.phi + (1-half)*math.Log(s.Node) + half*math.Log(s.Cavity)
}

// Moments returns the mean belief q_k a_k of each kind, and the sum of their variances.
func (r *Reweighted) Moments() (means []float64, variance float64) {
	means, shares, n := make([]float64, len(r.kinds)), r.shares(), float64(r.Size())
	for i := range r.Size() {
		for k, a := range r.pool.message(i) {
			belief := shares[k] * a
			means[k] += belief / n
			variance += belief * belief / n
		}
	}
	return means, max(variance-floats.Dot(means, means), 0)
}
