package fpca

import (
	"slices"

	"github.com/fixedpoints/fixedpoints/widgets"
)

// Table has the dominant fixed point at each μ.
func (p *DensityProfile) Table() *widgets.Table {
	t := &widgets.Table{Title: "Entropy and density of " + p.Rule.Short(), Columns: []widgets.Column{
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
		Title: "Entropy against density for " + p.Rule.Short(), Empty: "The rule is locally contradictory, so it has no fixed point.",
		X: widgets.Axis{Label: "density ρ"}, Y: widgets.Axis{Label: "entropy s"}, HLines: []widgets.RefLine{{At: 0}},
		Series: slices.DeleteFunc([]widgets.Series{lesser, stable, unstable}, func(s widgets.Series) bool { return len(s.Y) == 0 }),
	}
}

// Show displays the plot and the table.
func (p *DensityProfile) Show() { show(p) }

// String returns the table as text.
func (p *DensityProfile) String() string { return p.Table().String() }
