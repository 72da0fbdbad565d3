package fpca

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/fixedpoints/fixedpoints/fpca/graph"
	"github.com/fixedpoints/fixedpoints/fpca/internal/layout"
	"github.com/fixedpoints/fixedpoints/widgets"
)

func (s *Solution) occupiedNeighbours(i int, occupied func(state uint8) bool) (n int) {
	for _, j := range s.Graph.Neighbors(i) {
		if occupied(s.States[j]) {
			n++
		}
	}
	return n
}

// String describes the solution in a line.
func (s *Solution) String() string {
	p, err := s.problem()
	if err != nil {
		return "Not a solution: " + err.Error()
	}
	if p.Multistate() && !p.Occupied()[0] {
		return fmt.Sprintf("A solution of %s on %d nodes", s.Rule.Short(), len(s.States))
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
	occupied := occupiedUnder(s.Rule)
	for i, state := range s.States {
		t.Add(widgets.Text(s.Graph.Name(i)), widgets.Int(int(state)), widgets.Int(s.Graph.Degree(i)), widgets.Int(s.occupiedNeighbours(i, occupied)))
	}
	return t
}

// Plot draws the solution on its graph. Beyond 100 nodes it shows instead how
// they divide by state and number of occupied neighbours, or with more states by
// state alone.
func (s *Solution) Plot() *widgets.Chart {
	c := &widgets.Chart{Title: s.String(), X: widgets.Axis{Label: "Occupied neighbours"}, Y: widgets.Axis{Label: "Nodes"}}
	p, err := s.problem()
	if err != nil {
		c.Empty = err.Error()
		return c
	}
	if len(s.States) <= layout.MaxNodes {
		d := layout.Draw(s.Graph, layout.Place(s.Graph), p, s.States)
		for i := range d.Nodes {
			d.Nodes[i].Label = s.Graph.Name(i)
		}
		return &widgets.Chart{Title: s.String(), Drawing: d, Height: 340 + 3*len(s.States)}
	}
	if p.Multistate() {
		c.X = widgets.Axis{Label: "State"}
		for state := range uint8(p.States()) {
			c.X.Categories = append(c.X.Categories, strconv.Itoa(int(state)))
			bar := widgets.Series{Style: widgets.StackedBars, Color: layout.StateColor(state), Y: make([]float64, p.States())}
			bar.Y[state] = float64(s.States.count(is(state)))
			c.Series = append(c.Series, bar)
		}
		return c
	}
	counts := make([]int, len(s.States))
	for i := range counts {
		counts[i] = s.occupiedNeighbours(i, is(1))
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

func is(wanted uint8) func(state uint8) bool {
	return func(state uint8) bool { return state == wanted }
}

// nodeNames lists the nodes whose state passes a test, by name or by number if g is nil,
// quoting any name that could be taken for two. Readers see only the start of a long list.
func nodeNames(g *graph.Graph, states Configuration, listed func(state uint8) bool) (cell widgets.Cell, count int) {
	const mostShown = 50
	var names []string
	for i, state := range states {
		if !listed(state) {
			continue
		}
		name := strconv.Itoa(i)
		if g != nil && i < g.Nodes() {
			name = g.Name(i)
		}
		if strings.ContainsAny(name, ",\"\n") {
			name = strconv.Quote(name)
		}
		names = append(names, name)
	}
	cell = widgets.Text(strings.Join(names, ", "))
	if len(names) > mostShown {
		cell = cell.ShownAs(strings.Join(names[:mostShown], ", ") + " and " + strconv.Itoa(len(names)-mostShown) + " more")
	}
	return cell, len(names)
}

// maxListedNodes is the largest random graph whose solution a row lists. Larger
// ones would swell a sweep's table, and are for SaveSolutions.
const maxListedNodes = 1000

// solutionColumns end the table of a search. They are for programs.
var solutionColumns = []widgets.Column{{Key: "size", DataOnly: true}, {Key: "occupied", DataOnly: true}}

// addSolution ends the table's last row with its solution, if it has one. That
// on the user's own graph goes into the summary too, with more states state by state.
func addSolution(t *widgets.Table, r Rule, given *graph.Graph, states Configuration) {
	if states == nil {
		return
	}
	occupied := occupiedUnder(r)
	size, names := widgets.Int(states.count(occupied)), widgets.Cell{}
	if given != nil || len(states) <= maxListedNodes {
		names, _ = nodeNames(given, states, occupied)
	}
	last := &t.Rows[len(t.Rows)-1]
	*last = append(*last, size, names)
	switch {
	case given == nil:
	case !occupied(2):
		t.Summary = append(t.Summary, widgets.Field{Key: "size", Title: "Size", Value: size}, widgets.Field{Key: "occupied", Title: "Occupied nodes", Value: names})
	default:
		t.Summary = append(t.Summary, widgets.Field{Key: "size", Value: size}, widgets.Field{Key: "occupied", Value: names})
		for state := range uint8(r.States()) {
			names, _ := nodeNames(given, states, is(state))
			t.Summary = append(t.Summary, widgets.Field{Key: fmt.Sprint("state_", state), Title: fmt.Sprint("State ", state), Value: names})
		}
	}
}
