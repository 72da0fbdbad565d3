package fpca

import (
	"cmp"
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
	"github.com/fixedpoints/fixedpoints/fpca/internal/parallel"
	"github.com/fixedpoints/fixedpoints/fpca/rs"
	"github.com/fixedpoints/fixedpoints/fpca/rule"
	"github.com/fixedpoints/fixedpoints/widgets"
)

// EntropyCurveSettings holds the parameters of EntropyCurve. The zero value works.
type EntropyCurveSettings struct {
	From   float64 `json:"from"`   // The first μ. If it and To are zero, μ runs from −6 to 6.
	To     float64 `json:"to"`     // The last μ.
	Points int     `json:"points"` // If zero, 61.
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

// EntropyCurve follows a rule's replica-symmetric fixed points as μ varies,
// which gives the entropy s of its solutions against their density ρ.
func EntropyCurve(ctx context.Context, r Rule, s EntropyCurveSettings) (*DensityProfile, error) {
	r, err := rule.Parse(string(r))
	if err != nil {
		return nil, err
	}
	if s.From == 0 && s.To == 0 {
		s.From, s.To = -6, 6
	}
	s.Points = cmp.Or(s.Points, 61)
	if err := cmp.Or(input.Mu(s.From), input.Mu(s.To), input.Count("the number of points", s.Points, 2, 10_000)); err != nil {
		return nil, err
	}
	mus := floats.Span(make([]float64, s.Points), s.From, s.To)
	mus[s.Points-1] = s.To // Rounding must not carry it out of range.
	profile := &DensityProfile{Rule: r, Settings: s, Rows: make([]DensityRow, s.Points)}
	err = parallel.For(ctx, s.Points, func(_ context.Context, i int) (err error) {
		profile.Rows[i].Mu = mus[i]
		_, profile.Rows[i].FixedPoints, err = fixedPoints(r, mus[i], rs.DefaultIteration())
		return err
	})
	if err != nil {
		return nil, err
	}
	return profile, nil
}

// Table has the dominant fixed point at each μ.
func (p *DensityProfile) Table() *widgets.Table {
	t := &widgets.Table{Title: "Entropy and density of " + string(p.Rule), Columns: []widgets.Column{
		{Key: "mu", Title: "μ"}, {Key: "phi_rs", Title: "φ_{RS}"}, {Key: "density", Title: "ρ"}, {Key: "entropy", Title: "s"}, {Key: "rs_stable", Title: "RS stable"},
	}}
	for _, row := range p.Rows {
		cells := []widgets.Cell{widgets.Number(row.Mu, 2), widgets.Number(ClassRow{FixedPoints: row.FixedPoints}.PhiRS(), 4)}
		if len(row.FixedPoints) > 0 {
			f := row.FixedPoints[0]
			cells = append(cells, widgets.Number(f.Density, 4), widgets.Number(f.Entropy, 4), widgets.Bool(f.Stable))
		}
		t.Add(cells...)
	}
	return t
}

// Plot draws s against ρ for every fixed point.
func (p *DensityProfile) Plot() *widgets.Chart {
	stable := widgets.Series{Name: "stable", Style: widgets.Points, Color: widgets.Blue, Shape: widgets.Circle}
	unstable := widgets.Series{Name: "unstable", Style: widgets.Points, Color: widgets.Orange, Shape: widgets.Triangle}
	lesser := widgets.Series{Name: "not dominant at its μ", Style: widgets.Points, Color: widgets.Grey, Shape: widgets.Cross}
	for _, row := range p.Rows {
		for i, f := range row.FixedPoints {
			series := &lesser
			if i == 0 && f.Stable {
				series = &stable
			} else if i == 0 {
				series = &unstable
			}
			series.Add(f.Density, f.Entropy)
			series.Labels = append(series.Labels, "μ = "+widgets.Number(row.Mu, 2).String())
		}
	}
	return &widgets.Chart{
		Title: "Entropy against density for " + string(p.Rule), Empty: "The rule is locally contradictory, so it has no fixed point.",
		X: widgets.Axis{Label: "density ρ"}, Y: widgets.Axis{Label: "entropy s"}, HLines: []widgets.RefLine{{At: 0}},
		Series: slices.DeleteFunc([]widgets.Series{lesser, stable, unstable}, func(s widgets.Series) bool { return len(s.Y) == 0 }),
	}
}

// Show displays the plot.
func (p *DensityProfile) Show() { p.Plot().Show() }

// String returns the table as text.
func (p *DensityProfile) String() string { return p.Table().String() }
