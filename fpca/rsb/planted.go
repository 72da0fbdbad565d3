package rsb

import (
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/fixedpoints/fixedpoints/fpca/internal/popkernel"
)

// planted solves the 1RSB equation at m = 1 as reconstruction on a tree: grow a
// solution, reveal its leaves, and follow the messages towards the root. It keeps
// a population for each planted edge state, and needs no reweighting.
type planted struct {
	*tree
	*gauge
	size       int       // Members for each edge state; a multiple of batch.
	pool, next []message // State a has pool[a·size:][:size].
	overlaps   series    // One for each generation so far.

	rng    *rand.Rand
	source *popkernel.Source
	inputs []uint32
	norms  [batch]float64
}

// newPlanted returns populations of hard fields: leaves that are shown as they are.
func newPlanted(t *tree, size int, rng *rand.Rand) *planted {
	size = roundUp(size, batch)
	p := &planted{
		tree: t, gauge: t.plainGauge(), size: size, rng: rng, source: popkernel.NewSource(rng),
		pool: make([]message, 4*size), next: make([]message, 4*size),
		inputs: make([]uint32, (t.degree-1)*batch),
	}
	for i := range p.pool {
		p.pool[i][i/size] = 1
	}
	return p
}

func roundUp(n, multiple int) int { return (n + multiple - 1) / multiple * multiple }

func (p *planted) members(a int) []message { return p.pool[a*p.size:][:p.size] }

// blurred returns a copy seen through a channel that, with probability noise,
// shows the message of an unrelated edge. Allowing for that, ψ becomes
// (1−noise) ψ + noise ψ̄.
func (p *planted) blurred(noise float64, rng *rand.Rand) *planted {
	q := newPlanted(p.tree, p.size, rng)
	for _, a := range p.states {
		members := q.members(a)
		copy(members, p.members(a))
		for i := range members {
			if rng.Float64() < noise {
				members[i] = p.members(pick(p.mean[:], rng.Float64()))[rng.IntN(p.size)]
			}
			for b := range 4 {
				members[i][b] += noise * (p.mean[b] - members[i][b])
			}
		}
	}
	return q
}

// drawNeighbors fills columns from to to of a batch's rows with the neighbours
// of a node in state s, the first occupied of which are planted occupied.
func (p *planted) drawNeighbors(rows []uint32, s, occupied, from, to int) {
	for j := range len(rows) / batch {
		a := s
		if j < occupied {
			a += 2
		}
		p.source.Draw(rows[j*batch:][from:to], a*p.size, p.size)
	}
}

// step replaces every member by the update of d−1 members, whose planted states
// are drawn as the tree would grow them.
func (p *planted) step() {
	for _, a := range p.states {
		for start := a * p.size; start < (a+1)*p.size; start += batch {
			apportion(batch, p.children[a], p.rng.Float64(), func(occupied, from, to int) {
				p.drawNeighbors(p.inputs, a/2, occupied, from, to)
			})
			popkernel.Cavity(p.next[start:][:batch], p.norms[:], p.pool, p.inputs, p.weights)
		}
	}
	p.pool, p.next = p.next, p.pool
	p.recentre()
}

// recentre records the overlap, and rescales the four components so that the
// mean belief is q again. That holds for an endless population. A finite one
// drifts off wherever ψ̄ repels, and would fake clusters.
//
// The belief is η(a) ∝ ψ(a) ψ̄(reverse a). The overlap, E Σ_a (η(a)−q(a))²/q(a) over
// its greatest value, is 1 for hard fields and 0 for the replica-symmetric solution.
func (p *planted) recentre() {
	var prior, first, second message
	for _, a := range p.states {
		prior[a] = p.mean[reverse(a)]
	}
	for _, a := range p.states {
		sum, squares := beliefMoments(p.members(a), prior)
		floats.AddScaled(first[:], p.edges[a]/float64(p.size), sum[:])
		floats.AddScaled(second[:], p.edges[a]/float64(p.size), squares[:])
	}
	var factor message
	overlap := 0.0
	for _, a := range p.states {
		factor[a] = p.edges[a] / (first[a] + tiny)
		overlap += (second[a] - first[a]*first[a]) / (first[a] + tiny)
	}
	p.overlaps = append(p.overlaps, max(overlap, 0)/float64(max(len(p.states)-1, 1)))
	// The update normalises, so the members need not sum to one.
	pool, f0, f1, f2, f3 := p.pool, factor[0], factor[1], factor[2], factor[3]
	for i := range pool {
		psi := &pool[i]
		psi[0] *= f0
		psi[1] *= f1
		psi[2] *= f2
		psi[3] *= f3
	}
}

// beliefMoments sums η and η² over the members, where η(a) ∝ ψ(a) prior(a).
func beliefMoments(members []message, prior message) (sum, squares message) {
	var s0, s1, s2, s3, q0, q1, q2, q3 float64 // Not arrays, to stay in registers.
	for i := range members {
		psi := &members[i]
		e0, e1, e2, e3 := psi[0]*prior[0], psi[1]*prior[1], psi[2]*prior[2], psi[3]*prior[3]
		scale := 1 / ((e0 + e1) + (e2 + e3) + tiny)
		e0, e1, e2, e3 = e0*scale, e1*scale, e2*scale, e3*scale
		s0, s1, s2, s3 = s0+e0, s1+e1, s2+e2, s3+e3
		q0, q1, q2, q3 = q0+e0*e0, q1+e1*e1, q2+e2*e2, q3+e3*e3
	}
	return message{s0, s1, s2, s3}, message{q0, q1, q2, q3}
}

// relaxed reports whether the population is so close to ψ̄ that only the linear
// part of the update is left, and that part contracts.
func (p *planted) relaxed() bool {
	n, margin := len(p.overlaps), 1-p.point.Growth
	return n > 0 && p.overlaps[n-1] < max(1e-3*margin, 1e-12) && p.point.Stable
}

// freezing counts the messages, taking a component of at most least for zero.
func (p *planted) freezing(least float64) freezing {
	var law supportLaw
	for _, a := range p.states {
		for i := range p.members(a) {
			law[a][supportOf(&p.pool[a*p.size+i], least)] += 1 / float64(p.size)
		}
	}
	return p.freezingOf(&law)
}

// sample returns the mean Bethe entropy, and the share of frozen nodes, on
// that many batches of planted stars.
func (p *planted) sample(s *stars, batches int) (entropy, frozen float64) {
	types := slices.Concat(p.nodes[0], p.nodes[1])
	for range batches {
		apportion(batch, types, p.rng.Float64(), func(nodeType, from, to int) {
			p.drawNeighbors(s.inputs[:p.degree*batch], nodeType/(p.degree+1), nodeType%(p.degree+1), from, to)
		})
		s.evaluate(p.pool)
		entropy += floats.Sum(s.entropy[:])
		frozen += floats.Sum(s.frozen[:])
	}
	return entropy / float64(batches*batch), frozen / float64(batches*batch)
}
