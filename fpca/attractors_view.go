package fpca

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"

	"github.com/fixedpoints/fixedpoints/fpca/dynamics"
	"github.com/fixedpoints/fixedpoints/widgets"
)

// describeEnd names the attractors that count.
func (b *Basin) describeEnd() string {
	switch s := b.Settings; {
	case s.End == dynamics.Ones || s.End == dynamics.Zeros:
		return "all " + string(s.End)
	case s.End == dynamics.Rattling:
		return fmt.Sprintf("a rattling cycle of length %d", s.Period)
	case s.Period == 1:
		return "a fixed point"
	}
	return fmt.Sprintf("a cycle whose length divides %d", b.Settings.Period)
}

func (b *Basin) title() string {
	return fmt.Sprintf("Starts from which %s reaches %s within p = %d steps", b.Rule.Short(), b.describeEnd(), b.Settings.Transient)
}

// leastCell is null in JSON both if there is no such density and if that is unknown; least_density_converged tells which.
func (b *Basin) leastCell() widgets.Cell {
	switch {
	case !b.LeastConverged:
		return widgets.Cell{}.ShownAs("unknown")
	case b.LeastDensity == nil:
		return widgets.Cell{}.ShownAs("none")
	case b.LeastErr > 1e-6:
		return widgets.Number(*b.LeastDensity, 4)
	}
	return widgets.Number(*b.LeastDensity, 6)
}

// startEntropy returns s, which is −∞ where there are no starts and NaN where it is unknown.
func startEntropy(p dynamics.BasinPoint) float64 {
	if p.Converged && p.Entropy == nil {
		return math.Inf(-1)
	}
	return orNaN(p.Entropy)
}

// binaryEntropy returns H(ρ), the entropy of all starts of a density.
func binaryEntropy(density float64) float64 { return stat.Entropy([]float64{density, 1 - density}) }

func (b *Basin) notes(points []dynamics.BasinPoint) (notes []string) {
	for _, p := range points {
		if p.Converged {
			continue
		}
		if p.Density == nil {
			notes = append(notes, fmt.Sprintf("The largest entropy is unknown: %s.", p.Reason))
		} else {
			notes = append(notes, fmt.Sprintf("At the density %.6g, %s.", *p.Density, p.Reason))
		}
	}
	if !b.LeastConverged {
		notes = append(notes, "The least density is unknown, since the entropy did not converge near it.")
	}
	if b.Settings.End == dynamics.Rattling && b.Settings.Period == 1 {
		notes = append(notes, "No node changes in a cycle of length 1: choose a longer period.")
	}
	return notes
}

// Table returns one row for each density, or the one row of the largest entropy.
func (b *Basin) Table() *widgets.Table {
	t := &widgets.Table{
		Title: b.title(), Notes: b.notes(b.Rows),
		Columns: []widgets.Column{
			{Key: "density", Title: "Density ρ"},
			{Key: "entropy", Title: "Entropy s"},
			{Key: "entropy_all", Title: "Of all starts"},
			{Key: "density_end", Title: "Density at the end"},
			{Key: "converged", Title: "Converged"},
		},
		Summary: []widgets.Field{
			{Key: "least_density", Title: "Least density with such starts", Value: b.leastCell()},
			{Key: "least_density_err", Value: widgets.Significant(b.LeastErr, 2)},
			{Key: "least_density_converged", Value: widgets.Bool(b.LeastConverged)},
			{Key: "transient", Value: widgets.Int(b.Settings.Transient)},
			{Key: "period", Value: widgets.Int(b.Settings.Period)},
			{Key: "end", Value: widgets.Text(string(b.Settings.End))},
			{Key: "rule", Value: widgets.Code(string(b.Rule))},
		},
	}
	for _, row := range b.Rows {
		density := orNaN(row.Density)
		t.Add(widgets.Number(density, 6), widgets.Number(startEntropy(row), 6), widgets.Number(binaryEntropy(density), 6),
			widgets.Number(orNaN(row.DensityEnd), 6), widgets.Bool(row.Converged))
	}
	return t
}

// points returns the curve with the rows, by rising density.
func (b *Basin) points() []dynamics.BasinPoint {
	all := slices.DeleteFunc(slices.Concat(b.Curve, b.Rows), func(p dynamics.BasinPoint) bool { return p.Density == nil })
	slices.SortStableFunc(all, func(p, q dynamics.BasinPoint) int { return cmp.Compare(*p.Density, *q.Density) })
	return slices.CompactFunc(all, func(p, q dynamics.BasinPoint) bool { return *p.Density == *q.Density })
}

// Plot shows the entropy against the starting density, under that of all starts.
func (b *Basin) Plot() *widgets.Chart {
	chart := b.PlotBeside()
	if chart.Note = strings.Join(b.notes(b.points()), " "); chart.Empty != "" {
		return chart
	}
	if chart.Series[1].Name = "these starts"; b.LeastDensity != nil && *b.LeastDensity > 0 {
		chart.Marks = []widgets.Mark{{X: *b.LeastDensity, Label: "least density"}}
	}
	return chart
}

// PlotBeside shows the entropies of several basins, such as those of growing transients.
func (b *Basin) PlotBeside(others ...*Basin) *widgets.Chart {
	all := widgets.Series{Name: "all starts, H(ρ)", Style: widgets.Dashed, Color: widgets.Grey}
	for i := range 101 {
		all.Add(float64(i)/100, binaryEntropy(float64(i)/100))
	}
	chart := &widgets.Chart{
		Title: b.title(), Series: []widgets.Series{all}, HLines: []widgets.RefLine{{Color: widgets.Grey}},
		X: widgets.Axis{Label: "Density ρ of the start", Max: 1}, Y: widgets.Axis{Label: "Entropy s", Min: -0.2, Max: 0.75},
	}
	basins := slices.DeleteFunc(append([]*Basin{b}, others...), func(o *Basin) bool { return o == nil })
	oneRule := !slices.ContainsFunc(basins, func(o *Basin) bool { return o.Rule != b.Rule })
	oneEnd := !slices.ContainsFunc(basins, func(o *Basin) bool { return o.describeEnd() != b.describeEnd() })
	if len(basins) > 1 {
		if chart.Title = "Starts that reach an attractor within p steps"; oneRule && oneEnd {
			chart.Title = fmt.Sprintf("Starts from which %s reaches %s within p steps", b.Rule.Short(), b.describeEnd())
		}
	}
	drawn := false
	for k, o := range basins {
		curve := widgets.Series{Name: fmt.Sprintf("p = %d", o.Settings.Transient), Style: widgets.LinePoints, Color: widgets.Blue + widgets.Color(k)%(widgets.Grey-widgets.Blue)}
		if !oneEnd {
			curve.Name += fmt.Sprintf(", c = %d, %s", o.Settings.Period, o.Settings.End)
		}
		if !oneRule {
			curve.Name = o.Rule.Short() + ", " + curve.Name
		}
		top := math.Inf(-1)
		for _, p := range o.points() {
			if curve.Add(*p.Density, orNaN(p.Entropy)); p.Entropy != nil {
				top = max(top, *p.Entropy)
			}
		}
		if !math.IsInf(top, -1) {
			drawn, chart.Y.Min = true, min(chart.Y.Min, top-0.2)
		}
		chart.Series = append(chart.Series, curve)
	}
	if !drawn {
		return &widgets.Chart{Title: chart.Title, Empty: "No such start was found at any density."}
	}
	return chart
}

// Show displays the plot and the table.
func (b *Basin) Show() { show(b) }

// String returns the table as text.
func (b *Basin) String() string { return b.Table().String() }
