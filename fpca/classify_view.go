package fpca

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/fixedpoints/fixedpoints/fpca/rsb"
	"github.com/fixedpoints/fixedpoints/widgets"
)

// phases lists the phases in the order of a legend.
var phases = []Phase{RS, RSStar, D1RSB, S1RSB, UNSAT, Undecided, ""}

// Style returns the colour and the shape that mark the phase in tables and plots.
func (p Phase) Style() (widgets.Color, widgets.Shape) {
	switch p {
	case RS:
		return widgets.Blue, widgets.Circle
	case RSStar:
		return widgets.Green, widgets.Square
	case D1RSB:
		return widgets.Orange, widgets.Triangle
	case S1RSB:
		return widgets.Purple, widgets.Diamond
	case UNSAT:
		return widgets.Grey, widgets.Cross
	case Undecided:
		return widgets.Red, widgets.Star
	}
	return widgets.Sky, widgets.TriangleDown
}

// Cell returns the phase as a table shows it.
func (p Phase) Cell() widgets.Cell {
	if p == "" {
		return widgets.Cell{}
	}
	color, shape := p.Style()
	return widgets.Badge(string(p), color, shape)
}

// Table has a row for each rule, like the paper's Tables 2 and 3.
func (c *Classification) Table() *widgets.Table {
	hide := c.Settings.RSOnly
	t := &widgets.Table{Title: atMu("Solutions and phases", c.Settings.Mu), Columns: []widgets.Column{
		{Key: "rule"}, {Key: "solutions"}, {Key: "phase"},
		{Key: "phi_rs", Title: "φ_{RS}"}, {Key: "density", Title: "ρ"}, {Key: "entropy", Title: "s", DataOnly: c.Settings.Mu == 0},
		{Key: "rs_stable", Title: "RS stable"}, {Key: "rs_growth", DataOnly: true},
		{Key: "phi_int", Title: "φ_{int}", Err: true, DataOnly: hide}, {Key: "sigma", Title: "Σ", Err: true, DataOnly: hide},
		{Key: "frozen", Title: "frozen nodes", Err: true, DataOnly: hide}, {Key: "phi_s", Title: "φ_{s}", Err: true, DataOnly: hide},
		{Key: "frozen_messages", Err: true, DataOnly: true}, {Key: "softening", Err: true, DataOnly: true},
		{Key: "small_noise", DataOnly: true}, {Key: "type_ii", DataOnly: true}, {Key: "reason", DataOnly: true},
	}}
	t.Summary = []widgets.Field{{Key: "mu", Value: widgets.Number(c.Settings.Mu, 3)}}
	clustered := false
	for _, r := range c.Rows {
		point, clusters, noise, phiS := make([]widgets.Cell, 4), make([]widgets.Cell, 4), make([]widgets.Cell, 3), widgets.Cell{}
		if len(r.FixedPoints) > 0 {
			p := r.FixedPoints[0]
			point = []widgets.Cell{widgets.Number(p.Density, 3), widgets.Number(p.Entropy, 4), widgets.Bool(p.Stable), widgets.Number(p.Growth, 3)}
		}
		if k := r.Clusters; r.Clustered() {
			clustered = true
			clusters = []widgets.Cell{estimateCell(k.PhiInt, 4), estimateCell(k.Sigma, 4), estimateCell(k.FrozenNodes, 3), estimateCell(k.FrozenMessages, 3)}
			noise = []widgets.Cell{softeningCell(k), widgets.Text(string(k.SmallNoise.Outcome)), widgets.Text(string(k.TypeII.Outcome))}
			if !k.Precise {
				t.Notes = append(t.Notes, fmt.Sprintf("%s: φ_{int} is less precise than asked, which needs more generations or a larger population.", r.Rule.Short()))
			}
		}
		if r.Static != nil {
			phiS = estimateCell(r.Static.Phi, 4)
		}
		if r.Note != "" {
			t.Notes = append(t.Notes, fmt.Sprintf("%s: %s.", r.Rule.Short(), subscripted(r.Note)))
		}
		t.Add(ruleCell(r.Rule), widgets.Text(string(r.Solutions)), r.Phase.Cell(), widgets.Number(r.PhiRS(), 4),
			point[0], point[1], point[2], point[3], clusters[0], clusters[1], clusters[2], phiS, clusters[3],
			noise[0], noise[1], noise[2], noteCell(r.Note))
	}
	if clustered {
		t.Notes = append(t.Notes, "φ_{int}, Σ and the frozen share are at m = 1. A bracket holds the standard error of the last digit; a number without one is not sampled.")
	}
	return t
}

