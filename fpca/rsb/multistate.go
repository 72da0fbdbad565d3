package rsb

import (
	"fmt"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
	"github.com/fixedpoints/fixedpoints/fpca/internal/model"
	"github.com/fixedpoints/fixedpoints/fpca/internal/statepop"
)

// A multistate rule is judged as any other. Only its populations differ: this
// file puts those of package statepop in their place.

// plantMultistate sets the tree of a multistate rule, whose fixed point is at the chemical potential guide.
func (t *tree) plantMultistate(guide float64) {
	m, _ := model.FromRule(t.rule) // It gave the fixed point, so it has no error.
	t.multistate = statepop.NewTree(m, t.point.Multistate.Message, t.point.Phi, guide, t.mu)
}

// lnStates returns ln q, which no entropy exceeds.
func (t *tree) lnStates() float64 { return math.Log(float64(t.rule.States())) }

// affordable returns how many of that many members take the time that they would for a
// rule of moderate size. A colouring keeps all up to q = 6 and d = 20; a domatic partition does not.
func (t *tree) affordable(members int) int {
	const moderateCost = 300
	if t.multistate == nil {
		return members
	}
	return int(float64(members) * min(1, moderateCost/float64(t.multistate.Cost())))
}

// checkMemory refuses that many members of a multistate rule if they do not fit.
func (t *tree) checkMemory(members int) error {
	if t.multistate == nil {
		return nil
	}
	const perComponent = 16 * 8
	return input.Memory(perComponent*float64(t.multistate.Kinds())*float64(members), fmt.Sprintf("a population of %d", members), "choose a smaller one")
}

// marginal reports whether a multistate rule is at the Kesten–Stigum bound, as three colours
// are at degree 5. There the overlap falls as 1/generation, so a finite population
// stops short of zero, and a larger one must count as relaxed.
func (t *tree) marginal() bool { return t.multistate != nil && math.Abs(t.point.Growth-1) < 1e-7 }

// marginalOverlap is that overlap. Clusters so faint would have |Σ| of order 10⁻⁵.
const marginalOverlap = 0.02

// exactMultistateFreezing returns nil if the supports are too many to follow.
func (t *tree) exactMultistateFreezing() *freezing {
	if f, ok := t.multistate.ExactFreezing(); ok {
		return new(freezingFrom(f))
	}
	return nil
}

func freezingFrom(f statepop.Freezing) freezing {
	return freezing{nodes: Estimate{Value: f.Nodes}, messages: Estimate{Value: f.Messages}, hard: f.Hard}
}

// multistatePlanted is a reconstruction for a multistate rule.
type multistatePlanted struct {
	*tree
	members  *statepop.Planted
	overlaps series
}

func newMultistatePlanted(t *tree, members int, rng *rand.Rand) *multistatePlanted {
	const fewest = 1 << 10
	return &multistatePlanted{tree: t, members: statepop.NewPlanted(t.multistate, max(t.affordable(members), fewest), rng)}
}

func (p *multistatePlanted) step()           { p.overlaps = append(p.overlaps, p.members.Step()) }
func (p *multistatePlanted) history() series { return p.overlaps }

func (p *multistatePlanted) relaxed() bool {
	if n := len(p.overlaps); p.marginal() {
		return n > 0 && p.overlaps[n-1] < marginalOverlap
	}
	return p.contracts(p.overlaps)
}

func (p *multistatePlanted) blurred(noise float64, rng *rand.Rand) reconstruction {
	return &multistatePlanted{tree: p.tree, members: p.members.Blurred(noise, rng)}
}

func (p *multistatePlanted) freezing(least float64) freezing {
	return freezingFrom(p.members.Freezing(least))
}

func (p *multistatePlanted) observe() (entropy, frozen float64) {
	return p.members.Sample(p.members.Size() / statepop.Batch)
}

// sizeBias is measured as for two states. Independent draws leave more than a lattice does.
func (p *multistatePlanted) sizeBias() float64 { return 1 / float64(p.members.Size()) }

func (p *multistatePlanted) walkers(many bool) climber {
	if many {
		return multistateWalkers{p.members.Walkers(p.members.Size()), p}
	}
	return multistateWalkers{p.members.Walkers(p.members.Size() / 8), p}
}

type multistateWalkers struct {
	*statepop.Walkers
	through *multistatePlanted
}

func (w multistateWalkers) climb() float64 { return w.Climb() }
func (w multistateWalkers) number() int    { return w.Count() }
func (w multistateWalkers) renew()         { w.through.step() }

// multistatePopulation is the reweighted population of a multistate rule.
type multistatePopulation struct {
	*tree
	members *statepop.Reweighted
}

func newMultistatePopulation(t *tree, m float64, size int, damping, noise float64, rng *rand.Rand) multistatePopulation {
	return multistatePopulation{t, statepop.NewReweighted(t.multistate, m, size, damping, noise, rng)}
}

func (p multistatePopulation) generation() bool { return p.members.Generation() }
func (p multistatePopulation) grow(size int)    { p.members.Grow(size) }
func (p multistatePopulation) size() int        { return p.members.Size() }

// addTo adds nothing: the histograms are of the four components that two states have.
func (multistatePopulation) addTo([4][]float64) {}

func (p multistatePopulation) observe(blocks int) (o observation) {
	s := p.members.Observe(blocks * batch / statepop.Batch)
	o.mean, o.variance = p.members.Moments()
	copy(o.sums[:], []float64{s.Node, s.Cavity, s.Entropy, s.Density, s.Frozen})
	return o
}

func (p multistatePopulation) reading(observations []observation) Reading {
	var sum [starSums]float64
	for i := range observations {
		floats.AddScaled(sum[:], 1/float64(len(observations)), observations[i].sums[:])
	}
	s := statepop.Sums{Node: sum[0], Cavity: sum[1], Entropy: sum[2], Density: sum[3], Frozen: sum[4]}
	return Reading{Psi: p.members.Psi(s), PhiInt: (s.Entropy + p.mu*s.Density) / s.Node, Density: s.Density / s.Node, Frozen: s.Frozen / s.Node}
}

// meanAt returns the mean that observe would give if all members were the fixed point of t.
func (p multistatePopulation) meanAt(t *tree) []float64 {
	return p.multistate.Beliefs(t.point.Multistate.Message)
}
