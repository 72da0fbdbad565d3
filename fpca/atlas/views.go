package atlas

import (
	"fmt"
	"maps"
	"slices"

	"github.com/fixedpoints/fixedpoints/fpca"
	"github.com/fixedpoints/fixedpoints/widgets"
)

// phases lists the phases from the fewest solutions to the most.
var phases = []fpca.Phase{fpca.UNSAT, "", fpca.S1RSB, fpca.D1RSB, fpca.RSStar, fpca.RS, fpca.Undecided}

func phaseName(p fpca.Phase) string {
	if p == "" {
		return "only homogeneous"
	}
	return string(p)
}

func phaseSeries(p fpca.Phase, style widgets.Style) widgets.Series {
	s := widgets.Series{Name: phaseName(p), Style: style}
	s.Color, s.Shape = p.Style()
	return s
}

func inPhase(c *fpca.Classification, p fpca.Phase) []fpca.ClassRow {
	return c.Where(func(r fpca.ClassRow) bool { return r.Phase == p }).Rows
}

// byDegree splits a classification, lowest degree first.
func byDegree(c *fpca.Classification) (degrees []int, parts map[int]*fpca.Classification) {
	parts = make(map[int]*fpca.Classification)
	for _, row := range c.Rows {
		if d := row.Rule.Degree(); parts[d] == nil {
			parts[d] = c.Where(func(r fpca.ClassRow) bool { return r.Rule.Degree() == d })
		}
	}
	return slices.Sorted(maps.Keys(parts)), parts
}

// Census counts the rules of each degree by phase.
func Census(c *fpca.Classification) *widgets.Table {
	t := &widgets.Table{Title: "Rules by degree and phase", Columns: []widgets.Column{{Key: "degree", Title: "d"}, {Key: "rules"}}}
	for _, p := range phases {
		t.Columns = append(t.Columns, widgets.Column{Key: phaseName(p)})
	}
	t.Columns = append(t.Columns, widgets.Column{Key: "rigid"})
	t.Notes = []string{"The rigid rules are among the d1RSB and s1RSB ones: their clusters have frozen nodes and withstand noise."}
	degrees, parts := byDegree(c)
	for _, d := range degrees {
		cells := []widgets.Cell{widgets.Int(d), widgets.Int(len(parts[d].Rows))}
		for _, p := range phases {
			cells = append(cells, widgets.Int(len(inPhase(parts[d], p))))
		}
		t.Add(append(cells, widgets.Int(len(parts[d].Where(fpca.ClassRow.Rigid).Rows)))...)
	}
	return t
}

// Shares draws, for each degree, the share of rules in each phase.
func Shares(c *fpca.Classification) *widgets.Chart {
	chart := &widgets.Chart{Title: "Phases by degree", Y: widgets.Axis{Label: "share of the rules", Max: 1}}
	degrees, parts := byDegree(c)
	for _, d := range degrees {
		chart.X.Categories = append(chart.X.Categories, fmt.Sprint("d = ", d))
	}
	for _, p := range phases {
		if len(inPhase(c, p)) == 0 {
			continue
		}
		s := phaseSeries(p, widgets.StackedBars)
		for _, d := range degrees {
			n := len(inPhase(parts[d], p))
			s.Y = append(s.Y, float64(n)/float64(len(parts[d].Rows)))
			s.Labels = append(s.Labels, fmt.Sprintf("%d of %d rules", n, len(parts[d].Rows)))
		}
		chart.Series = append(chart.Series, s)
	}
	return chart
}

// Map draws the rules of one degree, and their mirrors, as tiles that show the
// phase. A rule is its column's label followed by its row's. Degrees above 5
// have too many rules to draw.
func Map(c *fpca.Classification, degree int) *widgets.Chart {
	chart := &widgets.Chart{
		Title: fmt.Sprintf("The phase of every rule of degree %d", degree),
		Empty: "There are no rules of this degree, or it is not from 1 to 5.",
	}
	if degree < 1 || degree > 5 {
		return chart
	}
	split := (degree + 2) / 2
	chart.X = widgets.Axis{Label: "first symbols", Categories: words(split)}
	chart.Y = widgets.Axis{Label: "last symbols", Categories: words(degree + 1 - split)}
	chart.Height = 200 + 14*len(chart.Y.Categories)
	for _, p := range phases {
		s := phaseSeries(p, widgets.Tiles)
		for _, row := range inPhase(c, p) {
			if row.Rule.Degree() != degree {
				continue
			}
			for _, r := range slices.Compact([]fpca.Rule{row.Rule, row.Rule.Mirror()}) {
				s.Add(float64(slices.Index(chart.X.Categories, string(r[:split]))), float64(slices.Index(chart.Y.Categories, string(r[split:]))))
				s.Labels = append(s.Labels, string(r))
			}
		}
		if s.Y != nil {
			chart.Series = append(chart.Series, s)
		}
	}
	return chart
}

// words returns all strings of n symbols, with the strictest symbol first.
func words(n int) (all []string) {
	if n == 0 {
		return []string{""}
	}
	for _, word := range words(n - 1) {
		all = append(all, word+"-", word+"0", word+"1", word+"+")
	}
	return all
}

// Margins places each rule that has hard fields by their stability and by its
// share of frozen nodes. Those near Λ = 1 are the close calls.
func Margins(c *fpca.Classification) *widgets.Chart {
	chart := &widgets.Chart{
		Title:  "How firmly clusters are frozen",
		X:      widgets.Axis{Label: "growth Λ of noise on the hard fields"},
		Y:      widgets.Axis{Label: "share of frozen nodes"},
		VLines: []widgets.RefLine{{At: 1}},
		Empty:  "None of these rules has solutions with hard fields.",
	}
	for _, p := range phases {
		s := phaseSeries(p, widgets.Points)
		for _, row := range inPhase(c, p) {
			if k := row.Clusters; p != fpca.UNSAT && row.Clustered() && k.Softening != nil {
				s.Add(k.Softening.Value, k.FrozenNodes.Value)
				s.XErr, s.YErr = append(s.XErr, k.Softening.Err), append(s.YErr, k.FrozenNodes.Err)
				s.Labels = append(s.Labels, string(row.Rule))
			}
		}
		if s.Y != nil {
			chart.Series = append(chart.Series, s)
		}
	}
	return chart
}
