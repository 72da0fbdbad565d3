package statepop

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/fixedpoints/fixedpoints/fpca/internal/popkernel"
)

// Sums holds means over independent members.
type Sums struct {
	Node, Edge  float64 // E[z_n^m] and E[z_e^m]
	EdgeDensity float64 // Times z_e^m.

	// On the stars that give the entropy: z_n^m, and three numbers times it.
	Whole, Entropy, Density, Frozen float64
}

// wholeEvery says which stars give the entropy too. That takes four times as long as the
// rest, and its error is that of the population sooner.
const wholeEvery = 4

// Observe samples that many batches of stars. Most stars of independent members are
// contradictory, or nearly so. So they come from the proposal, by whose density their weights are divided.
func (r *Reweighted) Observe(batches int) (s Sums) {
	drawn := r.propose()
	if drawn == nil {
		return s
	}
	n := float64(batches * Batch)
	s.Edge, s.EdgeDensity = r.sampleEdges(1 + r.degree*batches*Batch/r.Size()) // Edges are cheap, and count d/2 times.
	var tallies [Batch]int
	for batch := range batches {
		systematic(tallies[:], drawn.nodes, r.rng.Float64())
		drawn.grow(r.inputs, 0, &tallies, r.pool.size(), &r.stream)
		for j := range r.inputs {
			for i, place := range &r.inputs[j] {
				r.inputs[j][i] = int(r.members[place])
			}
		}
		r.weigh(r.pool)
		copy(drawn.inputs, r.inputs)
		drawn.forward(r.powers, r.degree)
		density, weights := drawn.total(), lanes{}
		popkernel.Power(weights[:], r.node[:], r.m)
		floats.Div(weights[:], density[:])
		s.Node += floats.Sum(weights[:]) / n
		if batch%wholeEvery == 0 {
			r.describe(r.pool)
			s.Whole += floats.Sum(weights[:]) / n
			s.Entropy += r.sumEntropy(&weights) / n
			s.Density += floats.Dot(weights[:], r.density[:]) / n
			s.Frozen += floats.Dot(weights[:], r.frozen[:]) / n
		}
	}
	return s
}

// Psi returns the replicated free entropy, eq. (19), from the means of Node and Edge:
//
//	Ψ = mφ + ln E[z_n^m] − (d/2) ln E[z_e^m].
func (r *Reweighted) Psi(node, edge float64) float64 {
	return r.m*r.phi + math.Log(node) - float64(r.degree)/2*math.Log(edge)
}

// Moments returns the mean belief q_k a_k of each kind, and the sum of their variances.
func (r *Reweighted) Moments() (means []float64, variance float64) {
	means, shares, n := make([]float64, len(r.kinds)), r.shares(), float64(r.pool.size())
	for i := range r.pool.size() {
		for k, a := range r.pool.message(i) {
			belief := shares[k] * a
			means[k] += belief / n
			variance += belief * belief / n
		}
	}
	return means, max(variance-floats.Dot(means, means), 0)
}
