package fpca

import (
	"cmp"
	"fmt"

	"github.com/fixedpoints/fixedpoints/fpca/rsb"
	"github.com/fixedpoints/fixedpoints/widgets"
)

// Plot places each rule by its density and free entropy, marked with its phase.
func (c *Classification) Plot() *widgets.Chart {
	chart := &widgets.Chart{
		Title: atMu("Rules by density and free entropy", c.Settings.Mu),
		X:     widgets.Axis{Label: "density ρ"}, Y: widgets.Axis{Label: "φ_{RS}"},
		Empty: "None of these rules has a fixed point: a locally contradictory rule has φ = −∞.",
	}
	drawn := 0
	for _, phase := range phases {
		series := widgets.Series{Name: cmp.Or(string(phase), "only homogeneous"), Style: widgets.Points}
		if phase == "" && c.Settings.RSOnly {
			series.Name = "satisfiable"
		}
		series.Color, series.Shape = phase.Style()
		for _, r := range c.Rows {
			if r.Phase == phase && len(r.FixedPoints) > 0 {
				series.Add(r.FixedPoints[0].Density, r.PhiRS())
				series.Labels = append(series.Labels, string(r.Rule))
			}
		}
		if drawn += len(series.Y); len(series.Y) > 0 {
			chart.Series = append(chart.Series, series)
		}
	}
	if drawn > 0 && drawn < len(c.Rows) {
		chart.Note = fmt.Sprintf("Left out, at φ = −∞: %d of the %d rules.", len(c.Rows)-drawn, len(c.Rows))
	}
	return chart
}

// OverlapPlot shows, for the first six rules, how much the leaves of a tree tell
// of its root as the tree deepens: from hard fields, and with noise.
func (c *Classification) OverlapPlot() *widgets.Chart {
	const mostPanels = 6
	chart := &widgets.Chart{
		Title: atMu("What the leaves tell of the root", c.Settings.Mu),
		Note:  "The overlap is 1 if the root's edge is known and 0 if nothing is. A line ends once its outcome is clear.",
		Empty: "No population was run for these rules.",
	}
	for _, r := range c.Rows {
		if r.Clusters == nil || len(r.Clusters.HardFields.Overlaps) == 0 || len(chart.Panels) == mostPanels {
			continue
		}
		panel := &widgets.Chart{
			Title: fmt.Sprintf("%s (%s)", r.Rule, r.Phase),
			X:     widgets.Axis{Label: "generation", Log: true}, Y: widgets.Axis{Label: "overlap", Min: 0, Max: 1},
		}
		add := func(run *rsb.Run, series widgets.Series) {
			if run == nil {
				return
			}
			for i, generation := range run.Generations {
				series.Add(float64(generation), run.Overlaps[i])
			}
			panel.Series = append(panel.Series, series)
		}
		add(&r.Clusters.HardFields, widgets.Series{Name: "hard fields", Color: widgets.Blue})
		add(r.Clusters.SmallNoise, widgets.Series{Name: "small noise", Color: widgets.Orange, Style: widgets.Dashed})
		add(r.Clusters.TypeII, widgets.Series{Name: "type II", Color: widgets.Green, Style: widgets.Points, Shape: widgets.Cross})
		chart.Panels = append(chart.Panels, panel)
	}
	return chart
}
