package fpca

import (
	"fmt"
	"math"
	"slices"

	"github.com/fixedpoints/fixedpoints/fpca/internal/extreme"
	"github.com/fixedpoints/fixedpoints/widgets"
)

func (e *ExtremeDensities) title() string {
	return fmt.Sprintf("Extreme densities of %s on large random %d-regular graphs", e.Rule.Short(), e.Settings.Degree)
}

// Cell returns the density for a table: to seven decimals or as far as it is
// known, and after ≤ or ≥ if it is a bound.
func (e Extreme) Cell() widgets.Cell {
	if e.Density == nil {
		return widgets.Cell{}
	}
	cell := widgets.Estimate(*e.Density, e.Err)
	if e.Err < 5e-8 {
		cell = cell.ShownAs(widgets.Number(*e.Density, 7).String())
	}
	if e.Bound {
		cell = cell.ShownAs(map[Goal]string{Largest: "≤ ", Smallest: "≥ "}[e.Goal] + cell.String())
	}
	return cell
}

// Table returns a row for the largest density, and one for the smallest.
func (e *ExtremeDensities) Table() *widgets.Table {
	t := &widgets.Table{Title: e.title(), Columns: []widgets.Column{
		{Key: "rule", DataOnly: true},
		{Key: "goal", Title: "Goal"},
		{Key: "density", Title: "Density"},
		{Key: "level", Title: "Level"},
		{Key: "bound", DataOnly: true},
		{Key: "stable_i", Title: "Stable I"},
		{Key: "stable_ii", Title: "Stable II"},
		{Key: "growth_i", DataOnly: true},
		{Key: "growth_ii", DataOnly: true},
		{Key: "y", Title: "y"},
		{Key: "rs_bound", Title: "RS bound"},
		{Key: "counting_bound", Title: "Counting bound"},
		{Key: "note", DataOnly: true},
	}}
	stability := func(stable *bool, growth *float64) widgets.Cell {
		if stable == nil {
			return widgets.Cell{}
		}
		cell := widgets.Bool(*stable)
		return cell.ShownAs(fmt.Sprintf("%s (%.3f)", cell, orNaN(growth)))
	}
	for _, row := range e.Rows {
		t.Add(ruleCell(e.Rule), widgets.Text(string(row.Goal)), row.Cell(), noteCell(row.Level), widgets.Bool(row.Bound),
			stability(row.StableI, row.GrowthI), stability(row.StableII, row.GrowthII),
			widgets.Number(orNaN(row.GrowthI), 3), widgets.Number(orNaN(row.GrowthII), 3), widgets.Number(orNaN(row.Y), 3),
			widgets.Number(orNaN(row.RSBound), 7), widgets.Number(orNaN(row.CountingBound), 4), noteCell(row.Note))
		if row.Note != "" {
			t.Notes = append(t.Notes, fmt.Sprintf("The %s: %s", row.Goal, row.Note))
		}
	}
	if len(e.Rows) == 2 && e.Rows[0].Note != "" && e.Rows[0].Note == e.Rows[1].Note {
		t.Notes = []string{e.Rows[0].Note}
	}
	for _, row := range e.Rows {
		// Where the error is above the tolerance, the row's own note says so.
		if n := len(row.Rounds); n >= 3 && row.Rounds[n-3].Messages < row.Rounds[n-1].Messages && row.Err < e.Settings.Tolerance {
			t.Notes = append(t.Notes, fmt.Sprintf("The %s does not depend on the clipping of rare messages: from %d to %d of them, it stays within %.0e.",
				row.Goal, row.Rounds[n-3].Messages, row.Rounds[n-1].Messages, row.Err))
		}
	}
	if slices.ContainsFunc(e.Rows, func(row Extreme) bool { return row.Y != nil }) {
		t.Notes = append(t.Notes, "In brackets is the growth of a perturbation in one step. Stability needs less than 1.")
	}
	return t
}

// Plot shows the RS entropy between the two extremes, and beside it how the
// complexity vanishes at each end that has one.
func (e *ExtremeDensities) Plot() *widgets.Chart {
	largest, smallest := e.Row(Largest), e.Row(Smallest)
	low, high := orNaN(smallest.CountingBound), orNaN(largest.CountingBound)
	if !(low < high) || e.Rule.Degree() < 2 || math.IsNaN(extreme.Entropy(e.Rule, (low+high)/2)) {
		return &widgets.Chart{Title: e.title(), Empty: "The rule's counts allow no range of densities."}
	}
	x, zero := widgets.Axis{Label: "Density ρ"}, []widgets.RefLine{{At: 0, Color: widgets.Grey}}
	entropy := func(from, to float64) widgets.Series {
		const points = 60
		s := widgets.Series{Name: "RS entropy", Color: widgets.Blue}
		for k := range points {
			density := max(low+1e-9, min(from+(to-from)*float64(k)/(points-1), high-1e-9))
			s.Add(density, extreme.Entropy(e.Rule, density))
		}
		return s
	}
	whole := &widgets.Chart{Title: "All densities", X: x, Y: widgets.Axis{Label: "Entropy"}, HLines: zero, Series: []widgets.Series{entropy(low, high)}}
	c := &widgets.Chart{Title: e.title(), Panels: []*widgets.Chart{whole}}
	for _, row := range []Extreme{smallest, largest} {
		if row.Density == nil {
			continue
		}
		mark := widgets.RefLine{At: *row.Density, Label: string(row.Goal), Color: widgets.Red}
		if whole.VLines = append(whole.VLines, mark); len(row.Curve) < 2 {
			continue
		}
		sigma := widgets.Series{Name: "Complexity Σ", Style: widgets.LinePoints, Color: widgets.Orange}
		for _, p := range row.Curve {
			sigma.Add(p.Density, p.Sigma)
		}
		from, to := sigma.X[0], orNaN(row.RSBound)
		c.Panels = append(c.Panels, &widgets.Chart{
			Title: "Near the " + string(row.Goal), X: x, Y: whole.Y, HLines: zero, VLines: []widgets.RefLine{mark},
			Series: []widgets.Series{entropy(from, to+(to-from)/8), sigma},
		})
	}
	return c
}

// Show displays the plot and the table.
func (e *ExtremeDensities) Show() { show(e) }

// String returns the table as text.
func (e *ExtremeDensities) String() string { return e.Table().String() }
