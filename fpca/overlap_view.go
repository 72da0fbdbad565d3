package fpca

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/fixedpoints/fixedpoints/fpca/rs"
	"github.com/fixedpoints/fixedpoints/widgets"
)

func (c *OverlapCurve) title() string {
	title := "Pairs of solutions of " + c.Rule.Short()
	if c.Density == nil {
		return title
	}
	return atMu(fmt.Sprintf("%s with density %s", title, widgets.Significant(*c.Density, 4)), c.Settings.Mu)
}

// gapCell is null in JSON both if there is no gap and if that is unknown; gap_converged tells which.
func (c *OverlapCurve) gapCell() widgets.Cell {
	switch {
	case !c.Converged:
		return widgets.Cell{}.ShownAs("unknown")
	case c.Note != "":
		return widgets.Cell{}.ShownAs("does not apply")
	case c.Gap == nil:
		return widgets.Cell{}.ShownAs("none")
	}
	return widgets.Interval(c.Gap[0], c.Gap[1], 5)
}

// pairEntropy returns s₂, which is −∞ where there are no pairs and NaN where it is unknown.
func pairEntropy(p rs.PairPoint) float64 {
	if p.Converged && p.Entropy == nil {
		return math.Inf(-1)
	}
	return orNaN(p.Entropy)
}

func (c *OverlapCurve) notes() (notes []string) {
	for _, clause := range []string{c.Reason, c.Note} {
		if clause != "" {
			notes = append(notes, strings.ToUpper(clause[:1])+clause[1:]+".")
		}
	}
	for _, gap := range c.Gaps {
		if c.Gap != nil && gap != *c.Gap {
			notes = append(notes, fmt.Sprintf("There is a narrower gap too, from %s.", widgets.Interval(gap[0], gap[1], 5)))
		}
	}
	for _, row := range c.Rows {
		if !row.Converged {
			notes = append(notes, fmt.Sprintf("At the distance %g, %s.", row.Distance, row.Reason))
		}
	}
	if single := orNaN(c.Single); single >= 0 && slices.ContainsFunc(c.Rows, func(p rs.PairPoint) bool { return pairEntropy(p) > 2*single+1e-5 }) {
		notes = append(notes, "Where s_{2} is above twice the entropy of the solutions, rare graphs hold most pairs, and a typical one has fewer.")
	}
	return notes
}

// Table returns one row for each distance.
func (c *OverlapCurve) Table() *widgets.Table {
	lowest := cmp.Or(c.Lowest, &rs.PairPoint{Distance: math.NaN()})
	t := &widgets.Table{
		Title: c.title(), Notes: c.notes(),
		Columns: []widgets.Column{
			{Key: "distance", Title: "Distance"},
			{Key: "entropy", Title: "s_{2}"},
			{Key: "cavity", Title: "By messages"},
			{Key: "annealed", Title: "By frequencies"},
			{Key: "converged", Title: "Converged"},
			{Key: "guided", DataOnly: true},
		},
		Summary: []widgets.Field{
			{Key: "gap", Title: "Gap", Value: c.gapCell()},
			{Key: "gap_converged", Value: widgets.Bool(c.Converged)},
			{Key: "single_entropy", Title: "Entropy of the solutions", Value: widgets.Number(orNaN(c.Single), 6)},
			{Key: "typical_distance", Title: "Typical distance", Value: widgets.Number(orNaN(c.Typical), 5)},
			{Key: "lowest_entropy", Title: "Least s_{2} up to there", Value: widgets.Number(orNaN(lowest.Entropy), 6)},
			{Key: "lowest_distance", Value: widgets.Number(lowest.Distance, 5)},
			{Key: "density", Value: widgets.Number(orNaN(c.Density), 5)},
			{Key: "rule", Value: widgets.Code(string(c.Rule))},
		},
	}
	var counted []string
	for _, row := range c.Rows {
		t.Add(widgets.Significant(row.Distance, 6), widgets.Number(pairEntropy(row), 6), widgets.Number(orNaN(row.Cavity), 6),
			widgets.Number(orNaN(row.Annealed), 6), widgets.Bool(row.Converged), widgets.Bool(row.Guided))
		if len(c.Pairs) > 0 {
			k, last := int(math.Round(row.Distance*float64(c.Settings.Nodes))), &t.Rows[len(t.Rows)-1]
			mean, _ := c.meanPairs(k)
			*last = append(*last, widgets.Int(k), estimateCell(mean, 1))
			counted = []string{fmt.Sprintf("Pairs is the mean of the exact counts on %d random graphs of %d nodes, at the nearest whole distance.", len(c.Pairs), c.Settings.Nodes)}
		}
	}
	if counted != nil {
		t.Columns = append(t.Columns, widgets.Column{Key: "differing", Title: "Nodes apart"}, widgets.Column{Key: "pairs", Title: "Pairs", Err: true})
		t.Notes = append(t.Notes, counted...)
	}
	return t
}

