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

	rng            *rand.Rand
	updates, stars popkernel.Lattice
	keys           []uint8
	inputs         []uint32
	norms          [batch]float64
}

// newPlanted returns populations of hard fields: leaves that are shown as they are.
func newPlanted(t *tree, size int, rng *rand.Rand) *planted {
	size = roundUp(size, batch)
	p := &planted{
		tree: t, gauge: t.plainGauge(), size: size, rng: rng,
		updates: popkernel.NewLattice(t.degree - 1), stars: popkernel.NewLattice(t.degree), keys: make([]uint8, 4*size),
		pool: make([]message, 4*size), next: make([]message, 4*size),
		inputs: make([]uint32, t.degree*batch),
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
func (p *planted) blurred(noise float64, rng *rand.Rand) reconstruction {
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

// draw takes n sets of neighbours from the lattice, and calls use each time that
// inputs holds width of them. The sets have the types 0, 1, … in the proportions
// law, and nodeType gives a type's state and its number of occupied neighbours.
func (p *planted) draw(l popkernel.Lattice, n, width int, law []float64, nodeType func(int) (s, occupied int), use func(start int)) {
	apportion(n, law, p.rng.Float64(), func(outcome, from, to int) {
		s, occupied := nodeType(outcome)
		for from < to {
			column := from % width
			count := min(to-from, width-column)
			for j := range l {
				a := s
				if j < occupied {
					a += 2
				}
				l.Draw(j, p.inputs[j*width+column:][:count], a*p.size, p.size)
			}
			if from += count; from%width == 0 {
				use(from - width)
			}
		}
	})
}

// step replaces every member by the update of d−1 members, whose planted states
// are drawn as the tree would grow them.
func (p *planted) step() {
	for _, a := range p.states {
		p.updates.Shift(p.rng)
		p.draw(p.updates, p.size, batch, p.children[a], func(occupied int) (int, int) { return a / 2, occupied }, func(start int) {
			p.cavity(p.next[a*p.size+start:], p.norms[:], p.pool, p.inputs)
		})
	}
	p.recentre()
}

// recentre sorts the updates into the pool, and rescales the four components so that
// the mean belief is q again. That holds for an endless population. A finite one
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
		sum, squares := popkernel.Beliefs(p.keys[a*p.size:], p.next[a*p.size:][:p.size], prior)
		floats.AddScaled(first[:], p.edges[a]/float64(p.size), sum[:])
		floats.AddScaled(second[:], p.edges[a]/float64(p.size), squares[:])
	}
	var factors message
	overlap := 0.0
	for _, a := range p.states {
		factors[a] = p.edges[a] / (first[a] + tiny)
		overlap += (second[a] - first[a]*first[a]) / (first[a] + tiny)
	}
	p.overlaps = append(p.overlaps, max(overlap, 0)/float64(max(len(p.states)-1, 1)))
	for _, a := range p.states { // The update normalises, so the members need not sum to one.
		sortInto(p.members(a), p.next[a*p.size:][:p.size], p.keys[a*p.size:], factors)
	}
}

// tiny keeps a division by zero finite, and is lost beside any product of two components.
const tiny = 1e-150

func (p *planted) history() series { return p.overlaps }
func (p *planted) relaxed() bool   { return p.contracts(p.overlaps) }

// contracts reports whether a population with these overlaps is so close to ψ̄ that only the linear
// part of the update is left, and that part contracts.
func (t *tree) contracts(overlaps series) bool {
	n, margin := len(overlaps), 1-t.point.Growth
	return n > 0 && overlaps[n-1] < max(1e-3*margin, 1e-12) && t.point.Stable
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

// sample returns the means over that many blocks of planted stars.
func (p *planted) sample(blocks int) (mean starMeans) {
	var s popkernel.Stars
	n, types := blocks*popkernel.BlockSets, slices.Concat(p.nodes[0], p.nodes[1])
	p.stars.Shift(p.rng)
	p.draw(p.stars, n, popkernel.BlockSets, types, func(i int) (int, int) { return i / (p.degree + 1), i % (p.degree + 1) }, func(int) {
		p.chain.Stars(&s, p.pool, p.inputs)
		mean.entropy += floats.Sum(s.Entropy[:]) / float64(n)
		mean.frozen += floats.Sum(s.Frozen[:]) / float64(n)
		mean.asymmetry += floats.Sum(s.Asymmetry[:]) / float64(n)
	})
	return mean
}
