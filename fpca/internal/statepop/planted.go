package statepop

import (
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
)

// Planted solves the 1RSB equation at m = 1 as reconstruction on a tree: grow a
// solution, reveal its leaves, and follow the messages towards the root. It keeps
// a population for each kind of edge in the solution, and needs no reweighting.
type Planted struct {
	*stars
	each       int // Members for each kind; a multiple of Batch.
	pool, next pool
	rng        *rand.Rand
	stream     stream

	plane   plane
	columns []float64 // Room for meanLnEdge.
}

// NewPlanted returns about size hard fields: leaves that are shown as they are.
func NewPlanted(t *Tree, size int, rng *rand.Rand) *Planted {
	n := len(t.kinds)
	p := &Planted{stars: newStars(newKernel(t)), each: (size + n*Batch - 1) / (n * Batch) * Batch, rng: rng, stream: newStream(rng)}
	p.pool, p.next = t.newPool(n*p.each), t.newPool(n*p.each)
	for i := range p.Size() {
		k := i / p.each
		p.pool.message(i)[k] = 1 / t.kinds[k].share
		t.publish(p.pool, i)
	}
	return p
}

// Size returns the number of members.
func (p *Planted) Size() int { return p.pool.size() }

// Blurred returns a copy seen through a channel that, with probability noise,
// shows the message of an unrelated edge. Allowing for that, a becomes (1−noise) a + noise.
func (p *Planted) Blurred(noise float64, rng *rand.Rand) *Planted {
	blurred, shares := NewPlanted(p.Tree, p.Size(), rng), p.shares()
	var kind [1]int
	for i := range p.Size() {
		from := i
		if rng.Float64() < noise {
			systematic(kind[:], shares, rng.Float64())
			from = kind[0]*p.each + rng.IntN(p.each)
		}
		a := blurred.pool.message(i)
		floats.ScaleTo(a, 1-noise, p.pool.message(from))
		floats.AddConst(noise, a)
		p.publish(blurred.pool, i)
	}
	return blurred
}

// Step replaces every member by the update of d−1 members. It returns the overlap
// Σ_k q_k Var(a_k) over its greatest value, which is 1 for hard fields and 0 for ψ̄.
//
// In an endless population each a_k has the mean 1. A finite one would drift off
// wherever ψ̄ repels, and fake clusters, so its components are rescaled to that mean.
func (p *Planted) Step() (overlap float64) {
	n := len(p.kinds)
	means, squares := make([]float64, n), make([]float64, n)
	var tallies [Batch]int
	for start := 0; start < p.Size(); start += Batch {
		kind := p.kinds[start/p.each]
		for i := range tallies {
			tallies[i] = kind.first
		}
		p.grow(p.inputs, 1, &tallies, p.each, &p.stream)
		p.update(p.pool)
		weight := kind.share / float64(p.each)
		for i := range Batch {
			a := p.next.message(start + i)
			p.result(a, i)
			for k, v := range a {
				means[k] += weight * v
				squares[k] += weight * v * v
			}
		}
	}
	p.pool, p.next = p.next, p.pool
	for k, kind := range p.kinds {
		overlap += kind.share * (squares[k]/means[k] - means[k])
		means[k] = 1 / means[k]
	}
	for i := range p.Size() {
		floats.Mul(p.pool.message(i), means)
		p.publish(p.pool, i)
	}
	return max(overlap, 0) / float64(max(n-1, 1))
}

// Freezing counts the messages, taking a component of at most least for zero. It leaves Nodes alone.
func (p *Planted) Freezing(least float64) (f Freezing) {
	for i := range p.Size() {
		a := p.pool.message(i)
		f.add(p.Tree, i/p.each, 1/float64(p.each), func(k int) bool { return a[k] > least })
	}
	return f
}
