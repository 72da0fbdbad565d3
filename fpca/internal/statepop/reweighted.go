package statepop

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/fixedpoints/fixedpoints/fpca/internal/popkernel"
)

// Reweighted is the population dynamics of Appendix D at one Parisi parameter m.
type Reweighted struct {
	*stars
	m, damping   float64
	pool, fresh  pool
	weights      []float64 // z^m of the fresh messages.
	mean, square float64   // Of z^m and its square, over about the last generation; zero at the start.
	credit       float64   // The part of a place that earlier messages have earned.
	oldest       int
	rng          *rand.Rand
	stream       stream

	// For drawing stars.
	members  []int32   // For each kind k, size members, each as often as its y_k^m says.
	powers   []float64 // y_k^m/E[y_k^m] of each member.
	proposal *kernel
}

// NewReweighted returns size hard fields, into which the share noise of ψ̄ is
// mixed. Each step will leave the share damping of them alone.
func NewReweighted(t *Tree, m float64, size int, damping, noise float64, rng *rand.Rand) *Reweighted {
	r := &Reweighted{stars: newStars(newKernel(t)), m: m, damping: damping, rng: rng, stream: newStream(rng), proposal: newKernel(t)}
	r.allocate(size)
	for s := range t.states { // Its shares of the states hold the tilt.
		r.proposal.alpha[0][s] = ones
	}
	kinds := make([]int, size)
	systematic(kinds, t.shares(), rng.Float64())
	for i, k := range kinds {
		a := slices.Repeat([]float64{noise}, len(t.kinds))
		a[k] += (1 - noise) / t.kinds[k].share
		t.place(r.pool, i, a)
	}
	return r
}

func (r *Reweighted) allocate(size int) {
	// Members are replaced at random, so even no damping takes two steps a generation.
	step := max(1, int(min(1-r.damping, 0.5)*float64(size))/Batch) * Batch
	r.pool, r.fresh, r.weights = r.newPool(size*len(r.rotations)), r.newPool(step), make([]float64, step)
	r.members, r.powers = make([]int32, len(r.pool.seen)), make([]float64, len(r.pool.seen))
}

// Grow fills a larger population with copies of the members.
func (r *Reweighted) Grow(size int) {
	old := r.pool
	r.allocate(size)
	for i := range size {
		r.place(r.pool, i, old.message(i*len(r.rotations)%old.size()))
	}
}

// Size returns the number of members, without their rotations.
func (r *Reweighted) Size() int { return r.pool.size() / len(r.rotations) }

func (r *Reweighted) drawInputs(n int) {
	stream, size := r.stream, r.pool.size()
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

// mostEffort bounds the updates that a generation makes for each member.
const mostEffort = 8

// Generation replaces as many members as there are. It returns false if all updates were contradictory.
//
// A new message takes places in proportion to its weight w = z^m. If most weights are small, a few
// messages would fill the population with copies. So a generation makes E[w²]/E[w]² updates for each
// member. The means are those of a whole generation: those of one step would be noisier, and bias the weights.
func (r *Reweighted) Generation() (alive bool) {
	size, step := r.Size(), float64(len(r.weights))
	for done := 0.0; done < 1; {
		r.updateFresh()
		mean, square := floats.Sum(r.weights)/step, floats.Dot(r.weights, r.weights)/step
		if !(square < math.MaxFloat64) {
			return false
		}
		if r.mean == 0 {
			r.mean, r.square = mean, square
		}
		effort := float64(mostEffort)
		if r.square > 0 {
			effort = min(r.square/r.mean/r.mean, mostEffort)
		}
		part := min(step/float64(size)/effort, 1)
		done, alive = done+part, alive || mean > 0
		r.mean += (mean - r.mean) * part
		r.square += (square - r.square) * part
		for i, weight := range r.weights {
			if weight == 0 {
				continue
			}
			for r.credit += weight / r.mean / effort; r.credit >= 1; r.credit-- {
				r.place(r.pool, r.victim(size), r.fresh.message(i))
			}
		}
	}
	return alive
}

// victim returns the place of the member to be replaced. Taking the oldest halves the waiting and
// the noise, but damps the mean message less. So it is for where the rotations hold that mean fixed.
func (r *Reweighted) victim(size int) (place int) {
	if len(r.rotations) == len(r.kinds) {
		r.oldest = (r.oldest + 1) % size
		return r.oldest
	}
	_, place = r.stream.next(size)
	return place
}

// Yield returns the share of the members that differ after the first generation. It is 1
// unless nearly all sets of hard fields are contradictory.
func (t *Tree) Yield(m, noise float64) float64 {
	const size = 1 << 12
	r := NewReweighted(t, m, 2*size, 0, noise, rand.New(rand.NewPCG(0, 0)))
	r.updateFresh()
	counting := max(math.Pow(floats.Sum(r.weights), 2)/(floats.Dot(r.weights, r.weights)+1e-300), 1)
	return min(counting*mostEffort/size, 1)
}
