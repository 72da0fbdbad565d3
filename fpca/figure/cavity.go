package figure

import (
	"fmt"
	"slices"

	"github.com/fixedpoints/fixedpoints/widgets"
)

// FactorGraphs draws a small tree with its two factor graphs, as in the paper's
// Figure 1: with a variable on each node, and with a variable on each edge.
func FactorGraphs() *widgets.Chart {
	places := [][2]float64{{-0.6, 0}, {0.6, 0}, {-1.7, 0.75}, {-1.7, -0.75}, {1.7, 0.75}, {1.7, -0.75}}
	names := []string{"i", "j", "k", "l", "m", "n"}
	edges := [][2]int{{0, 1}, {0, 2}, {0, 3}, {1, 4}, {1, 5}}
	variable := func(x, y float64, name string) widgets.Node {
		return widgets.Node{X: x, Y: y, Label: name, Legend: "variable"}
	}
	factor := func(x, y float64, name string) widgets.Node {
		return widgets.Node{X: x, Y: y, Label: name, Legend: "constraint", Shape: widgets.Square, Color: widgets.Orange}
	}
	// In the naive graph, the four links among i, j and their constraints are a loop.
	loopColor := func(i, j int) widgets.Color {
		if max(i, j) <= 1 {
			return widgets.Red
		}
		return widgets.Grey
	}

	var tree, naive, paired widgets.Drawing
	for i, at := range places {
		tree.Nodes = append(tree.Nodes, widgets.Node{X: at[0], Y: at[1], Label: names[i], Color: widgets.Hollow, Legend: "node"})
		paired.Nodes = append(paired.Nodes, factor(at[0], at[1], names[i]))
		naive.Nodes = append(naive.Nodes, variable(at[0], at[1]-0.28, names[i]), factor(at[0], at[1]+0.28, names[i]))
		naive.Links = append(naive.Links, widgets.Link{From: 2 * i, To: 2*i + 1, Color: loopColor(i, i)})
	}
	for _, e := range edges {
		i, j := e[0], e[1]
		tree.Links = append(tree.Links, widgets.Link{From: i, To: j})
		naive.Links = append(naive.Links,
			widgets.Link{From: 2 * i, To: 2*j + 1, Color: loopColor(i, j)}, widgets.Link{From: 2 * j, To: 2*i + 1, Color: loopColor(i, j)})
		middle := len(paired.Nodes)
		paired.Nodes = append(paired.Nodes, variable((places[i][0]+places[j][0])/2, (places[i][1]+places[j][1])/2, names[i]+names[j]))
		paired.Links = append(paired.Links, widgets.Link{From: i, To: middle}, widgets.Link{From: j, To: middle})
	}
	return &widgets.Chart{Height: 280, Panels: []*widgets.Chart{
		{Title: "A tree", Drawing: &tree},
		{Title: "Variables on nodes: loops", Drawing: &naive},
		{Title: "Variables on edges: a tree", Drawing: &paired},
	}}
}

// Cavity draws how the message from i to j sums up the branches behind i.
func Cavity() *widgets.Chart {
	d := &widgets.Drawing{
		Nodes: []widgets.Node{{X: 3.4, Label: "j", Color: widgets.Hollow}, {X: 1.7, Label: "i", Color: widgets.Red}},
		Links: []widgets.Link{{From: 1, To: 0, Arrow: true, Color: widgets.Red, Label: "ψ^{i→j}"}},
	}
	for _, branch := range []struct {
		name string
		y    float64
	}{{"k", 1}, {"l", -1}} {
		root := len(d.Nodes)
		d.Nodes = append(d.Nodes, widgets.Node{Y: branch.y, Label: branch.name}, widgets.Node{X: -0.6, Y: branch.y, Radius: 0.92, Faint: true})
		d.Links = append(d.Links, widgets.Link{From: root, To: 1, Arrow: true, Color: widgets.Blue, Label: fmt.Sprintf("ψ^{%s→i}", branch.name)})
		for _, dy := range []float64{-0.35, 0.35} {
			child := len(d.Nodes)
			d.Nodes = append(d.Nodes, widgets.Node{X: -0.7, Y: branch.y + dy, Radius: 0.07},
				widgets.Node{X: -1.25, Y: branch.y + dy - 0.2, Bare: true}, widgets.Node{X: -1.25, Y: branch.y + dy + 0.2, Bare: true})
			d.Links = slices.Concat(d.Links, []widgets.Link{
				{From: child, To: root}, {From: child, To: child + 1, Dashed: true}, {From: child, To: child + 2, Dashed: true},
			})
		}
	}
	return &widgets.Chart{Title: "Once the state of i is fixed, its branches are independent", Drawing: d, Height: 340}
}
