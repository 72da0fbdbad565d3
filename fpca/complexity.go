package fpca

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
	"github.com/fixedpoints/fixedpoints/fpca/internal/job"
	"github.com/fixedpoints/fixedpoints/fpca/rs"
	"github.com/fixedpoints/fixedpoints/fpca/rsb"
)

// complexityVersion is raised whenever the same settings come to give another curve.
const complexityVersion = 2

// ComplexitySettings holds the parameters of Complexity. The zero value works.
type ComplexitySettings struct {
	Scale  Scale `json:"scale"`
	Degree int   `json:"degree,omitempty"` // For a named problem; if zero, 3. A rule has its own.

	Mu float64 `json:"mu"` // The chemical potential μ: an occupied node weighs e^μ.

	// Parisi lists the values of the Parisi parameter m, each in [0, 2]. If it is empty,
	// there are Points of them from 1 down to 0, and more near 0 if the zero of Σ lies there.
	Parisi []float64 `json:"parisi"`
	Points int       `json:"points"` // If zero, 11 at Quick and 30 at Paper.

	// Population is M, the number of messages. They form eight independent populations,
	// whose scatter gives the error bars. If zero, each point takes as many as the
	// precision needs. The paper has 10⁷.
	Population  int      `json:"population"`
	Damping     *float64 `json:"damping"`     // ε, the share of members that a step keeps; if nil, 0.8, or 1 − 1/d above degree 5.
	Samples     int      `json:"samples"`     // K, for each generation of 1/(1−ε) steps; if zero, 0.4 M.
	Generations int      `json:"generations"` // The most at each m and size; if zero, 600.
	Noise       float64  `json:"noise"`       // The share of the replica-symmetric message in the starting hard fields.

	// Precision is the error of Σ to aim for. If zero, it is 0.0005 at Quick and
	// 0.00005 at Paper, or 0.002 and 0.0003 for more states, times |μ| if that is above 1.
	Precision float64 `json:"precision"`

	Seed    uint64 `json:"seed"`
	NoCache bool   `json:"-"`
}

// resolve fills in the defaults for a rule and checks the settings.
func (s ComplexitySettings) resolve(r Rule) (_ ComplexitySettings, err error) {
	if s.Scale, err = s.Scale.resolve(); err != nil {
		return s, err
	}
	s.Parisi = slices.Clone(s.Parisi)
	s.Points = cmp.Or(s.Points, byScale(s.Scale, 11, 30))
	s.Damping = orDefault(s.Damping, defaultDamping(r.Degree()))
	s.Generations = cmp.Or(s.Generations, 600)
	if r.Multistate() {
		s.Precision = cmp.Or(s.Precision, byScale(s.Scale, 2e-3, 3e-4)*max(1, math.Abs(s.Mu)))
	}
	s.Precision = cmp.Or(s.Precision, byScale(s.Scale, 5e-4, 5e-5)*max(1, math.Abs(s.Mu)))
	return s, cmp.Or(input.Mu(s.Mu), s.curve().Check())
}

func (s ComplexitySettings) curve() rsb.CurveSettings {
	return rsb.CurveSettings{
		Parisi: s.Parisi, Points: s.Points, Population: s.Population, Damping: *s.Damping, Samples: s.Samples,
		Generations: s.Generations, Precision: s.Precision, Noise: s.Noise, Seed: s.Seed,
	}
}

// ComplexityCurve is the result of Complexity.
type ComplexityCurve struct {
	Rule     Rule               `json:"rule"`
	Settings ComplexitySettings `json:"settings"`

	// FixedPoint is the dominant replica-symmetric one, or nil if there is none.
	FixedPoint *rs.FixedPoint `json:"fixed_point"`
	Rows       []rsb.Point    `json:"rows"` // By descending m.

	// Static holds φ_s and its density. If it is nil, Note says why.
	Static *rsb.Static `json:"static"`
	Note   string      `json:"note,omitempty"`
}

var complexityCall = newCall(job.Kind{Name: "complexity", Version: complexityVersion, Label: "Population dynamics", Serial: true}, planComplexity, collectComplexity)

// Complexity counts a rule's clusters by their size, with the paper's population
// dynamics: the curve Σ(φ_int) of its Figure 2, and the zero φ_s of that curve.
// The rule may also be a problem's name.
func Complexity(ctx context.Context, r Rule, s ComplexitySettings) (*ComplexityCurve, error) {
	return complexityCall.runLive(ctx, r, s, s.NoCache)
}

// planComplexity makes the whole curve one unit, since its grid may refine itself.
// Each point is stored as it is finished.
func planComplexity(r *Rule, s *ComplexitySettings) (_ []job.Unit[ComplexityCurve], err error) {
	if *r, err = anyRegularRule(*r, s.Degree); err != nil {
		return nil, err
	}
	if *s, err = s.resolve(*r); err != nil {
		return nil, err
	}
	compute := func(ctx context.Context, t *job.Task) (c ComplexityCurve, err error) {
		model, points, err := fixedPoints(*r, s.Mu, dampedIteration(r.Degree()))
		if err != nil || len(points) == 0 {
			return ComplexityCurve{Note: "the rule is locally contradictory, so it has no clusters"}, err
		}
		settings := s.curve()
		settings.Progress = t.Progress
		c.FixedPoint = &points[0]
		settings.Keep = func(m float64, solve func() (rsb.Point, error)) (rsb.Point, error) {
			alone := *s // A point does not depend on the others, so every curve shares it.
			alone.Parisi, alone.Points, alone.Scale, alone.Degree = nil, 0, "", 0
			p, err := job.Keep(t, []any{*r, m, alone}, solve)
			if err == nil {
				c.Rows = append(slices.Clip(c.Rows), p)
				t.Draft(c)
			}
			return p, err
		}
		if c.Rows, err = rsb.Curve(ctx, model, points[0], settings); err != nil {
			return c, err
		}
		c.Static, c.Note = rsb.StaticOf(model, points[0], c.Rows)
		return c, nil
	}
	return []job.Unit[ComplexityCurve]{{Inputs: []any{*r, *s}, Compute: compute}}, nil
}

func collectComplexity(r Rule, s ComplexitySettings, curves []ComplexityCurve) (*ComplexityCurve, error) {
	c := curves[0]
	c.Rule, c.Settings = r, s
	return &c, nil
}
