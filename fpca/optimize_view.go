package fpca

import (
	"fmt"
	"slices"

	"github.com/fixedpoints/fixedpoints/fpca/internal/layout"
	"github.com/fixedpoints/fixedpoints/widgets"
)

func (o *Optimization) title() string {
	in := instances{given: o.Settings.Graph, nodes: o.Settings.Nodes, degree: o.Settings.Degree, count: len(o.Rows)}
	return fmt.Sprintf("The %s solution of %s on %s", o.Settings.Goal, o.Rule.Short(), in.describe())
}

// Table returns one row for each graph.
func (o *Optimization) Table() *widgets.Table {
	t := &widgets.Table{
		Title: o.title(),
		Columns: []widgets.Column{
			{Key: "rule", DataOnly: true},
			{Key: "goal", DataOnly: true},
			{Key: "graph", Title: "Graph", DataOnly: o.Settings.Graphs == 1},
			{Key: "solved", Title: "Solved"},
			{Key: "impossible", DataOnly: true},
			{Key: "interrupted", DataOnly: true},
			{Key: "optimal", Title: "Optimal"},
			{Key: "density", Title: "Density"},
			{Key: "greedy", Title: "Greedy"},
			{Key: "bound", Title: "Bound"},
			{Key: "method", Title: "Found by"},
			{Key: "sweeps", Title: "Sweeps"},
			{Key: "size", Title: "Size"},
			{Key: "occupied", DataOnly: true},
		},
		Summary: []widgets.Field{
			{Key: "nodes", Value: widgets.Int(o.Settings.Nodes)},
			{Key: "seed", Value: widgets.Decimal(fmt.Sprint(o.Settings.Seed))},
		},
	}
	var densities []float64
	for _, row := range o.Rows {
		solved, optimal, density, method := widgets.Bool(row.Solved), widgets.Bool(row.Optimal).ShownAs(""), widgets.Cell{}, widgets.Cell{}
		if row.Impossible {
			solved = solved.ShownAs("none exists")
		}
		if row.Size != nil && len(row.History) > 0 {
			densities = append(densities, float64(*row.Size)/float64(o.Settings.Nodes))
			optimal = optimal.ShownAs(map[bool]string{true: "proved", false: "not proved"}[row.Optimal])
			density, method = widgets.Number(densities[len(densities)-1], 4), widgets.Text(row.History[len(row.History)-1].Method)
		}
		t.Add(ruleCell(o.Rule), widgets.Text(string(o.Settings.Goal)), widgets.Int(row.Graph), solved, widgets.Bool(row.Impossible), widgets.Bool(row.Interrupted),
			optimal, density, optionalInt(row.Greedy), optionalInt(row.Bound), method, widgets.Number(row.Sweeps, 0))
		addSolution(t, o.Rule, o.Settings.Graph, row.States)
		if note := row.note(o.Settings.Nodes); note != "" && !slices.Contains(t.Notes, note) {
			t.Notes = append(t.Notes, note)
		}
	}
	if len(densities) > 1 {
		t.Summary = append(t.Summary, widgets.Field{Key: "mean_density", Title: "Mean density", Value: meanCell(densities, 4)})
	}
	if len(o.Rows) < o.Settings.Graphs {
		t.Notes = append(t.Notes, fmt.Sprintf("Only %d of the %d graphs were searched.", len(o.Rows), o.Settings.Graphs))
	}
	return t
}

// note says what a reader might otherwise misread in a row.
func (row OptimizationRow) note(nodes int) string {
	switch {
	case row.Optimal || row.Impossible:
		return ""
	case row.Interrupted:
		return "The search was interrupted: this is the best that it had found."
	case row.Size != nil && (*row.Size == 0 || *row.Size == nodes):
		return "Only a solution with all nodes alike was found. Others may not exist, or be hard to find: Extremes says which on random graphs."
	case row.Solved:
		return "The optimum lies between the size and the bound, which may be far from tight. More sweeps may find a better solution."
	}
	return "A search that finds no solution does not show that there is none."
}

// Plot draws the solution on one small graph, and otherwise how the size improved.
func (o *Optimization) Plot() *widgets.Chart {
	if len(o.Rows) == 1 && o.Settings.Nodes <= layout.MaxNodes {
		if solution, err := o.Solution(); err == nil {
			c := solution.Plot()
			c.Title = o.title()
			return c
		}
	}
	return o.historyPlot()
}

// historyPlot shows the best size so far as a staircase, with a point for each improvement.
func (o *Optimization) historyPlot() *widgets.Chart {
	c := &widgets.Chart{Title: o.title(), X: widgets.Axis{Label: "Sweeps"}, Y: widgets.Axis{Label: "Occupied nodes"}, Empty: "No solution was found."}
	var points []widgets.Series
	for _, row := range o.Rows {
		stairs := widgets.Series{Color: widgets.Grey}
		for k, step := range row.History {
			until := max(row.Sweeps, step.Sweep)
			if k+1 < len(row.History) {
				until = row.History[k+1].Sweep
			}
			stairs.Add(step.Sweep, float64(step.Size))
			stairs.Add(until, float64(step.Size))
			i := slices.IndexFunc(points, func(s widgets.Series) bool { return s.Name == step.Method })
			if i < 0 {
				i, points = len(points), append(points, widgets.Series{Name: step.Method, Style: widgets.Points})
			}
			points[i].Add(step.Sweep, float64(step.Size))
		}
		if len(row.History) > 0 {
			c.Series = append(c.Series, stairs)
		}
	}
	c.Series = append(c.Series, points...)
	return c
}

// Show displays the plot and the table.
func (o *Optimization) Show() { show(o) }

// String returns the table as text.
func (o *Optimization) String() string { return o.Table().String() }
