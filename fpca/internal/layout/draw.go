package layout

import (
	"fmt"
	"slices"

	"github.com/fixedpoints/fixedpoints/fpca/graph"
	"github.com/fixedpoints/fixedpoints/fpca/rule"
	"github.com/fixedpoints/fixedpoints/widgets"
)

// Draw returns g at the given points, with its occupied nodes filled and the
// edges between them coloured. Under a multistate problem each state has a
// colour. Node i of the drawing is node i of g.
func Draw(g *graph.Graph, points []complex128, p rule.Problem, states []uint8) *widgets.Drawing {
	if p.Multistate() {
		return drawStates(g, points, states)
	}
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

// Red comes last, since it also marks violated nodes. Beyond the colours, shapes tell states apart.
var (
	stateColors = []widgets.Color{widgets.Blue, widgets.Orange, widgets.Green, widgets.Purple, widgets.Sky, widgets.Yellow, widgets.Grey, widgets.Red}
	stateShapes = []widgets.Shape{widgets.Circle, widgets.Square, widgets.Diamond, widgets.Triangle}
)

// StateColor returns the colour of a state of a multistate problem.
func StateColor(state uint8) widgets.Color { return stateColors[int(state)%len(stateColors)] }

func drawStates(g *graph.Graph, points []complex128, states []uint8) *widgets.Drawing {
	d := &widgets.Drawing{}
	for i, state := range states {
		var around []uint8
		for _, j := range g.Neighbors(i) {
			around = append(around, states[j])
		}
		slices.Sort(around)
		d.Nodes = append(d.Nodes, widgets.Node{
			X: real(points[i]), Y: imag(points[i]), Color: StateColor(state), Shape: stateShapes[int(state)/len(stateColors)],
			Legend: fmt.Sprint("state ", state), Tooltip: fmt.Sprintf("Node %s: state %d, beside the states %d", g.Name(i), state, around),
		})
	}
	for i, j := range g.AllEdges() {
		link := widgets.Link{From: i, To: j}
		if states[i] == states[j] {
			link.Color = StateColor(states[i])
		}
		d.Links = append(d.Links, link)
	}
	return d
}
