package fpca

import (
	"fmt"

	"github.com/fixedpoints/fixedpoints/widgets"
)

func (s *Search) title() string {
	in := instances{given: s.Settings.Graph, nodes: s.Settings.Nodes, degree: s.Settings.Degree, count: len(s.Rows)}
	return fmt.Sprintf("Reinforcement for %s on %s", s.Rule.Short(), in.describe())
}

// Table returns one row for each graph.
func (s *Search) Table() *widgets.Table {
	rate := s.Rate()
	t := &widgets.Table{
		Title: s.title(),
		Columns: []widgets.Column{
			{Key: "rule", DataOnly: true},
			{Key: "graph", Title: "Graph"},
			{Key: "solved", Title: "Solved"},
			{Key: "violated", Title: "Fewest violated"},
			{Key: "pi", Title: "π"},
			{Key: "tries", Title: "Tries"},
			{Key: "iterations", Title: "Iterations"},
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
		t.Add(ruleCell(s.Rule), widgets.Int(row.Graph), widgets.Bool(row.Solved), widgets.Int(row.Violated),
			widgets.Number(row.Pi, 3), widgets.Int(len(row.Tries)), widgets.Int(row.Iterations), widgets.Number(orNaN(row.Frozen), 3))
		addSolution(t, s.Rule, s.Settings.Graph, row.States)
	}
	return t
}

// Plot shows how each try ended, and the history of the best, for the first few
// graphs. Its logarithmic axes add one to the violated nodes, so a solution is at 1.
func (s *Search) Plot() *widgets.Chart {
	const mostGraphs = 6
	violated := widgets.Axis{Label: "1 + violated nodes", Log: true}
	tries := &widgets.Chart{Title: "The best of each try", X: widgets.Axis{Label: "π"}, Y: violated}
	traces := &widgets.Chart{Title: "The best try over time", X: widgets.Axis{Label: "1 + iteration", Log: true}, Y: violated}
	for _, row := range s.Rows[:min(len(s.Rows), mostGraphs)] {
		name := fmt.Sprint("graph ", row.Graph)
		ends, trace := widgets.Series{Name: name, Style: widgets.Points}, widgets.Series{Name: name}
		for _, try := range row.Tries {
			ends.Add(try.Pi, float64(1+try.Violated))
			ends.Labels = append(ends.Labels, fmt.Sprintf("%s after %d iterations", try.Stop, try.Iterations))
		}
		for _, p := range row.Trace {
			trace.Add(float64(1+p.Iteration), float64(1+p.Violated))
		}
		if len(row.Trace) == 1 {
			trace.Style = widgets.Points
		}
		tries.Series, traces.Series = append(tries.Series, ends), append(traces.Series, trace)
	}
	c := &widgets.Chart{Title: s.title(), Panels: []*widgets.Chart{tries, traces}}
	if len(s.Rows) > mostGraphs {
		c.Note = fmt.Sprintf("The first %d graphs are shown.", mostGraphs)
	}
	return c
}

// Show displays the plot and the table.
func (s *Search) Show() { show(s) }

// String returns the table as text.
func (s *Search) String() string { return s.Table().String() }

const hardnessTitle = "Rate of success of reinforcement"

// Table returns one row for each rule.
func (h *Hardness) Table() *widgets.Table {
	t := &widgets.Table{
		Title: hardnessTitle,
		Columns: []widgets.Column{
			{Key: "rule", Title: "Rule"},
			{Key: "nodes", Title: "N"},
			{Key: "graphs", Title: "Graphs"},
			{Key: "solved", Title: "Solved"},
			{Key: "rate", Title: "Rate", Err: true},
			{Key: "violated", Title: "Left violated", Err: true},
			{Key: "frozen", Title: "Frozen", Err: true},
		},
		Notes: []string{"Left violated is the mean over the unsolved graphs, and Frozen the mean share of frozen nodes over the solutions."},
	}
	for _, s := range h.Searches {
		var violated, frozen []float64
		for _, row := range s.Rows {
			if row.Solved {
				frozen = append(frozen, orNaN(row.Frozen))
			} else {
				violated = append(violated, float64(row.Violated))
			}
		}
		rate := s.Rate()
		t.Add(ruleCell(s.Rule), widgets.Int(s.Settings.Nodes), widgets.Int(len(s.Rows)), widgets.Int(s.Solved()),
			widgets.Estimate(rate.Value, rate.Err), meanCell(violated, 0), meanCell(frozen, 3))
	}
	return t
}

// Plot shows the rate of success of each rule.
func (h *Hardness) Plot() *widgets.Chart {
	c := &widgets.Chart{Title: hardnessTitle, X: widgets.Axis{Label: "Rule"}, Y: widgets.Axis{Label: "Share of graphs solved"}}
	rates := widgets.Series{Style: widgets.Points}
	for _, s := range h.Searches {
		rate := s.Rate()
		c.X.Categories = append(c.X.Categories, s.Rule.Short())
		rates.Y, rates.YErr = append(rates.Y, rate.Value), append(rates.YErr, rate.Err)
		rates.Labels = append(rates.Labels, fmt.Sprintf("%d of %d graphs of %d nodes", s.Solved(), len(s.Rows), s.Settings.Nodes))
	}
	c.Series = []widgets.Series{rates}
	return c
}

// Show displays the plot and the table.
func (h *Hardness) Show() { show(h) }

// String returns the table as text.
func (h *Hardness) String() string { return h.Table().String() }
