package rsb

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
	"github.com/fixedpoints/fixedpoints/fpca/internal/seed"
	"github.com/fixedpoints/fixedpoints/fpca/rs"
)

// TypicalSettings sets the solution at m = 1.
type TypicalSettings struct {
	// Population is the number of messages, a quarter for each planted edge
	// state. If that does not converge, Typical tries once more with four times as
	// many. Zero means 2¹⁴.
	Population int

	// Generations bounds each run of a population. Zero means 4000.
	Generations int

	// Precision is the standard error at which sampling φ_int stops. Zero means 0.0002.
	Precision float64

	// Noise is the probability with which the two noise tests redraw a message.
	// Nil asks for the limit of small noise.
	Noise *float64

	Seed uint64
}

// minGenerations is the shortest run that can tell a fall from noise.
const minGenerations = 64

// Check returns an error if a setting is out of range.
func (s TypicalSettings) Check() error {
	s = s.withDefaults()
	return cmp.Or(
		input.Memory(s.Bytes(), fmt.Sprintf("a population of %d", s.Population), "choose a smaller one"),
		input.Count("the population M", s.Population, 1<<10, 1<<27),
		input.Count("the number of generations", s.Generations, minGenerations, math.MaxInt32),
		input.Range("the precision", s.Precision, 0, 1),
		input.Range("the noise", *cmp.Or(s.Noise, new(float64)), 0, 1),
	)
}

// Bytes returns the most memory that Typical needs.
func (s TypicalSettings) Bytes() float64 {
	const perMember, retry = 250, 4
	return perMember * retry * float64(s.withDefaults().Population)
}

func (s TypicalSettings) withDefaults() TypicalSettings {
	s.Population = cmp.Or(s.Population, 1<<14)
	s.Generations = cmp.Or(s.Generations, 4000)
	s.Precision = cmp.Or(s.Precision, 2e-4)
	return s
}

// Outcome says where a noisy population ends.
type Outcome string

// The outcomes of the noise tests.
const (
	Returns Outcome = "returns" // At the solution that hard fields give.
	Relaxes Outcome = "relaxes" // At the replica-symmetric solution: the clusters are fake.
	Departs Outcome = "departs" // At a third solution, which is not frozen.
)

// Clusters describes the clusters of typical solutions.
type Clusters struct {
	// Found is false if hard fields relax to the replica-symmetric solution.
	// Then only HardFields and Doubt are set.
	Found bool `json:"found"`

	// The solution that hard fields give, or the one that noise leads to if it Departs.
	PhiInt         Estimate `json:"phi_int"`
	Sigma          Estimate `json:"sigma"`           // Σ = φ_RS − φ_int
	FrozenNodes    Estimate `json:"frozen_nodes"`    // The share of nodes with one state throughout a cluster.
	FrozenMessages Estimate `json:"frozen_messages"` // The share of messages that fix their sender's state.

	// Softening is the factor Λ by which noise on the hard fields grows in a
	// generation, or nil if there are none. Below 1 they are stable.
	Softening *Estimate `json:"softening"`

	HardFields Run  `json:"hard_fields"`
	SmallNoise *Run `json:"small_noise"` // From hard fields with noise.
	TypeII     *Run `json:"type_ii"`     // From the converged population with noise.

	// Doubt is the reason why it did not converge. Unless it is empty, the rest is no answer.
	Doubt string `json:"doubt,omitempty"`

	// Precise is false if the generations ran out before φ_int had the precision asked for.
	Precise bool `json:"precise"`
}

// Converged reports whether the fields are an answer.
func (c Clusters) Converged() bool { return c.Doubt == "" }

// notConverged is the error of a computation that ran but settled nothing.
type notConverged string

func (reason notConverged) Error() string { return string(reason) }

// Typical solves the 1RSB equation at m = 1 around a fixed point of the model,
// from hard fields, and tests the solution against noise.
func Typical(ctx context.Context, model *rs.Model, point rs.FixedPoint, s TypicalSettings) (Clusters, error) {
	if err := s.Check(); err != nil {
		return Clusters{}, err
	}
	if point.Homogeneous {
		return Clusters{Precise: true}, nil
	}
	a := analysis{TypicalSettings: s.withDefaults(), tree: newTree(model, point), rng: seed.Rand(s.Seed, "typical", model.Rule())}
	if err := a.checkMemory(4*a.Population, typicalBytes); err != nil {
		return Clusters{}, err
	}
	a.exactFreezing()
	var unsettled notConverged
	c, err := a.run(ctx)
	if errors.As(err, &unsettled) || err == nil && a.lingered(c) {
		a.Population *= 4
		c, err = a.run(ctx)
	}
	if errors.As(err, &unsettled) {
		c.Doubt, err = string(unsettled), nil
	}
	return c, err
}

type analysis struct {
	TypicalSettings
	*tree
	rng *rand.Rand
}

// reconstruction is a population at m = 1, for two states or for more.
type reconstruction interface {
	step()
	history() series // The overlap in each generation so far.
	relaxed() bool
	blurred(noise float64, rng *rand.Rand) reconstruction
	freezing(least float64) freezing
	observe() starMeans // Samples as many stars as one generation is worth.
	sizeBias() float64  // Bounds what the finite size adds to φ_int.
	walkers(many bool) climber
}

func (a *analysis) hardFields() reconstruction {
	if a.multistate != nil {
		return newMultistatePlanted(a.tree, a.Population, a.rng)
	}
	return newPlanted(a.tree, a.Population/4, a.rng)
}

func (a *analysis) run(ctx context.Context) (c Clusters, err error) {
	p := a.hardFields()
	if c.HardFields, err = a.fromHardFields(ctx, p); err != nil || c.HardFields.Outcome == Relaxes {
		c.Precise = true
		return c, err
	}
	c.Found = true
	target := goal{overlap: p.history().lateHalf(), hard: p.freezing(0).hard}
	if target.hard > 0 {
		growth, err := a.softening(ctx, p, a.Generations/4)
		if err != nil {
			return c, err
		}
		c.Softening, target.softening = &growth, growth.minus(Estimate{Value: 1}).Sign()
	}
	if c.SmallNoise, _, err = a.noiseTest(ctx, a.hardFields(), target); err != nil {
		return c, err
	}
	var noisy reconstruction
	if c.TypeII, noisy, err = a.noiseTest(ctx, p, target); err != nil {
		return c, err
	}
	if a.Noise == nil && (c.SmallNoise.Outcome == Relaxes) != (c.TypeII.Outcome == Relaxes) {
		return c, notConverged("only one of the two noise tests relaxes")
	}
	frozen := a.exact
	if c.TypeII.Outcome == Departs {
		p, frozen = noisy, &freezing{}
	}
	return c, a.measure(ctx, p, frozen, &c)
}
