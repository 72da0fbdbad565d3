package rsb

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"github.com/fixedpoints/fixedpoints/fpca/internal/popkernel"
)

// population is the population dynamics of the paper's appendix D. It solves equation 18,
//
//	P(ψ) ∝ ∫ Π dP(ψ_k) Z^m δ(ψ − F(ψ_1, …, ψ_{d−1})),
//
// by updating some members and resampling them with the weights Z^m.
//
// Like members are kept together, and a lattice picks the inputs. So the share of
// each kind follows the equation far more closely than under independent draws.
type population struct {
	*tree
	*gauge
	m, damping  float64
	newton      *newton // Nil if the updates need no correction.
	oldestFirst bool    // Steps replace the members in turn, and not at random.
	place       uint64  // Of the first member that the last step replaced, in units of 2⁻³².
	pool        []message
	rng         *rand.Rand

	powered *gauge // For messages and weights that are raised to the power m.
	powers  []message

	updates, stars  popkernel.Lattice
	fresh           []message // The updates of one step.
	fitness         []float64 // Z^m for each.
	keys            []uint8
	parents, inputs []uint32
}

// newPopulation returns size members as one update of hard fields leaves them. Each is
// mixed with the share noise of ψ̄.
func newPopulation(t *tree, m float64, size int, damping, noise float64, rng *rand.Rand) *population {
	p := &population{
		tree: t, gauge: t.beliefGauge(m), m: m, damping: damping, rng: rng,
		updates: popkernel.NewLattice(t.degree - 1), stars: popkernel.NewLattice(t.degree), inputs: make([]uint32, t.degree*batch),
	}
	var scale message
	popkernel.Power(scale[:], p.scale[:], m)
	p.powered = newGauge(t.rule, m*t.mu, scale)
	p.allocate(size)
	var mean message
	floats.MulTo(mean[:], t.mean[:], p.scale[:])
	floats.Scale(noise/floats.Sum(mean[:]), mean[:])
	fields, shares := p.firstUpdate()
	apportion(size, shares, rng.Float64(), func(kind, from, to int) {
		for i := from; i < to; i++ {
			floats.AddScaledTo(p.pool[i][:], mean[:], 1-noise, fields[kind][:])
		}
	})
	return p
}

// firstUpdate returns the messages that hard fields in the proportions ψ̄ give, and their
// shares. They depend only on the sender's state and its number of occupied children.
// Sampling them would waste most updates, since hard fields seldom agree.
func (p *population) firstUpdate() (fields []message, shares []float64) {
	for s := range 2 {
		for k := range p.degree {
			var psi message
			share := 0.0
			for a := 2 * s; a < 2*s+2; a++ {
				if p.rule.Allows(uint8(s), k+a%2) {
					psi[a], share = p.scale[a], max(share, p.mean[a]*p.children[a][k])
				}
			}
			if sum := floats.Sum(psi[:]); share > 0 {
				floats.Scale(1/sum, psi[:])
				fields, shares = append(fields, psi), append(shares, share*math.Pow(sum, p.m))
			}
		}
	}
	floats.Scale(1/floats.Sum(shares), shares)
	return fields, shares
}

// allocate makes room for size members, a multiple of batch, of which a step
// replaces the share 1−damping.
func (p *population) allocate(size int) {
	replaced := batch * max(1, int(math.Round((1-p.damping)*float64(size)/batch)))
	p.pool, p.powers, p.keys = make([]message, size), make([]message, size), make([]uint8, size)
	p.fresh, p.fitness = make([]message, replaced), make([]float64, replaced)
	p.parents = make([]uint32, len(p.fresh)+1)
}

// grow repeats each member until there are size of them.
func (p *population) grow(size int) {
	old := p.pool
	p.allocate(size)
	for i := range p.pool {
		p.pool[i] = old[i*len(old)/size]
	}
}

func (p *population) size() int { return len(p.pool) }

// meanAt returns the mean that observe would give if all members were the fixed point of t.
func (p *population) meanAt(t *tree) []float64 {
	mean := floats.MulTo(make([]float64, 4), t.mean[:], p.scale[:])
	floats.Scale(1/floats.Sum(mean), mean)
	return mean
}

// update fills fresh and fitness.
func (p *population) update() {
	var norms [batch]float64
	p.updates.Shift(p.rng)
	for start := 0; start < len(p.fresh); start += batch {
		for j := range p.updates {
			p.updates.Draw(j, p.inputs[j*batch:][:batch], 0, len(p.pool))
		}
		p.cavity(p.fresh[start:], norms[:], p.pool, p.inputs)
		popkernel.Power(p.fitness[start:], norms[:], p.m)
	}
}

// step replaces some members. It returns false if every update was contradictory.
func (p *population) step() bool {
	p.update()
	if p.newton != nil {
		p.newton.correct(p.fresh, p.fitness, float64(len(p.fresh))/float64(len(p.pool)))
	}
	popkernel.Beliefs(p.keys, p.fresh, unscaled)
	if resample(p.parents, p.fitness, p.keys, p.rng.Uint32()) == 0 {
		return false
	}
	// The sorted offspring are spread evenly, so each replaces a member of its own rank.
	stride := uint64(len(p.pool)) << 32 / uint64(len(p.fresh))
	if p.place = (p.place + 1<<32) % stride; !p.oldestFirst {
		p.place = p.rng.Uint64N(stride)
	}
	place := p.place
	for _, parent := range p.parents[:len(p.fresh)] {
		p.pool[place>>32] = p.fresh[parent]
		place += stride
	}
	return true
}

// generation takes as many steps as update each member once, on average.
func (p *population) generation() bool {
	for done := 0; done+len(p.fresh)/2 < len(p.pool); done += len(p.fresh) {
		if !p.step() {
			return false
		}
	}
	return true
}

// moments returns the mean message, and the summed variance of the components.
func (p *population) moments() (mean message, variance float64) {
	mean, squares := popkernel.Beliefs(p.keys, p.pool, unscaled)
	n := float64(len(p.pool))
	floats.Scale(1/n, mean[:])
	return mean, floats.Sum(squares[:])/n - floats.Dot(mean[:], mean[:])
}

// addTo adds the members to histograms.
func (p *population) addTo(histograms [4][]float64) {
	const enough = 1 << 14
	for i := 0; i < len(p.pool); i += 1 + len(p.pool)/enough {
		psi := p.pool[i]
		floats.Div(psi[:], p.scale[:])
		addMessage(histograms, psi, math.Pow(floats.Sum(psi[:]), p.m))
	}
}

// addMessage adds a message to histograms, normalised as in the paper.
func addMessage(histograms [4][]float64, psi message, weight float64) {
	sum := floats.Sum(psi[:])
	for a, v := range psi {
		histograms[a][min(int(v/sum*bins), bins-1)] += weight
	}
}
