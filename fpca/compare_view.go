package fpca

import (
	"fmt"
	"slices"

	"github.com/fixedpoints/fixedpoints/widgets"
)

const comparisonTitle = "Time to solution"

// Table returns one row for each rule, method and size.
func (c *SolverComparison) Table() *widgets.Table {
	t := &widgets.Table{
		Title: comparisonTitle,
		Columns: []widgets.Column{
			{Key: "rule", Title: "Rule"},
			{Key: "method", Title: "Method"},
			{Key: "nodes", Title: "N"},
			{Key: "solved", Title: "Solved"},
			{Key: "graphs", DataOnly: true},
			{Key: "impossible", DataOnly: true},
			{Key: "seconds", Title: "CPU seconds a solution", Err: true},
			{Key: "violated", Title: "Violated, if unsolved", Err: true},
			{Key: "frozen", Title: "Frozen", Err: true},
		},
		Notes: c.LeftOut,
	}
	for _, row := range c.Rows {
		var violated, frozen []float64
		impossible := 0
		for _, run := range row.Runs {
			switch {
			case run.Solved:
				frozen = append(frozen, orNaN(run.Frozen))
			case run.Impossible:
				impossible++
			case run.Violated != nil:
				violated = append(violated, float64(*run.Violated))
			}
		}
		solved := fmt.Sprintf("%d of %d", row.Solved(), len(row.Runs))
		if impossible > 0 {
			solved += fmt.Sprintf(" (%d with none)", impossible)
		}
		var seconds widgets.Cell
		if e := row.TimeToSolution(); e != nil {
			seconds = widgets.Estimate(e.Value, e.Err)
		}
		t.Add(ruleCell(row.Rule), widgets.Text(string(row.Method)), widgets.Int(row.Nodes), widgets.Int(row.Solved()).ShownAs(solved),
			widgets.Int(len(row.Runs)), widgets.Int(impossible), seconds, meanCell(violated, 0), meanCell(frozen, 3))
	}
	return t
}

// Plot shows the time to solution against N, in one panel for each rule.
func (c *SolverComparison) Plot() *widgets.Chart {
	chart := &widgets.Chart{Title: comparisonTitle, Empty: "No method could run.", Note: "A line ends at the last size at which its method solved a graph within its budget."}
	var panel *widgets.Chart
	for i, row := range c.Rows {
		newRule := i == 0 || row.Rule != c.Rows[i-1].Rule
		if newRule {
			panel = &widgets.Chart{
				Title: string(row.Rule), Empty: "No method found a solution.",
				X: widgets.Axis{Label: "N", Log: true}, Y: widgets.Axis{Label: "CPU seconds a solution", Log: true},
			}
			chart.Panels = append(chart.Panels, panel)
		}
		e := row.TimeToSolution()
		if e == nil {
			continue
		}
		if n := len(panel.Series); n == 0 || panel.Series[n-1].Name != string(row.Method) {
			// A method looks the same in every panel.
			look := max(slices.Index(c.Settings.Methods, row.Method), 0) % int(widgets.TriangleDown)
			panel.Series = append(panel.Series, widgets.Series{
				Name: string(row.Method), Style: widgets.LinePoints, Color: widgets.Blue + widgets.Color(look), Shape: widgets.Circle + widgets.Shape(look),
			})
		}
		line := &panel.Series[len(panel.Series)-1]
		line.Add(float64(row.Nodes), e.Value)
		line.YErr = append(line.YErr, e.Err)
		line.Labels = append(line.Labels, fmt.Sprintf("%d of %d graphs solved", row.Solved(), len(row.Runs)))
	}
	return chart
}

// Show displays the plot and the table.
func (c *SolverComparison) Show() { show(c) }

// String returns the table as text.
func (c *SolverComparison) String() string { return c.Table().String() }