func softeningCell(c *rsb.Clusters) widgets.Cell {
	if c.Softening == nil {
		return widgets.Cell{}
	}
	return estimateCell(*c.Softening, 3)
}

// FixedPointTable has a row for each replica-symmetric fixed point of each rule.
func (c *Classification) FixedPointTable() *widgets.Table {
	t := &widgets.Table{Title: atMu("Replica-symmetric fixed points", c.Settings.Mu), Columns: []widgets.Column{
		{Key: "rule"}, {Key: "phi", Title: "φ"}, {Key: "density", Title: "ρ"}, {Key: "entropy", Title: "s"},
		{Key: "psi_00", Title: "ψ_{00}"}, {Key: "psi_01", Title: "ψ_{01}"}, {Key: "psi_10", Title: "ψ_{10}"}, {Key: "psi_11", Title: "ψ_{11}"},
		{Key: "growth", Title: "(d−1)λ^{2}"}, {Key: "stable"}, {Key: "reached", Title: "found by iteration"},
	}, Notes: []string{"A rule's first row has its largest φ, which is φ_{RS}. A fixed point is stable if (d−1)λ^{2} < 1."}}
	if rules := c.Rules(); slices.ContainsFunc(rules, Rule.Multistate) {
		t.Columns = append(t.Columns, widgets.Column{Key: "shares", Title: "shares of the states"})
		for a := range 4 {
			t.Columns[4+a].DataOnly = !slices.ContainsFunc(rules, func(r Rule) bool { return !r.Multistate() })
		}
	}
	for _, r := range c.Rows {
		if len(r.FixedPoints) == 0 {
			t.Add(ruleCell(r.Rule), widgets.Number(math.Inf(-1), 4))
		}
		for _, p := range r.FixedPoints {
			psi, shares := make([]widgets.Cell, 4), widgets.Cell{}
			if p.Multistate != nil {
				shares = widgets.Text(strings.Trim(fmt.Sprintf("%.3f", p.Multistate.Shares), "[]"))
			} else {
				for a := range psi {
					psi[a] = widgets.Number(p.Message[a/2][a%2], 3)
				}
			}
			t.Add([]widgets.Cell{ruleCell(r.Rule), widgets.Number(p.Phi, 4), widgets.Number(p.Density, 3), widgets.Number(p.Entropy, 4),
				psi[0], psi[1], psi[2], psi[3], widgets.Number(p.Growth, 3), widgets.Bool(p.Stable), widgets.Bool(p.Reached), shares}[:len(t.Columns)]...)
		}
	}
	return t
}

// NoiseTable shows, for each rule, how frozen its clusters are and what noise does to them.
func (c *Classification) NoiseTable() *widgets.Table {
	t := &widgets.Table{Title: atMu("Hard fields and noise", c.Settings.Mu), Columns: []widgets.Column{
		{Key: "rule"}, {Key: "phase"}, {Key: "frozen", Title: "frozen nodes", Err: true}, {Key: "frozen_messages", Title: "frozen messages", Err: true},
		{Key: "softening", Title: "Λ", Err: true}, {Key: "small_noise", Title: "small noise"}, {Key: "type_ii", Title: "type II"},
	}, Notes: []string{
		"Λ is the factor by which noise on the hard fields grows in one generation.",
		"The small-noise test blurs the starting hard fields, the type II test the converged population. Each returns to the hard-field solution, relaxes to the replica-symmetric one, or departs to a third.",
	}}
	outcome := func(run *rsb.Run) widgets.Cell {
		return widgets.Text(string(run.Outcome)).ShownAs(fmt.Sprintf("%s (noise %g)", run.Outcome, run.Noise))
	}
	for _, r := range c.Rows {
		cells := []widgets.Cell{ruleCell(r.Rule), r.Phase.Cell()}
		if k := r.Clusters; r.Clustered() {
			cells = append(cells, estimateCell(k.FrozenNodes, 3), estimateCell(k.FrozenMessages, 3), softeningCell(k), outcome(k.SmallNoise), outcome(k.TypeII))
		}
		t.Add(cells...)
	}
	return t
}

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
				series.Labels = append(series.Labels, r.Rule.Short())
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
			Title: fmt.Sprintf("%s (%s)", r.Rule.Short(), r.Phase),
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

// Show displays the plot and the table.
func (c *Classification) Show() { show(c) }

// String returns the table as text.
func (c *Classification) String() string { return c.Table().String() }
