package fpca

import (
	"context"
	"fmt"
	"slices"

	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
	"github.com/fixedpoints/fixedpoints/fpca/internal/layout"
	"github.com/fixedpoints/fixedpoints/fpca/rule"
	"github.com/fixedpoints/fixedpoints/widgets"
)

func (s *Simulation) title() string {
	set := s.Settings
	in := instances{given: set.Graph, nodes: set.Nodes, degree: set.Degree, count: set.Graphs}
	if set.Density == nil {
		return fmt.Sprintf("%s on %s, from a given start", s.Rule.Short(), in.describe())
	}
	return fmt.Sprintf("%s on %s, from the density %s", s.Rule.Short(), in.describe(), widgets.Significant(*set.Density, 4))
}

// Table returns one row for each run.
func (s *Simulation) Table() *widgets.Table {
	t := &widgets.Table{Title: s.title(), Columns: []widgets.Column{
		{Key: "graph", Title: "Graph"},
		{Key: "start", Title: "Start", DataOnly: s.Settings.Starts == 1},
		{Key: "transient", Title: "Transient"},
		{Key: "period", Title: "Period"},
		{Key: "density", DataOnly: true},
		{Key: "density_end", Title: "Density at the end"},
		{Key: "converged", Title: "On a cycle"},
	}}
	var ends []float64
	var fixed, open int
	for _, row := range s.Rows {
		var start widgets.Cell
		if len(row.Densities) > 0 {
			start = widgets.Number(row.Densities[0], 5)
		}
		t.Add(widgets.Int(row.Graph), widgets.Int(row.Start), optionalInt(row.Transient), optionalInt(row.Period),
			start, widgets.Number(row.DensityEnd, 5), widgets.Bool(row.Converged))
		if ends = append(ends, row.DensityEnd); row.Period == nil {
			open++
		} else if *row.Period == 1 {
			fixed++
		}
	}
	t.Summary = []widgets.Field{
		{Key: "fixed_points", Title: "Runs at a fixed point", Value: widgets.Int(fixed)},
		{Key: "cycles", Title: "On a longer cycle", Value: widgets.Int(len(s.Rows) - fixed - open)},
		{Key: "density_end_mean", Title: "Mean density at the end", Value: meanCell(ends, 5)},
		{Key: "max_steps", Value: widgets.Int(s.Settings.MaxSteps)},
		{Key: "rule", Value: ruleCell(s.Rule)},
	}
	if open > 0 {
		t.Notes = []string{fmt.Sprintf("In %d of %d runs, no configuration came back within the limit of %d steps. Their density is that of the last step.", open, len(s.Rows), s.Settings.MaxSteps)}
	}
	return t
}

// Trace returns the density over time, with one row for each listed step of each run.
func (s *Simulation) Trace() *widgets.Table {
	t := &widgets.Table{Title: s.title(), Columns: []widgets.Column{
		{Key: "graph", Title: "Graph"}, {Key: "start", Title: "Start"}, {Key: "step", Title: "Step"}, {Key: "density", Title: "Density"},
	}}
	for _, row := range s.Rows {
		for k := range min(len(row.Steps), len(row.Densities)) {
			t.Add(widgets.Int(row.Graph), widgets.Int(row.Start), widgets.Int(row.Steps[k]), widgets.Number(row.Densities[k], 5))
		}
	}
	return t
}

// Plot shows the space-time diagram of the first run, beside the density of the runs over time.
func (s *Simulation) Plot() *widgets.Chart {
	const most = 16
	densities := &widgets.Chart{Title: "Density over time", X: widgets.Axis{Label: "Step t"}, Y: widgets.Axis{Label: "Density ρ"}}
	if len(s.Rows) > most {
		densities.Title = fmt.Sprintf("Density in the first %d runs", most)
	}
	for _, row := range s.Rows[:min(len(s.Rows), most)] {
		series := widgets.Series{Name: "reaches a cycle", Color: widgets.Blue, Y: row.Densities}
		if !row.Converged {
			series.Name, series.Color = "does not repeat", widgets.Orange
		} else if row.Period != nil && *row.Period == 1 {
			series.Name, series.Color = "reaches a fixed point", widgets.Green
		}
		for _, step := range row.Steps {
			series.X = append(series.X, float64(step))
		}
		densities.Series = append(densities.Series, series)
	}
	diagram := s.SpaceTime()
	diagram.Title = "The first run"
	return &widgets.Chart{Title: s.title(), Panels: []*widgets.Chart{diagram, densities}}
}

