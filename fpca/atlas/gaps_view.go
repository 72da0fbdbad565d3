package atlas

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/fixedpoints/fixedpoints/widgets"
)

func (r GapRow) searched() bool { return r.Search != nil }

// methods names the methods that settled some graph.
func (r GapRow) methods() string {
	var methods []string
	for _, row := range r.Search.Rows {
		if (row.Solved || row.Impossible) && !slices.Contains(methods, string(row.Method)) {
			methods = append(methods, string(row.Method))
		}
	}
	return strings.Join(methods, ", ")
}

// violated returns the least share of violated nodes that the search saw.
func (r GapRow) violated() float64 {
	least := math.Inf(1)
	for _, row := range r.Search.Rows {
		if row.Solved || row.Impossible {
			return 0
		} else if row.Violated != nil {
			least = min(least, float64(*row.Violated)/float64(r.Search.Settings.Nodes))
		}
	}
	return least
}

// Table returns one row for each rule.
func (s *GapSurvey) Table() *widgets.Table {
	t := &widgets.Table{Title: "Freezing, the overlap gap and Solve", Columns: []widgets.Column{
		{Key: "rule", Title: "Rule"}, {Key: "phase", Title: "Phase"}, {Key: "phi_rs", Title: "φ_{RS}"}, {Key: "rigid", Title: "Frozen"},
		{Key: "gap", Title: "Gap"}, {Key: "lowest_entropy", Title: "Least s_{2}"},
		{Key: "resists", Title: "Resists"}, {Key: "violated", Title: "Share violated"}, {Key: "method", Title: "Settled by"},
	}}
	for _, r := range s.Rows {
		var gap, lowest widgets.Cell
		if r.HasGap() {
			gap = widgets.Interval(r.Overlap.Gap[0], r.Overlap.Gap[1], 3)
		}
		if r.Overlap.Lowest != nil {
			lowest = widgets.Number(*r.Overlap.Lowest.Entropy, 4)
		}
		cells := []widgets.Cell{widgets.Code(string(r.Rule)), r.Phase.Cell(), widgets.Number(r.PhiRS(), 4), widgets.Bool(r.Rigid()), gap, lowest}
		if r.searched() {
			cells = append(cells, widgets.Bool(r.Resists()), widgets.Number(r.violated(), 4), widgets.Text(r.methods()))
		}
		t.Add(cells...)
	}
	return t
}

// Census counts the rules that Solve was tried on, by degree, freezing and gap.
func (s *GapSurvey) Census() *widgets.Table {
	t := &widgets.Table{
		Title: "Rules by freezing and gap",
		Columns: []widgets.Column{
			{Key: "degree", Title: "d"}, {Key: "rigid", Title: "Frozen"}, {Key: "gap", Title: "Gap"},
			{Key: "rules", Title: "Rules"}, {Key: "settled", Title: "Settled"}, {Key: "resist", Title: "Resist"},
		},
		Notes: []string{"These are the rules with solutions, none of which is homogeneous. Settled means that Solve found a solution, or proved that the graph has none."},
	}
	for rest := s.Where(GapRow.searched); len(rest.Rows) > 0; {
		degree := rest.Rows[0].Rule.Degree()
		for class := range 4 {
			rigid, gap := class >= 2, class%2 == 1
			part := rest.Where(func(r GapRow) bool { return r.Rule.Degree() == degree && r.Rigid() == rigid && r.HasGap() == gap })
			if n, resist := len(part.Rows), len(part.Where(GapRow.Resists).Rows); n > 0 {
				t.Add(widgets.Int(degree), widgets.Bool(rigid), widgets.Bool(gap), widgets.Int(n), widgets.Int(n-resist), widgets.Int(resist))
			}
		}
		rest = rest.Where(func(r GapRow) bool { return r.Rule.Degree() != degree })
	}
	return t
}

// Predictions scores freezing, a dip and a gap as predictions that a rule resists.
func (s *GapSurvey) Predictions() *widgets.Table {
	tried := s.Where(GapRow.searched)
	t := &widgets.Table{Title: fmt.Sprintf("What predicts resistance, on %d rules", len(tried.Rows)), Columns: []widgets.Column{
		{Key: "sign", Title: "Sign"}, {Key: "hits", Title: "With it, resist"}, {Key: "false_alarms", Title: "With it, settled"},
		{Key: "misses", Title: "Without it, resist"}, {Key: "errors", Title: "Wrong in all"},
	}}
	for _, sign := range []struct {
		name string
		has  func(GapRow) bool
	}{{"frozen clusters", GapRow.Rigid}, {"a dip of s₂ below s₂(0)", GapRow.Dips}, {"an overlap gap", GapRow.HasGap}} {
		count := func(has, resists bool) int {
			return len(tried.Where(func(r GapRow) bool { return sign.has(r) == has && r.Resists() == resists }).Rows)
		}
		alarms, misses := count(true, false), count(false, true)
		t.Add(widgets.Text(sign.name), widgets.Int(count(true, true)), widgets.Int(alarms), widgets.Int(misses), widgets.Int(alarms+misses))
	}
	return t
}

// Plot places each frozen rule that Solve was tried on by its least s₂ and by what the search left violated.
func (s *GapSurvey) Plot() *widgets.Chart {
	chart := &widgets.Chart{
		Title:  "The frozen rules: how near a gap, and how far from solved",
		X:      widgets.Axis{Label: "least s_{2} up to the typical distance"},
		Y:      widgets.Axis{Label: "share of nodes left violated"},
		VLines: []widgets.RefLine{{Label: "a gap lies to the left"}},
		Empty:  "Solve was tried on no frozen rule among these.",
	}
	settled := widgets.Series{Name: "settled", Style: widgets.Points, Color: widgets.Blue}
	resists := widgets.Series{Name: "resists", Style: widgets.Points, Color: widgets.Red, Shape: widgets.Cross}
	for _, r := range s.Where(GapRow.searched).Where(GapRow.Rigid).Rows {
		series := &settled
		if r.Resists() {
			series = &resists
		}
		if r.Overlap.Lowest != nil {
			series.Add(*r.Overlap.Lowest.Entropy, r.violated())
			series.Labels = append(series.Labels, string(r.Rule))
		}
	}
	chart.Series = slices.DeleteFunc([]widgets.Series{settled, resists}, func(s widgets.Series) bool { return s.Y == nil })
	return chart
}

// Show displays the plot and the table.
func (s *GapSurvey) Show() {
	s.Plot().Show()
	s.Table().Show()
}

// String returns the table as text.
func (s *GapSurvey) String() string { return s.Table().String() }
