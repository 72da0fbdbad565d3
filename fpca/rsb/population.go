package rsb

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"github.com/fixedpoints/fixedpoints/fpca/internal/popkernel"
)

// run is the number of neighbouring members that are replaced together. Members
// are drawn uniformly, so their order carries no meaning.
const run = 8

// population is the paper's population dynamics, which solves
//
//	P(ψ) ∝ ∫ Π dP(ψ_k) Z^m δ(ψ − F(ψ_1, …, ψ_{d−1}))
//
// by updating some members and resampling them with the weights Z^m.
type population struct {
	*tree
	*gauge
	pool   []message
	rng    *rand.Rand
	source *popkernel.Source
	stars  *stars

	fresh           []message // The updates of one step.
	fitness         []float64 // Z^m for each.
	parents, inputs []uint32
	runs            []int32 // The starts of the runs, shuffled.
}

// newPopulation returns size members, of which a step replaces the share 1−damping.
func newPopulation(t *tree, size int, damping float64, rng *rand.Rand) *population {
	size = roundUp(size, batch)
	replaced := roundUp(int(math.Ceil((1-damping)*float64(size))), batch)
	g := t.beliefGauge()
	p := &population{
		tree: t, gauge: g, pool: make([]message, size), rng: rng, source: popkernel.NewSource(rng), stars: newStars(t, g),
		fresh: make([]message, replaced), fitness: make([]float64, replaced),
		parents: make([]uint32, replaced+1), inputs: make([]uint32, (t.degree-1)*batch),
		runs: make([]int32, size/run),
	}
	for i := range p.runs {
		p.runs[i] = int32(i * run)
	}
	return p
}

// reset makes the members hard fields in the proportions of ψ̄, each mixed with
// the share noise of ψ̄.
func (p *population) reset(noise float64) {
	var mean message
	floats.MulTo(mean[:], p.mean[:], p.scale[:])
	floats.Scale(1/floats.Sum(mean[:]), mean[:])
	apportion(len(p.pool), mean[:], p.rng.Float64(), func(a, from, to int) {
		var psi message
		for b := range psi {
			psi[b] = noise * mean[b]
		}
		psi[a] += 1 - noise
		for i := from; i < to; i++ {
			p.pool[i] = psi
		}
	})
}

// step replaces some members. It returns false if every update was contradictory.
func (p *population) step(m float64) bool {
	var norms [batch]float64
	for start := 0; start < len(p.fresh); start += batch {
		p.source.Draw(p.inputs, 0, len(p.pool))
		popkernel.Cavity(p.fresh[start:][:batch], norms[:], p.pool, p.inputs, p.weights)
		popkernel.Power(p.fitness[start:], norms[:], m)
	}
	if resample(p.parents, p.fitness, p.rng.Float64()) == 0 {
		return false
	}
	for i := range len(p.fresh) / run {
		j := i + p.rng.IntN(len(p.runs)-i)
		p.runs[i], p.runs[j] = p.runs[j], p.runs[i]
		members := (*[run]message)(p.pool[p.runs[i]:])
		for k, parent := range (*[run]uint32)(p.parents[i*run:]) {
			members[k] = p.fresh[parent]
		}
	}
	return true
}

// generation takes as many steps as update each member once, on average.
func (p *population) generation(m float64) bool {
	for done := 0; done+len(p.fresh)/2 < len(p.pool); done += len(p.fresh) {
		if !p.step(m) {
			return false
		}
	}
	return true
}

// moments returns the mean message, and the summed variance of the components.
func (p *population) moments() (mean message, variance float64) {
	var s0, s1, s2, s3, squares float64
	for i := range p.pool {
		psi := &p.pool[i]
		s0, s1, s2, s3 = s0+psi[0], s1+psi[1], s2+psi[2], s3+psi[3]
		squares += (psi[0]*psi[0] + psi[1]*psi[1]) + (psi[2]*psi[2] + psi[3]*psi[3])
	}
	n := float64(len(p.pool))
	mean = message{s0 / n, s1 / n, s2 / n, s3 / n}
	return mean, squares/n - (mean[0]*mean[0] + mean[1]*mean[1] + mean[2]*mean[2] + mean[3]*mean[3])
}

// addTo adds the members to histograms, as the paper's normalised messages.
func (p *population) addTo(histograms [4][]float64, m float64) {
	const enough = 1 << 14
	for i := 0; i < len(p.pool); i += 1 + len(p.pool)/enough {
		psi := p.pool[i]
		floats.Div(psi[:], p.scale[:])
		sum := floats.Sum(psi[:])
		weight := math.Pow(sum, m)
		for a, v := range psi {
			histograms[a][min(int(v/sum*bins), bins-1)] += weight
		}
	}
}