func (s *Simulation) frames() []Configuration {
	if len(s.Rows) == 0 {
		return nil
	}
	return s.Rows[0].Frames
}

// SpaceTime draws the first run with a column for each step and a row for each node.
func (s *Simulation) SpaceTime() *widgets.Chart {
	frames := s.frames()
	chart := &widgets.Chart{Title: s.title(), Empty: "The first run is missing."}
	if len(frames) == 0 {
		return chart
	}
	chart.X = widgets.Axis{Label: "Step t", Min: -0.5, Max: float64(len(frames)) - 0.5}
	chart.Y = widgets.Axis{Label: "Node", Min: -0.5, Max: float64(len(frames[0])) - 0.5}
	if len(frames[0]) < s.Settings.Nodes {
		chart.Note = fmt.Sprintf("The diagram shows %d of the %d nodes.", len(frames[0]), s.Settings.Nodes)
	}
	chart.Series = []widgets.Series{{Color: widgets.Hollow}, {Name: "occupied", Color: widgets.Blue}}
	if p, err := rule.ParseProblem(string(s.Rule)); err == nil && p.Multistate() {
		chart.Series = nil
		for state := range uint8(p.States()) {
			chart.Series = append(chart.Series, widgets.Series{Name: fmt.Sprint("state ", state), Color: layout.StateColor(state)})
		}
	}
	for state := range chart.Series {
		series := &chart.Series[state]
		series.Style = widgets.Pixels
		for node := range frames[0] {
			for step, frame := range frames {
				if node < len(frame) && int(frame[node]) == state {
					series.Add(float64(step), float64(node))
				}
			}
		}
	}
	// Empty nodes have the colour of the page, and need drawing only if there are no others.
	if empty := chart.Series[0]; empty.Name == "" && len(chart.Series[1].Y) > 0 {
		chart.Series = chart.Series[1:]
	}
	return chart
}

// Play draws the first run on its graph, which has at most 100 nodes, as a film
// of up to 60 steps. Where scripts do not run, it shows the first six.
func (s *Simulation) Play() (*widgets.Chart, error) {
	_, in, err := s.Settings.resolve(s.Rule)
	if err != nil {
		return nil, err
	}
	if in.nodes > layout.MaxNodes {
		return nil, input.Errorf("a graph of %d nodes is too large to draw: simulate at most %d, or use SpaceTime", in.nodes, layout.MaxNodes)
	}
	g, err := in.graph(context.Background(), 0)
	if err != nil {
		return nil, err
	}
	chart, points := &widgets.Chart{Title: s.title(), Empty: "The first run is missing."}, layout.Place(g)
	for step, states := range s.frames() {
		changing, err := in.problem.Violated(g, states)
		if err != nil {
			return nil, err
		}
		title := fmt.Sprintf("t = %d: %d about to change", step, len(changing))
		if first := slices.IndexFunc(s.frames(), func(c Configuration) bool { return slices.Equal(c, states) }); first < step {
			title = fmt.Sprintf("t = %d: the same as t = %d", step, first)
		} else if len(changing) == 0 {
			title = fmt.Sprintf("t = %d: a fixed point", step)
		}
		chart.Frames = append(chart.Frames, &widgets.Chart{Title: title, Drawing: layout.Draw(g, points, in.problem, states)})
	}
	return chart, nil
}

// Show displays the plot and the table.
func (s *Simulation) Show() { show(s) }

// String returns the table as text.
func (s *Simulation) String() string { return s.Table().String() }
