package bp

import (
	"slices"
	"testing"

	"github.com/fixedpoints/fixedpoints/fpca/graph"
)

func TestLargeGraphsAreSweptAlongPaths(t *testing.T) {
	g, err := graph.RandomRegular(t.Context(), cachedEdges, 3, 1)
	if err != nil {
		t.Fatal(err)
	}
	order, linked := sweepOrder(g), 0
	for pos, i := range order[1:] {
		if slices.Contains(g.Neighbors(int(i)), order[pos]) {
			linked++
		}
	}
	if 4*linked < 3*g.Nodes() {
		t.Errorf("only %d of %d nodes follow a neighbour", linked, g.Nodes())
	}
}

func TestSweepOrderHoldsEveryNodeByDegree(t *testing.T) {
	// Many components, of which some are lone nodes.
	var edges [][2]int32
	for i := range int32(2 * cachedEdges) {
		if i%7 > 1 {
			edges = append(edges, [2]int32{i - i%7 + i%7/2, i})
		}
	}
	g, err := graph.FromEdges(2*cachedEdges, edges)
	if err != nil {
		t.Fatal(err)
	}
	order := sweepOrder(g)
	if !slices.IsSortedFunc(order, func(i, j int32) int { return g.Degree(int(i)) - g.Degree(int(j)) }) {
		t.Error("the degrees do not rise")
	}
	if distinct := slices.Compact(slices.Sorted(slices.Values(order))); len(distinct) != g.Nodes() || len(order) != g.Nodes() {
		t.Errorf("%d places hold %d of the %d nodes", len(order), len(distinct), g.Nodes())
	}
}
