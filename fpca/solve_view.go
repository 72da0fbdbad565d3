package fpca

import (
	"fmt"
	"slices"

	"github.com/fixedpoints/fixedpoints/widgets"
)

func (s *Solving) title() string {
	in := instances{given: s.Settings.Graph, nodes: s.Settings.Nodes, degree: s.Settings.Degree, count: len(s.Rows)}
	return fmt.Sprintf("Solving %s on %s", s.Rule.Short(), in.describe())
}

// Table returns one row for each graph.
func (s *Solving) Table() *widgets.Table {
	rate := s.Rate()
	linear := slices.ContainsFunc(s.Rows, func(row SolveRow) bool { return row.Field != 0 })
	t := &widgets.Table{
		Title: s.title(),
		Columns: []widgets.Column{
			{Key: "rule", DataOnly: true},
			{Key: "graph", Title: "Graph"},
			{Key: "solved", Title: "Solved"},
			{Key: "impossible", DataOnly: true},
			{Key: "violated", Title: "Fewest violated"},
			{Key: "method", Title: "Method"},
			{Key: "sweeps", Title: "Sweeps", DataOnly: s.Settings.Method == Elimination},
			{Key: "field", Title: "Field", DataOnly: !linear},
			{Key: "free", Title: "Free unknowns", DataOnly: !linear},
			{Key: "frozen", Title: "Frozen"},
		},
		Summary: []widgets.Field{
			{Key: "rate", Title: "Rate of success", Value: widgets.Estimate(rate.Value, rate.Err).ShownAs(fmt.Sprintf("%d of %d", s.Solved(), len(s.Rows)))},
			{Key: "nodes", Value: widgets.Int(s.Settings.Nodes)},
			{Key: "seed", Value: widgets.Decimal(fmt.Sprint(s.Settings.Seed))},
		},
	}
	t.Columns = append(t.Columns, solutionColumns...)
	for _, row := range s.Rows {
		solved, field := widgets.Bool(row.Solved), widgets.Cell{}
		if row.Impossible {
			solved = solved.ShownAs("none exists")
		}
		if row.Field != 0 {
			field = widgets.Int(row.Field).ShownAs(fmt.Sprintf("GF(%d)", row.Field))
		}
		t.Add(ruleCell(s.Rule), widgets.Int(row.Graph), solved, widgets.Bool(row.Impossible), optionalInt(row.Violated),
			widgets.Text(string(row.Method)), widgets.Number(row.Sweeps, 0), field, optionalInt(row.Free), widgets.Number(orNaN(row.Frozen), 3))
		addSolution(t, s.Rule, s.Settings.Graph, row.States)
		if note := row.note(); note != "" && !slices.Contains(t.Notes, note) {
			t.Notes = append(t.Notes, note)
		}
	}
	return t
}

// note says what a reader might otherwise misread in a row.
func (row SolveRow) note() string {
	switch {
	case row.Stricter:
		return "The rule is not linear, but a stricter one is. Where that has no solution, the rule itself still may."
	case row.Solved && row.Method == Homogeneous:
		return "All nodes of a homogeneous solution are in one state. To look for another, choose the method steering."
	case row.Solved:
		return ""
	case row.Free != nil && row.Impossible:
		return "Where free unknowns are counted but none exists, the equations can be solved in the field, but not with 0s and 1s alone."
	case row.Free != nil:
		return "The equations have too many solutions in the field to try them all for one made of 0s and 1s, so elimination does not decide."
	case row.Impossible && row.Method != Elimination:
		return "That none exists is the SAT solver's word: its proof was not checked."
	case !row.Impossible:
		return "A search that finds no solution does not show that there is none."
	}
	return ""
}

// Plot shows the history of Steering on the first graph where that did best, or
// else how the search ended on the graphs.
func (s *Solving) Plot() *widgets.Chart {
	if i := slices.IndexFunc(s.Rows, func(row SolveRow) bool { return len(row.Course) > 1 }); i >= 0 {
		return s.Rows[i].steeringPlot(s.Rule.Short())
	}
	c := &widgets.Chart{Title: s.title(), Y: widgets.Axis{Label: "Graphs"}, Height: 240}
	var counts []float64
	for _, row := range s.Rows {
		end := "not solved"
		if row.Solved {
			end = "solved by " + string(row.Method)
		} else if row.Impossible {
			end = "none exists"
		}
		if !slices.Contains(c.X.Categories, end) {
			c.X.Categories, counts = append(c.X.Categories, end), append(counts, 0)
		}
		counts[slices.Index(c.X.Categories, end)]++
	}
	c.Series = []widgets.Series{{Style: widgets.Bars, Y: counts}}
	return c
}

func (row SolveRow) steeringPlot(r string) *widgets.Chart {
	var variance, pi widgets.Series
	for _, b := range row.Course {
		variance.Add(float64(b.Iteration), b.Variance())
		pi.Add(float64(b.Iteration), b.Pi)
	}
	x := widgets.Axis{Label: "Iteration"}
	return &widgets.Chart{Title: fmt.Sprintf("Steering %s on graph %d", r, row.Graph), Panels: []*widgets.Chart{
		{Title: "The variance follows its schedule", X: x, Y: widgets.Axis{Label: "relative variance D"}, Series: []widgets.Series{variance}},
		{Title: "The bias that holds it there", X: x, Y: widgets.Axis{Label: "π (½ is no bias)"}, Series: []widgets.Series{pi}},
	}}
}

// Show displays the plot and the table.
func (s *Solving) Show() { show(s) }

// String returns the table as text.
func (s *Solving) String() string { return s.Table().String() }
