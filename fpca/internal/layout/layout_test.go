package layout

import (
	"slices"
	"testing"

	"github.com/fixedpoints/fixedpoints/fpca/graph"
)

func TestNodesStandApart(t *testing.T) {
	must := func(g *graph.Graph, err error) *graph.Graph {
		if err != nil {
			t.Fatal(err)
		}
		return g
	}
	for name, g := range map[string]*graph.Graph{
		"one node":  must(graph.FromEdges(1, nil)),
		"no edges":  must(graph.FromEdges(30, nil)),
		"star":      must(graph.FromEdges(7, [][2]int32{{0, 1}, {0, 2}, {0, 3}, {0, 4}, {0, 5}})),
		"cubic":     must(graph.RandomRegular(t.Context(), MaxNodes, 3, 1)),
		"complete":  must(graph.RandomRegular(t.Context(), 12, 11, 1)),
		"triangles": must(graph.FromEdges(6, [][2]int32{{0, 1}, {1, 2}, {2, 0}, {3, 4}, {4, 5}, {5, 3}})),
	} {
		points := Place(g)
		if len(points) != g.Nodes() || !slices.Equal(points, Place(g)) {
			t.Fatalf("%s: %d points, or not the same twice", name, len(points))
		}
		for i := range points {
			for j := range i {
				if d := length(points[i] - points[j]); !(d > nodeRoom/2) {
					t.Errorf("%s: nodes %d and %d are %.2f apart", name, i, j, d)
				}
			}
		}
	}
}

func TestRingIsUntangled(t *testing.T) {
	var edges [][2]int32
	for i := range int32(12) {
		edges = append(edges, [2]int32{i, (i + 5) % 12})
	}
	g, err := graph.FromEdges(12, edges)
	if err != nil {
		t.Fatal(err)
	}
	if c := clutter(g, Place(g)); c != 0 {
		t.Errorf("clutter %v, want none", c)
	}
}
