package rsb

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
	"github.com/fixedpoints/fixedpoints/fpca/rs"
)

// MaxParisi is the largest Parisi parameter.
const MaxParisi = 2

// CurveSettings sets the population dynamics along m.
type CurveSettings struct {
	// Parisi lists the values of m. If it is empty, there are Points of them,
	// evenly from 1 down to 0, and more near 0 if Σ is still negative there.
	// Zero Points means 11.
	Parisi []float64
	Points int

	// UntilStatic stops once Σ has passed through zero, which is all that φ_s needs.
	UntilStatic bool

	// Population is the number M of messages. They form eight independent
	// populations, whose scatter gives the error bars. Zero means 2¹⁸.
	Population int

	// Damping is the share ε of members that a step leaves alone. Zero is no damping.
	Damping float64

	// Samples is the number K of stars that are sampled in each generation, a
	// generation being 1/(1−ε) steps. Zero means M/8.
	Samples int

	// Generations bounds the run at each m. Zero means 300.
	Generations int

	// Precision is the standard error of Σ at which sampling stops. Zero means 0.0005.
	Precision float64

	// Noise is the share of ψ̄ that is mixed into the starting hard fields.
	Noise float64

	Seed uint64

	// Progress, if not nil, is called after each point.
	Progress func(done, total int)
}

func (s CurveSettings) withDefaults() CurveSettings {
	s.Points = cmp.Or(s.Points, 11)
	s.Population = cmp.Or(s.Population, 1<<18)
	s.Samples = cmp.Or(s.Samples, s.Population/8)
	s.Generations = cmp.Or(s.Generations, 300)
	s.Precision = cmp.Or(s.Precision, 5e-4)
	return s
}

// Check returns an error if a setting is out of range.
func (s CurveSettings) Check() error {
	const maxPoints = 1000
	s = s.withDefaults()
	for _, m := range s.Parisi {
		if err := input.Range("the Parisi parameter m", m, 0, MaxParisi); err != nil {
			return err
		}
	}
	return cmp.Or(
		input.Memory(80*float64(s.Population), fmt.Sprintf("a population of %d", s.Population), "choose a smaller one"),
		input.Count("the population M", s.Population, replicas*batch, math.MaxInt32),
		input.Count("the number of points", max(len(s.Parisi), 2), 2, maxPoints),
		input.Count("the number of points", s.Points, 2, maxPoints),
		input.Count("the number of samples K", s.Samples, 1, math.MaxInt32),
		input.Count("the number of generations", s.Generations, firstCheck, math.MaxInt32),
		input.Damping(s.Damping),
		input.Range("the precision", s.Precision, 0, 1),
		input.Range("the noise", s.Noise, 0, 1),
	)
}

// bins is prime, so that common values such as ½ and ⅓ lie inside a bin.
const bins = 41

// Point is the 1RSB solution at one Parisi parameter.
type Point struct {
	M       float64  `json:"m"`
	Psi     Estimate `json:"psi"`     // The replicated free entropy Ψ.
	PhiInt  Estimate `json:"phi_int"` // φ_int = ∂Ψ/∂m
	Sigma   Estimate `json:"sigma"`   // Σ = Ψ − m φ_int
	Density Estimate `json:"density"`
	Frozen  Estimate `json:"frozen"` // The share of frozen nodes.

	// Clustered is false if the population shrank to one replica-symmetric message.
	Clustered bool `json:"clustered"`

	// Doubt says what did not converge. Unless it is empty, the numbers are no answer.
	Doubt       string `json:"doubt,omitempty"`
	Precise     bool   `json:"precise"` // The error of Σ is as small as was asked.
	Generations int    `json:"generations"`

	// Histograms[2s_i+s_j] holds the share of members with ψ(s_i,s_j) in each of
	// the equal bins that divide [0, 1].
	Histograms [4][]float64 `json:"histograms"`

	// Replicas holds what each independent population gave.
	Replicas []Reading `json:"replicas"`
}

// Reading is one population's average over time.
type Reading struct {
	Psi     float64 `json:"psi"`
	PhiInt  float64 `json:"phi_int"`
	Density float64 `json:"density"`
	Frozen  float64 `json:"frozen"`
}

// Curve solves the 1RSB equation for each m, in descending order. It starts
// from hard fields around the given fixed point, and then carries the populations
// from one m to the next for as long as they stay clustered.
func Curve(ctx context.Context, model *rs.Model, point rs.FixedPoint, s CurveSettings) ([]Point, error) {
	if err := s.Check(); err != nil {
		return nil, err
	}
	s = s.withDefaults()
	grid := slices.Compact(slices.Sorted(slices.Values(s.Parisi)))
	if len(grid) == 0 {
		for i := range s.Points {
			grid = append(grid, float64(i)/float64(s.Points-1))
		}
	}
	e, branch := newEnsemble(model, model, point, s), point
	var points []Point
	for len(grid) > 0 {
		var m float64
		m, grid = grid[len(grid)-1], grid[:len(grid)-1]
		guide, moved, err := followBranch(model, &branch, m)
		if err != nil {
			return nil, err
		}
		if moved {
			e = newEnsemble(model, guide, branch, s)
		}
		p, err := e.solve(ctx, m)
		if err != nil {
			return nil, err
		}
		points = append(points, p)
		searching := seeksZero(points)
		if s.UntilStatic && !searching && (len(points) > 1 || p.Doubt != "") {
			break
		}
		// At large μ the zero of Σ lies at small m, so the steps shrink with m until it is found.
		const shrink, least = 0.7, 0.02
		if len(s.Parisi) == 0 && len(grid) > 0 && searching && shrink*m > max(1.1*grid[len(grid)-1], least) {
			grid = append(grid, shrink*m)
		}
		if s.Progress != nil {
			s.Progress(len(points), len(points)+len(grid))
		}
	}
	return points, nil
}

// seeksZero reports whether the zero of Σ may lie below the last point: Σ is
// negative there, or has just stopped being so without turning positive.
func seeksZero(points []Point) bool {
	sign := func(i int) int { return points[i].Sigma.signAt(significance / 2) }
	last := len(points) - 1
	return points[last].Doubt == "" && (sign(last) < 0 || sign(last) == 0 && last > 0 && sign(last-1) < 0)
}

// followBranch moves branch to the leading mixed fixed point at the chemical
// potential mμ, which is what frozen clusters feel. It reports whether a
// population could not follow: the point is on another branch, or has an edge
// state that the old one lacks and that no update could bring back.
func followBranch(model *rs.Model, branch *rs.FixedPoint, m float64) (guide *rs.Model, moved bool, err error) {
	if model.Mu() == 0 || branch.Homogeneous {
		return model, false, nil
	}
	if guide, err = rs.NewModel(model.Rule(), max(-input.MaxMu, min(m*model.Mu(), input.MaxMu))); err != nil {
		return nil, false, err
	}
	points, err := guide.FixedPoints(rs.Iteration{})
	points = slices.DeleteFunc(points, func(p rs.FixedPoint) bool { return p.Homogeneous })
	if len(points) == 0 {
		return guide, false, err
	}
	old, leader := *branch, points[0]
	moved = slices.ContainsFunc(points, func(p rs.FixedPoint) bool {
		return p.Stable && math.Abs(p.Density-old.Density) < math.Abs(leader.Density-old.Density)/2
	})
	for a := range 4 {
		moved = moved || old.Message[a/2][a%2] == 0 && leader.Message[a/2][a%2] > 0
	}
	*branch = leader
	return guide, moved, nil
}
