package statepop

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// Walkers climb the tree through a population's messages, to measure how noise
// on the hard fields grows. Noise turns a zero into a small number v, the leak,
// which the update carries on linearly. Λ is d−1 times the growth of E √v along one path.
type Walkers struct {
	from  *Planted
	edges []int // For each walker, the kind of its last edge as the node above has it.

	// work holds the population, then each walker's message, then each one's leak.
	work, moved pool
	next        []int
	fitness     []float64
	parents     []int
}

// Walkers returns about n walkers that start on the population's members.
func (p *Planted) Walkers(n int) *Walkers {
	n = (n + Batch - 1) / Batch * Batch
	w := &Walkers{
		from: p, edges: make([]int, n), work: p.newPool(p.Size() + 2*n), moved: p.newPool(2 * n),
		next: make([]int, n), fitness: make([]float64, n), parents: make([]int, n),
	}
	weights := make([]float64, len(p.turns))
	for i, turn := range p.turns {
		weights[i] = turn.weight * p.kinds[turn.to].share
	}
	systematic(w.parents, weights, p.rng.Float64())
	for i, edge := range w.parents {
		turn := p.turns[edge]
		a, leak := w.work.message(p.Size()+i), w.work.message(p.Size()+n+i)
		w.edges[i] = turn.to
		copy(a, p.pool.message(turn.from*p.each+p.rng.IntN(p.each)))
		for k, v := range a {
			if v == 0 {
				leak[k] = 1
			}
		}
		p.publish(w.work, p.Size()+i)
		p.publish(w.work, p.Size()+n+i)
	}
	return w
}

// Count returns the number of walkers.
func (w *Walkers) Count() int { return len(w.edges) }

// Climb moves every walker up one edge, and returns the mean growth of √v.
func (w *Walkers) Climb() float64 {
	p, n := w.from, w.Count()
	first, last := p.Size(), p.degree-1
	copy(w.work.seen, p.pool.seen)
	var tallies [Batch]int
	for start := 0; start < n; start += Batch {
		for i := range tallies {
			tallies[i], p.inputs[0][i] = p.kinds[w.edges[start+i]].first, first+start+i
		}
		// The last neighbour is the way up.
		p.grow(p.inputs[1:], 1, &tallies, p.each, &p.stream)
		p.update(w.work)
		norms := p.norm
		for i := range Batch {
			p.result(w.moved.message(start+i), i)
			w.next[start+i] = p.inputs[last][i] / p.each
			p.inputs[0][i] += n
		}
		p.update(w.work)
		for i := range Batch {
			leak := w.moved.message(n + start + i)
			for k, v := range w.moved.message(start + i) {
				if leak[k] = 0; v == 0 {
					leak[k] = p.out[k][i] * p.kinds[k].share
				}
			}
			size := floats.Sum(leak)
			w.fitness[start+i] = math.Sqrt(size / norms[i])
			for k, v := range leak {
				if v > 0 {
					leak[k] = v / size / p.kinds[k].share
				}
			}
		}
	}
	systematic(w.parents, w.fitness, p.rng.Float64())
	for i, parent := range w.parents {
		w.edges[i] = w.next[parent]
		for _, offset := range [2]int{0, n} {
			copy(w.work.message(first+offset+i), w.moved.message(offset+parent))
			p.publish(w.work, first+offset+i)
		}
	}
	return floats.Sum(w.fitness) / float64(n)
}
