package layout

import (
	"fmt"

	"github.com/fixedpoints/fixedpoints/fpca/graph"
	"github.com/fixedpoints/fixedpoints/widgets"
)

// Draw returns g at the given points, with its occupied nodes filled and the
// edges between them coloured. Node i of the drawing is node i of g.
func Draw(g *graph.Graph, points []complex128, states []uint8) *widgets.Drawing {
	d := &widgets.Drawing{}
	for i, state := range states {
		occupied := 0
		for _, j := range g.Neighbors(i) {
			occupied += int(states[j])
		}
		node := widgets.Node{X: real(points[i]), Y: imag(points[i]), Color: widgets.Hollow, Legend: "empty"}
		if state == 1 {
			node.Color, node.Legend = widgets.Blue, "occupied"
		}
		node.Tooltip = fmt.Sprintf("Node %s: %s, with %d of %d neighbours occupied", g.Name(i), node.Legend, occupied, g.Degree(i))
		d.Nodes = append(d.Nodes, node)
	}
	for i, j := range g.AllEdges() {
		link := widgets.Link{From: i, To: j}
		if states[i] == 1 && states[j] == 1 {
			link.Color = widgets.Blue
		}
		d.Links = append(d.Links, link)
	}
	return d
}
