package fpca

import (
	"errors"
	"io/fs"
	"os"
	"strconv"
	"strings"

	"github.com/fixedpoints/fixedpoints/fpca/graph"
	"github.com/fixedpoints/fixedpoints/widgets"
)

// occupiedNames lists the occupied nodes by name, quoting any name that could
// be taken for two. Readers see only the start of a long list.
func occupiedNames(g *graph.Graph, states Configuration) (cell widgets.Cell, count int) {
	const mostShown = 50
	var names []string
	for i, state := range states[:min(len(states), g.Nodes())] {
		if state == 0 {
			continue
		}
		name := g.Name(i)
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

// nameSolution adds a solution on the user's own graph to a table's summary.
// It does nothing if either is nil.
func nameSolution(t *widgets.Table, given *graph.Graph, states Configuration) {
	if given != nil && states != nil {
		names, _ := occupiedNames(given, states)
		t.Summary = append(t.Summary, widgets.Field{Key: "occupied", Title: "Occupied nodes", Value: names})
	}
}

// saveNames writes a solution on the user's own graph as a table by node name.
// Otherwise it removes the table that an earlier run may have left.
func (in instances) saveNames(path string, states Configuration) error {
	if in.given != nil && states != nil {
		return (&Solution{Rule: in.rule(), Graph: in.given, States: states}).Table().Save(path)
	}
	if err := os.Remove(path); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return nil
}