// chart draws s₂ less an offset, with the gap and the typical distance.
func (c *OverlapCurve) chart(name string, offset float64) *widgets.Chart {
	chart := &widgets.Chart{
		Title: c.title(), Note: strings.Join(append([]string{fmt.Sprintf("Gap: %s.", c.gapCell())}, c.notes()...), " "),
		X: widgets.Axis{Label: "Distance x"}, Y: widgets.Axis{Label: name}, HLines: []widgets.RefLine{{Color: widgets.Grey}},
	}
	curve := widgets.Series{Name: name, Style: widgets.Line, Color: widgets.Blue}
	for _, row := range slices.SortedFunc(slices.Values(c.Rows), func(a, b rs.PairPoint) int { return cmp.Compare(a.Distance, b.Distance) }) {
		curve.Add(row.Distance, orNaN(row.Entropy)-offset)
	}
	if !slices.ContainsFunc(curve.Y, func(y float64) bool { return !math.IsNaN(y) }) {
		return &widgets.Chart{Title: chart.Title, Empty: "There is no entropy to draw at these distances. " + chart.Note}
	}
	if len(c.Settings.Distances) > 0 {
		curve.Style = widgets.LinePoints
	} else {
		chart.X.Max = c.worthDrawing()
	}
	chart.Series = []widgets.Series{curve}
	for _, gap := range c.Gaps {
		chart.Series = append(chart.Series, widgets.Series{Name: "gap", Style: widgets.LinePoints, Color: widgets.Red, X: gap[:], Y: []float64{-offset, -offset}})
	}
	if typical := orNaN(c.Typical); typical > 0 {
		chart.VLines = []widgets.RefLine{{At: typical, Color: widgets.Grey}}
		chart.Note += " The upright line is the typical distance."
	}
	return chart
}

// worthDrawing returns the distance beyond which s₂ is so far below zero that it would flatten the rest.
func (c *OverlapCurve) worthDrawing() (furthest float64) {
	if c.Lowest == nil {
		return 1
	}
	floor := 1.5*min(orNaN(c.Lowest.Entropy), 0) - 0.02
	for _, row := range c.Rows {
		if orNaN(row.Entropy) > floor {
			furthest = max(furthest, row.Distance)
		}
	}
	return min(math.Ceil(10*furthest)/10, 1)
}

// Plot shows the entropy of pairs against their distance, and any exact counts on small graphs.
func (c *OverlapCurve) Plot() *widgets.Chart {
	chart := c.chart("Entropy of pairs s_{2}", 0)
	if len(c.Pairs) == 0 || chart.Empty != "" {
		return chart
	}
	n := float64(c.Settings.Nodes)
	points := widgets.Series{Name: fmt.Sprintf("counted, N = %d", c.Settings.Nodes), Style: widgets.Points, Color: widgets.Orange}
	for k := range c.Pairs[0] {
		if mean, graphs := c.meanPairs(k); graphs > 0 {
			points.Add(float64(k)/n, math.Log(mean.Value)/n)
			points.YErr = append(points.YErr, mean.Err/mean.Value/n)
			points.Labels = append(points.Labels, fmt.Sprintf("%d of %d graphs have such a pair", graphs, len(c.Pairs)))
		}
	}
	chart.Series = append(chart.Series, points)
	chart.Note += fmt.Sprintf(" A point is (1/N) ln of the mean count on %d graphs; a distance that none of them has is left out.", len(c.Pairs))
	return chart
}

// PlotBeside shows the local entropy around real solutions beside its annealed
// counterpart, which is s₂ less the entropy of the solutions.
func (c *OverlapCurve) PlotBeside(profiles ...*EntropyProfile) *widgets.Chart {
	chart := c.chart("annealed, s_{2}(x) − s_{2}(0)", orNaN(c.Single))
	if chart.Empty != "" {
		return chart
	}
	chart.Title, chart.Y.Label = "Solutions around a solution of "+c.Rule.Short(), "Entropy"
	chart.Series, chart.Note = chart.Series[:1], "The line is the mean around a typical solution, and the points are around one that was found."
	for _, p := range profiles {
		local := widgets.Series{Name: fmt.Sprintf("local entropy, N = %d", p.Nodes), Style: widgets.Points, Color: widgets.Orange}
		for _, row := range p.Rows {
			local.Add(row.Distance, orNaN(row.Entropy))
		}
		chart.Series = append(chart.Series, local)
	}
	return chart
}

// Show displays the plot and the table.
func (c *OverlapCurve) Show() { show(c) }

// String returns the table as text.
func (c *OverlapCurve) String() string { return c.Table().String() }
