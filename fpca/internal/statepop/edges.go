package statepop

import (
	"gonum.org/v1/gonum/floats"

	"github.com/fixedpoints/fixedpoints/fpca/internal/popkernel"
)

// sampleEdges returns E[z_e^m], and that times the density, over pairs of members, where z_e = Σ_k q_k a_k y_k. It pairs each
// member with the one a random distance on, that many times.
//
// The sum Σ_k (q_k a_k y_k)^m has a known mean, and differs only where an edge is not frozen. So
// all that is sampled is the ratio of the two.
func (r *Reweighted) sampleEdges(shifts int) (mean, occupied float64) {
	size, all, n := r.Size(), r.pool.size(), len(r.kinds)
	sent, seen := make([][2][]float64, n), make([][2][]float64, n) // By kind: as they are, and to the power m.
	known, g := 0.0, len(r.rotations)
	turn := r.rng.IntN(g)
	for k, kind := range r.kinds {
		a, y := make([]float64, size), make([]float64, all+size)
		for i := range a { // Each member, in one rotation or another.
			a[i] = kind.share * r.pool.message(i*g + (i+turn)%g)[k]
		}
		for i := range all { // One rotation after the other, and then the first again.
			y[i] = r.pool.received(i%size*g + i/size)[k]
		}
		copy(y[all:], y)
		sent[k], seen[k] = [2][]float64{a, make([]float64, len(a))}, [2][]float64{y, make([]float64, len(y))}
		popkernel.Power(sent[k][1], a, r.m)
		popkernel.Power(seen[k][1], y, r.m)
		known += floats.Sum(sent[k][1]) / float64(size) * floats.Sum(seen[k][1][:all]) / float64(all)
	}
	var powers, controls, densities lanes
	for range shifts {
		shift := r.rng.IntN(all)
		for i := 0; i < size; i += Batch {
			var z [2]lanes // By whether the sender is occupied.
			for k, kind := range r.kinds {
				addProduct(&z[r.occupied[kind.state]], 1, (*lanes)(sent[k][0][i:]), (*lanes)(seen[k][0][i+shift:]))
				addProduct(&controls, 1, (*lanes)(sent[k][1][i:]), (*lanes)(seen[k][1][i+shift:]))
			}
			var power lanes
			addProduct(&z[0], 1, &z[1], &ones)
			popkernel.Power(power[:], z[0][:], r.m)
			addProduct(&powers, 1, &power, &ones)
			for i, sum := range &z[0] {
				densities[i] += power[i] * z[1][i] / (sum + 1e-300)
			}
		}
	}
	scale := known / (floats.Sum(controls[:]) + 1e-300)
	return scale * floats.Sum(powers[:]), scale * floats.Sum(densities[:])
}
