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

// occupiedNames lists the occupied nodes by name, or by number if g is nil,
// quoting any name that could be taken for two. Readers see only the start of a long list.
func occupiedNames(g *graph.Graph, states Configuration) (cell widgets.Cell, count int) {
	const mostShown = 50
	var names []string
	for i, state := range states {
		if state == 0 {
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
// on the user's own graph goes into the summary too.
func addSolution(t *widgets.Table, given *graph.Graph, states Configuration) {
	if states == nil {
		return
	}
	size, names := 0, widgets.Cell{}
	for _, state := range states {
		size += int(min(state, 1))
	}
	if given != nil || len(states) <= maxListedNodes {
		names, _ = occupiedNames(given, states)
	}
	last := &t.Rows[len(t.Rows)-1]
	*last = append(*last, widgets.Int(size), names)
	if given != nil {
		t.Summary = append(t.Summary, widgets.Field{Key: "size", Title: "Size", Value: widgets.Int(size)},
			widgets.Field{Key: "occupied", Title: "Occupied nodes", Value: names})
	}
}
