package fpca

import (
	"cmp"
	"context"

	"gonum.org/v1/gonum/floats"

	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
	"github.com/fixedpoints/fixedpoints/fpca/internal/job"
	"github.com/fixedpoints/fixedpoints/fpca/internal/parallel"
	"github.com/fixedpoints/fixedpoints/fpca/rs"
)

// EntropyCurveSettings holds the parameters of EntropyCurve. The zero value works.
type EntropyCurveSettings struct {
	From   float64 `json:"from"`             // The first μ. If it and To are zero, μ runs from −6 to 6.
	To     float64 `json:"to"`               // The last μ.
	Points int     `json:"points"`           // If zero, 61.
	Degree int     `json:"degree,omitempty"` // For a named problem; if zero, 3. A rule has its own.
}

// DensityProfile is the result of EntropyCurve.
type DensityProfile struct {
	Rule     Rule                 `json:"rule"`
	Settings EntropyCurveSettings `json:"settings"`
	Rows     []DensityRow         `json:"rows"`
}

// DensityRow holds the replica-symmetric fixed points at one μ, the dominant one first.
type DensityRow struct {
	Mu          float64         `json:"mu"`
	FixedPoints []rs.FixedPoint `json:"fixed_points"`
}

var entropyCurveCall = newCall(job.Kind{Name: "entropy-curve", Version: 1, Label: "Following fixed points"}, planEntropyCurve, collectEntropyCurve)

// EntropyCurve follows a rule's replica-symmetric fixed points as μ varies,
// which gives the entropy s of its solutions against their density ρ. The rule
// may also be a problem's name.
func EntropyCurve(ctx context.Context, r Rule, s EntropyCurveSettings) (*DensityProfile, error) {
	return entropyCurveCall.run(ctx, r, s, true)
}

// planEntropyCurve makes the whole curve one unit, which is too quick to be worth storing.
func planEntropyCurve(r *Rule, s *EntropyCurveSettings) (_ []job.Unit[[]DensityRow], err error) {
	if *r, err = anyRegularRule(*r, s.Degree); err != nil {
		return nil, err
	}
	if s.From == 0 && s.To == 0 {
		s.From, s.To = -6, 6
	}
	s.Points = cmp.Or(s.Points, 61)
	compute := func(ctx context.Context, _ *job.Task) ([]DensityRow, error) {
		mus := floats.Span(make([]float64, s.Points), s.From, s.To)
		mus[s.Points-1] = s.To // Rounding must not carry it out of range.
		rows := make([]DensityRow, s.Points)
		return rows, parallel.For(ctx, s.Points, func(_ context.Context, i int) (err error) {
			rows[i].Mu = mus[i]
			_, rows[i].FixedPoints, err = fixedPoints(*r, mus[i], rs.DefaultIteration())
			return err
		})
	}
	return []job.Unit[[]DensityRow]{{Compute: compute}}, cmp.Or(input.Mu(s.From), input.Mu(s.To), input.Count("the number of points", s.Points, 2, 10_000))
}

func collectEntropyCurve(r Rule, s EntropyCurveSettings, curves [][]DensityRow) (*DensityProfile, error) {
	return &DensityProfile{Rule: r, Settings: s, Rows: curves[0]}, nil
}
