package statepop

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"github.com/fixedpoints/fixedpoints/fpca/internal/popkernel"
)

// Reweighted is the population dynamics of Appendix D at one Parisi parameter m.
type Reweighted struct {
	*stars
	m, damping  float64
	pool, fresh pool
	weights     []float64 // z^m of the fresh messages.
	mean        float64   // Of z^m over about the last generation; zero at the start.
	credit      float64   // The part of a place that earlier messages have earned.
	rng         *rand.Rand
	stream      stream

	// For drawing stars.
	members  []int // For each kind k, size members, each as often as its a_k says.
	centred  pool  // The messages a_k/E[a_k].
	proposal *kernel
}

// NewReweighted returns size hard fields, into which the share noise of ψ̄ is
// mixed. Each step will leave the share damping of them alone.
func NewReweighted(t *Tree, m float64, size int, damping, noise float64, rng *rand.Rand) *Reweighted {
	r := &Reweighted{stars: newStars(newKernel(t)), m: m, damping: damping, rng: rng, stream: newStream(rng), proposal: newKernel(t)}
	r.allocate(size)
	for s := range t.states { // The tree grows its stars without the tilt.
		r.proposal.alpha[0][s] = ones
	}
	kinds := make([]int, size)
	systematic(kinds, t.shares(), rng.Float64())
	for i, k := range kinds {
		a := r.pool.message(i)
		a[k] = (1 - noise) / t.kinds[k].share
		floats.AddConst(noise, a)
		t.publish(r.pool, i)
	}
	return r
}

func (r *Reweighted) allocate(size int) {
	// Members are replaced at random, so even no damping takes two steps a generation.
	step := max(1, int(min(1-r.damping, 0.5)*float64(size))/Batch) * Batch
	r.pool, r.fresh, r.weights = r.newPool(size), r.newPool(step), make([]float64, step)
	r.members, r.centred = make([]int, size*len(r.kinds)), r.newPool(size)
}

// Grow fills a larger population with copies of the members.
func (r *Reweighted) Grow(size int) {
	old := r.pool
	r.allocate(size)
	for i := range size {
		copy(r.pool.message(i), old.message(i%old.size()))
		r.publish(r.pool, i)
	}
}

// Size returns the number of members.
func (r *Reweighted) Size() int { return r.pool.size() }

func (r *Reweighted) drawInputs(n int) {
	stream, size := r.stream, r.Size()
	for j := range n {
		for i := range Batch {
			_, r.inputs[j][i] = stream.next(size)
		}
	}
	r.stream = stream
}

// updateFresh fills fresh and weights.
func (r *Reweighted) updateFresh() {
	for start := 0; start < len(r.weights); start += Batch {
		r.drawInputs(r.degree - 1)
		r.update(r.pool)
		popkernel.Power(r.weights[start:][:Batch], r.norm[:], r.m)
		for i, z := range r.norm {
			if z > 0 {
				r.result(r.fresh.message(start+i), i)
			}
		}
	}
}

// Generation makes as many updates as there are members. It returns false if all were contradictory.
//
// A new message takes z^m/E[z^m] places on average. The mean is that of a whole
// generation: that of one step would be a noisier divisor, and bias the weights.
func (r *Reweighted) Generation() (alive bool) {
	size, step := r.Size(), len(r.weights)
	for range (size + step - 1) / step {
		r.updateFresh()
		mean := floats.Sum(r.weights) / float64(step)
		if !(mean > 0 && mean < math.MaxFloat64) {
			continue
		}
		if alive = true; r.mean == 0 {
			r.mean = mean
		}
		r.mean += (mean - r.mean) * min(float64(step)/float64(size), 1)
		for i, weight := range r.weights {
			for r.credit += weight / r.mean; r.credit >= 1; r.credit-- {
				_, place := r.stream.next(size)
				copy(r.pool.message(place), r.fresh.message(i))
				r.publish(r.pool, place)
			}
		}
	}
	return alive
}

// Yield returns (E w)²/E w² for the weights w = z^m of the first updates: the share
// that counts. Where most sets of hard fields are contradictory, it is small.
func (t *Tree) Yield(m, noise float64) float64 {
	const size = 1 << 12
	r := NewReweighted(t, m, 2*size, 0, noise, rand.New(rand.NewPCG(0, 0)))
	r.updateFresh()
	return max(math.Pow(floats.Sum(r.weights), 2)/(floats.Dot(r.weights, r.weights)+1e-300), 1) / size
}
