package fpca

import (
	"context"
	"fmt"
	"slices"

	"github.com/fixedpoints/fixedpoints/fpca/bp"
	"github.com/fixedpoints/fixedpoints/widgets"
)

// Solving is the result of Solve.
type Solving struct {
	Rule     Rule          `json:"rule"`
	Settings SolveSettings `json:"settings"` // With the defaults filled in.
	Rows     []SolveRow    `json:"rows"`     // One for each graph.
}

// SolveRow is the search on one graph.
type SolveRow struct {
	Graph  int  `json:"graph"` // Its number.
	Solved bool `json:"solved"`
	// Impossible is set if elimination or a SAT solver proved that there is no solution.
	Impossible bool `json:"impossible"`
	// Violated is the fewest violated nodes seen. It is nil where only elimination
	// or a SAT solver ran and found no solution: they see no other configurations.
	Violated *int          `json:"violated"`
	Method   Method        `json:"method"`           // The one that decided, or did best; never Auto.
	Sweeps   float64       `json:"sweeps"`           // Steps for each node, over all methods tried.
	Frozen   *float64      `json:"frozen"`           // The solution's share of frozen nodes; nil if there is none.
	States   Configuration `json:"states,omitempty"` // The solution; nil if there is none.
	Course   []bp.Bearing  `json:"course,omitempty"` // Of the round of Steering that did best.

	// The rest is for Elimination. Its equations are over GF(Field) and have
	// Field^Free solutions there, or none if Free is nil. They are Stricter if
	// they allow less than the rule does.
	Field    int  `json:"field,omitempty"`
	Free     *int `json:"free,omitempty"`
	Stricter bool `json:"stricter,omitempty"`
}

// Solved returns the number of graphs on which a solution was found.
func (s *Solving) Solved() int {
	return len(slices.DeleteFunc(slices.Clone(s.Rows), func(row SolveRow) bool { return !row.Solved }))
}

// Rate returns the share of graphs on which a solution was found.
func (s *Solving) Rate() Estimate { return successRate(s.Solved(), len(s.Rows)) }

// Solution returns the first solution, or an error if none was found.
func (s *Solving) Solution() (*Solution, error) {
	_, in, err := s.Settings.resolve(s.Rule)
	if err != nil {
		return nil, err
	}
	for _, row := range s.Rows {
		if row.Solved {
			return in.solution(context.Background(), row.Graph, row.States)
		}
	}
	if !slices.ContainsFunc(s.Rows, func(row SolveRow) bool { return !row.Impossible }) {
		return nil, fmt.Errorf("%s has no solution on %s", s.Rule, in.describe())
	}
	return nil, fmt.Errorf("no solution of %s was found: try more sweeps, more graphs or fewer nodes", s.Rule)
}

// SaveSolutions writes the graphs and their solutions into dir, as
// [Search.SaveSolutions] does.
func (s *Solving) SaveSolutions(ctx context.Context, dir string) error {
	_, in, err := s.Settings.resolve(s.Rule)
	for i := 0; err == nil && i < len(s.Rows); i++ {
		err = in.save(ctx, dir, s.Rows[i].Graph, s.Rows[i].States)
	}
	return err
}

func (s *Solving) title() string {
	in := instances{given: s.Settings.Graph, nodes: s.Settings.Nodes, degree: s.Settings.Degree, count: len(s.Rows)}
	return fmt.Sprintf("Solving %s on %s", s.Rule, in.describe())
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
	for _, row := range s.Rows {
		solved, field := widgets.Bool(row.Solved), widgets.Cell{}
		if row.Impossible {
			solved = solved.ShownAs("none exists")
		}
		if row.Field != 0 {
			field = widgets.Int(row.Field).ShownAs(fmt.Sprintf("GF(%d)", row.Field))
		}
		t.Add(widgets.Code(string(s.Rule)), widgets.Int(row.Graph), solved, widgets.Bool(row.Impossible), optionalInt(row.Violated),
			widgets.Text(string(row.Method)), widgets.Number(row.Sweeps, 0), field, optionalInt(row.Free), widgets.Number(orNaN(row.Frozen), 3))
		nameSolution(t, s.Settings.Graph, row.States)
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

func optionalInt(n *int) widgets.Cell {
	if n == nil {
		return widgets.Cell{}
	}
	return widgets.Int(*n)
}

// Plot shows the course of Steering on the first graph where that did best, or
// else how the search ended on the graphs.
func (s *Solving) Plot() *widgets.Chart {
	if i := slices.IndexFunc(s.Rows, func(row SolveRow) bool { return len(row.Course) > 1 }); i >= 0 {
		return s.Rows[i].coursePlot(s.Rule)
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

func (row SolveRow) coursePlot(r Rule) *widgets.Chart {
	var doubt, pi widgets.Series
	for _, b := range row.Course {
		doubt.Add(float64(b.Iteration), b.Doubt)
		pi.Add(float64(b.Iteration), b.Pi)
	}
	x := widgets.Axis{Label: "Iteration"}
	return &widgets.Chart{Title: fmt.Sprintf("Steering %s on graph %d", r, row.Graph), Panels: []*widgets.Chart{
		{Title: "The doubt follows its schedule", X: x, Y: widgets.Axis{Label: "Doubt D"}, Series: []widgets.Series{doubt}},
		{Title: "The bias that holds it there", X: x, Y: widgets.Axis{Label: "π (½ is no bias)"}, Series: []widgets.Series{pi}},
	}}
}

// Show displays the table.
func (s *Solving) Show() { s.Table().Show() }

// String returns the table as text.
func (s *Solving) String() string { return s.Table().String() }
