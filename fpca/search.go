package fpca

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/fixedpoints/fixedpoints/fpca/bp"
	"github.com/fixedpoints/fixedpoints/widgets"
)

// Search is the result of Reinforce.
type Search struct {
	Rule     Rule              `json:"rule"`
	Settings ReinforceSettings `json:"settings"` // With the defaults filled in.
	Rows     []SearchRow       `json:"rows"`     // One for each graph.
}

// SearchRow is the search on one graph.
type SearchRow struct {
	Graph      int           `json:"graph"` // Its number.
	Solved     bool          `json:"solved"`
	Violated   int           `json:"violated"`         // The fewest violated nodes that any try saw.
	Pi         float64       `json:"pi"`               // Of that try.
	Iterations int           `json:"iterations"`       // Summed over the tries.
	Frozen     *float64      `json:"frozen"`           // The solution's share of frozen nodes; nil if there is none.
	States     Configuration `json:"states,omitempty"` // The solution; nil if there is none.
	Tries      []bp.Try      `json:"tries"`
	Trace      []TracePoint  `json:"trace"` // Of the best try, thinned.
}

// TracePoint is the number of violated nodes at one iteration.
type TracePoint struct {
	Iteration int `json:"iteration"`
	Violated  int `json:"violated"`
}

// Solved returns the number of graphs on which a solution was found.
func (s *Search) Solved() (n int) {
	for _, row := range s.Rows {
		if row.Solved {
			n++
		}
	}
	return n
}

// Rate returns the share of graphs on which a solution was found.
func (s *Search) Rate() Estimate { return successRate(s.Solved(), len(s.Rows)) }

// Solution returns the first solution, or an error if none was found.
func (s *Search) Solution() (*Solution, error) {
	i := slices.IndexFunc(s.Rows, func(row SearchRow) bool { return row.Solved })
	if i < 0 {
		return nil, fmt.Errorf("reinforcement found no solution of %s: try more graphs, fewer nodes, or Solve", s.Rule)
	}
	return s.solutionOf(s.Rows[i])
}

// Solutions returns the solution of each graph that has one.
func (s *Search) Solutions() (solutions []*Solution, err error) {
	for _, row := range s.Rows {
		if !row.Solved {
			continue
		}
		sol, err := s.solutionOf(row)
		if err != nil {
			return nil, err
		}
		solutions = append(solutions, sol)
	}
	return solutions, nil
}

// solutionOf draws a row's graph again, which is far smaller to keep as a seed.
func (s *Search) solutionOf(row SearchRow) (*Solution, error) {
	_, in, err := s.Settings.resolve(s.Rule)
	if err != nil {
		return nil, err
	}
	return in.solution(context.Background(), row.Graph, row.States)
}

// SaveSolutions writes each graph into dir as graph-K.edges, with two 0-based
// nodes a line, and its solution, if any, as solution-K.txt, with one state a line.
func (s *Search) SaveSolutions(ctx context.Context, dir string) error {
	_, in, err := s.Settings.resolve(s.Rule)
	for i := 0; err == nil && i < len(s.Rows); i++ {
		err = in.save(ctx, dir, s.Rows[i].Graph, s.Rows[i].States)
	}
	return err
}

func (s *Search) title() string {
	in := instances{given: s.Settings.Graph, nodes: s.Settings.Nodes, degree: s.Settings.Degree, count: len(s.Rows)}
	return fmt.Sprintf("Reinforcement for %s on %s", s.Rule, in.describe())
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
	for _, row := range s.Rows {
		t.Add(widgets.Code(string(s.Rule)), widgets.Int(row.Graph), widgets.Bool(row.Solved), widgets.Int(row.Violated),
			widgets.Number(row.Pi, 3), widgets.Int(len(row.Tries)), widgets.Int(row.Iterations), widgets.Number(orNaN(row.Frozen), 3))
		nameSolution(t, s.Settings.Graph, row.States)
	}
	return t
}

// orNaN returns NaN, which tables and charts leave blank, for a missing number.
func orNaN(v *float64) float64 {
	if v == nil {
		return math.NaN()
	}
	return *v
}

// Plot shows how each try ended, and the course of the best, for the first few
// graphs. Its logarithmic axes add one to the violated nodes, so a solution is at 1.
func (s *Search) Plot() *widgets.Chart {
	const mostGraphs = 6
	violated := widgets.Axis{Label: "1 + violated nodes", Log: true}
	tries := &widgets.Chart{Title: "The best of each try", X: widgets.Axis{Label: "π"}, Y: violated}
	course := &widgets.Chart{Title: "The course of the best try", X: widgets.Axis{Label: "1 + iteration", Log: true}, Y: violated}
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
		tries.Series, course.Series = append(tries.Series, ends), append(course.Series, trace)
	}
	c := &widgets.Chart{Title: s.title(), Panels: []*widgets.Chart{tries, course}}
	if len(s.Rows) > mostGraphs {
		c.Note = fmt.Sprintf("The first %d graphs are shown.", mostGraphs)
	}
	return c
}

// Show displays the table and the plot.
func (s *Search) Show() {
	s.Table().Show()
	s.Plot().Show()
}

// String returns the table as text.
func (s *Search) String() string { return s.Table().String() }
