package rsb

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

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

// affordable returns the most members for a curve, given the most for two states. That is half of
// them up to six colours at degree 20, and fewer for a rule whose update takes longer.
func (t *tree) affordable(members int) int {
	const moderateCost = 300
	if t.multistate == nil {
		return members
	}
	return int(float64(members) / 2 * min(1, moderateCost/float64(t.multistate.Cost())))
}

// checkMemory refuses that many members of a multistate rule if they do not fit. bytes says what they take.
func (t *tree) checkMemory(members int, bytes func(*statepop.Tree, int) float64) error {
	if t.multistate == nil {
		return nil
	}
	return input.Memory(bytes(t.multistate, members), fmt.Sprintf("a population of %d", members), "choose a smaller one")
}

// typicalBytes counts the populations that the noise tests hold at once, with their walkers.
func typicalBytes(t *statepop.Tree, members int) float64 { return 4 * t.PlantedBytes(members) }

func ensembleBytes(t *statepop.Tree, members int) float64 {
	return populations * t.ReweightedBytes(members/populations)
}

// lingered reports whether the hard fields of a multistate rule relaxed only after a plateau. Chance
// can carry a small population off one that a larger one keeps, as for four colours at degree 9.
func (t *tree) lingered(c Clusters) bool {
	const generations, overlap = 40, 0.1
	i, _ := slices.BinarySearch(c.HardFields.Generations, generations)
	return t.multistate != nil && !c.Found && i < len(c.HardFields.Overlaps) && c.HardFields.Overlaps[i] > overlap
}

// marginal reports whether a multistate rule is at the Kesten–Stigum bound, as three colours
// are at degree 5. There the overlap falls as 1/generation, so a finite population
// stops short of zero, and a larger one must count as relaxed.
func (t *tree) marginal() bool { return t.multistate != nil && math.Abs(t.point.Growth-1) < 1e-7 }

// marginalOverlap is that overlap. Clusters so faint would have |Σ| of order 10⁻⁵.
const marginalOverlap = 0.02

// partlyRelaxed reports whether some population has relaxed to a marginal point, where it would never collapse.
func (e *ensemble) partlyRelaxed() bool {
	return e.dominant.marginal() && e.count(func(r *record) bool { return r.relaxedTo(e.dominant) }) > 0
}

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
	return &multistatePlanted{tree: t, members: statepop.NewPlanted(t.multistate, members, rng)}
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

func (p *multistatePlanted) observe() (mean starMeans) {
	mean.entropy, mean.frozen = p.members.Sample(p.members.Size() / statepop.Batch)
	return mean
}

// sizeBias is larger than for two states, since independent draws leave more than a lattice
// does. It grows near the Kesten–Stigum bound, where a population jitters most. The numbers cover what tests have shown.
func (p *multistatePlanted) sizeBias() float64 {
	return min(0.5+0.1/math.Abs(1-p.point.Growth), 3) / float64(p.members.Size())
}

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

// No Newton correction is made, so a mean message that spirals outwards does so under any damping.
const oscillatesUncorrected = "the population oscillates, which with more than two states damping cannot always stop"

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
	o.sums = [starSums]float64{
		sumStars: 1, sumN: s.Node, sumE: s.Edge, sumEOccupied: s.EdgeDensity,
		sumNWhole: s.Whole, sumNEntropy: s.Entropy, sumNOccupied: s.Density, sumNFrozen: s.Frozen,
	}
	return o
}

func (p multistatePopulation) reading(observations []observation) Reading {
	sum := pooled(observations)
	density := sum[sumEOccupied] / sum[sumE]
	return Reading{
		Psi:    p.members.Psi(sum[sumN]/sum[sumStars], sum[sumE]/sum[sumStars]),
		PhiInt: sum[sumNEntropy]/sum[sumNWhole] + p.mu*density, Density: density, Frozen: sum[sumNFrozen] / sum[sumNWhole],
	}
}

// meanAt returns the mean that observe would give if all members were the fixed point of t.
func (p multistatePopulation) meanAt(t *tree) []float64 {
	return p.multistate.Beliefs(t.point.Multistate.Message)
}
