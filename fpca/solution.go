package fpca

import (
	"fmt"
	"slices"
	"unicode"

	"github.com/fixedpoints/fixedpoints/fpca/bp"
	"github.com/fixedpoints/fixedpoints/fpca/graph"
	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
	"github.com/fixedpoints/fixedpoints/fpca/internal/layout"
	"github.com/fixedpoints/fixedpoints/fpca/rule"
	"github.com/fixedpoints/fixedpoints/widgets"
)

// Configuration holds the state of each node: 0 for empty, 1 for occupied. As
// text and in JSON it is a string of these digits.
type Configuration []uint8

// MarshalText implements encoding.TextMarshaler.
func (c Configuration) MarshalText() ([]byte, error) {
	text := make([]byte, len(c))
	for i, state := range c {
		if state > 1 {
			return nil, input.Errorf("node %d is in state %d: a state is 0 or 1", i, state)
		}
		text[i] = '0' + state
	}
	return text, nil
}

// UnmarshalText implements encoding.TextUnmarshaler. It skips white space and
// follows a byte-order mark, so it also reads a file with one state a line.
func (c *Configuration) UnmarshalText(text []byte) error {
	var states Configuration
	for _, r := range string(input.UTF8(text)) {
		switch {
		case r == '0' || r == '1':
			states = append(states, uint8(r-'0'))
		case !unicode.IsSpace(r):
			return input.Errorf("node %d is in state %q: a state is 0 or 1", len(states), r)
		}
	}
	*c = states
	return nil
}

// Solution is a fixed point of a rule on a graph.
type Solution struct {
	Rule   Rule          `json:"rule"` // A rule, or the name of a problem.
	Graph  *graph.Graph  `json:"graph"`
	States Configuration `json:"states"`
}

// Check returns an error unless the states obey the rule at every node.
func (s *Solution) Check() error {
	_, err := s.problem()
	return err
}

// problem returns the problem that s has been checked to solve.
func (s *Solution) problem() (rule.Problem, error) {
	if s == nil || s.Graph == nil {
		return rule.Problem{}, input.Errorf("the solution or its graph is nil: get one from Reinforce or Solve")
	}
	p, err := rule.ParseProblem(string(s.Rule))
	if err != nil {
		return p, err
	}
	return p, bp.CheckSolution(s.Graph, p, s.States)
}

// Density returns the share of occupied nodes.
func (s *Solution) Density() float64 { return share(s.States, 1) }

// Frozen returns the share of nodes that are frozen: BP, started on the
// solution, never comes to allow them the other state.
func (s *Solution) Frozen() (float64, error) {
	p, err := s.problem()
	if err != nil {
		return 0, err
	}
	frozen, err := bp.Frozen(s.Graph, p, s.States)
	return share(frozen, true), err
}

// share returns the share of the values that equal v.
func share[T comparable](values []T, v T) float64 {
	n := 0
	for _, value := range values {
		if value == v {
			n++
		}
	}
	return float64(n) / float64(max(len(values), 1))
}

func (s *Solution) occupiedNeighbours(i int) (n int) {
	for _, j := range s.Graph.Neighbors(i) {
		n += int(s.States[j])
	}
	return n
}

// String describes the solution in a line.
func (s *Solution) String() string {
	if err := s.Check(); err != nil {
		return "Not a solution: " + err.Error()
	}
	return fmt.Sprintf("A solution of %s on %d nodes, %.1f%% of them occupied", s.Rule, len(s.States), 100*s.Density())
}

// Table lists the nodes by name, with their states.
func (s *Solution) Table() *widgets.Table {
	t := &widgets.Table{Title: s.String(), Columns: []widgets.Column{
		{Key: "node", Title: "Node"},
		{Key: "state", Title: "State"},
		{Key: "degree", Title: "Neighbours"},
		{Key: "occupied_neighbours", Title: "Occupied neighbours"},
	}}
	if s.Check() != nil {
		return t
	}
	for i, state := range s.States {
		t.Add(widgets.Text(s.Graph.Name(i)), widgets.Int(int(state)), widgets.Int(s.Graph.Degree(i)), widgets.Int(s.occupiedNeighbours(i)))
	}
	return t
}

// Plot draws the solution on its graph. Beyond 100 nodes it shows instead how
// they divide by state and number of occupied neighbours.
func (s *Solution) Plot() *widgets.Chart {
	c := &widgets.Chart{Title: s.String(), X: widgets.Axis{Label: "Occupied neighbours"}, Y: widgets.Axis{Label: "Nodes"}}
	if err := s.Check(); err != nil {
		c.Empty = err.Error()
		return c
	}
	if len(s.States) <= layout.MaxNodes {
		d := layout.Draw(s.Graph, layout.Place(s.Graph), s.States)
		for i := range d.Nodes {
			d.Nodes[i].Label = s.Graph.Name(i)
		}
		return &widgets.Chart{Title: s.String(), Drawing: d, Height: 340 + 3*len(s.States)}
	}
	counts := make([]int, len(s.States))
	for i := range counts {
		counts[i] = s.occupiedNeighbours(i)
	}
	for _, name := range []string{"empty", "occupied"} {
		c.Series = append(c.Series, widgets.Series{Name: name, Style: widgets.StackedBars, Y: make([]float64, slices.Max(counts)+1)})
	}
	for i, state := range s.States {
		c.Series[state].Y[counts[i]]++
	}
	return c
}

// Show displays the table of a small solution, and the plot of a large one.
func (s *Solution) Show() {
	if s.Check() == nil && len(s.States) > 200 {
		s.Plot().Show()
		return
	}
	s.Table().Show()
}
