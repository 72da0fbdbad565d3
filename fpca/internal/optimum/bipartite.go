package optimum

import (
	"context"
	"slices"

	"github.com/fixedpoints/fixedpoints/fpca/graph"
)

// sides returns the side of each node, or nil if the graph is not bipartite.
// Each node but the first must have an earlier neighbour, as in a part.
func sides(g *graph.Graph) []uint8 {
	side := make([]uint8, g.Nodes())
	for i := 1; i < len(side); i++ {
		side[i] = 1 - side[g.Neighbors(i)[0]]
	}
	for i, j := range g.AllEdges() {
		if side[i] == side[j] {
			return nil
		}
	}
	return side
}

// bipartitePacking returns a largest independent set. By Kőnig's theorem it has
// one node of each edge of a largest matching, and all unmatched nodes.
func bipartitePacking(ctx context.Context, g *graph.Graph, side []uint8) ([]uint8, error) {
	const none = -1
	n := g.Nodes()
	mate, from, root := slices.Repeat([]int32{none}, n), make([]int32, n), make([]int32, n)
	var queue []int32
	for grown := true; grown; {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		// Alternating trees grow from all unmatched nodes of side 0 at once. Each
		// stops at its first unmatched node of side 1, and then matches its root.
		queue, grown = queue[:0], false
		for i := range int32(n) {
			if root[i] = none; side[i] == 0 && mate[i] == none {
				root[i], queue = i, append(queue, i)
			}
		}
		for k := 0; k < len(queue); k++ {
			i := queue[k]
			for _, j := range g.Neighbors(int(i)) {
				if root[j] != none || mate[root[i]] != none {
					continue
				}
				if root[j], from[j] = root[i], i; mate[j] != none {
					root[mate[j]], queue = root[i], append(queue, mate[j])
					continue
				}
				for grown = true; j != none; {
					parent := from[j]
					mate[j], mate[parent], j = parent, j, mate[parent]
				}
			}
		}
	}
	states := make([]uint8, n)
	for i := range states {
		if (side[i] == 0) == (root[i] != none) {
			states[i] = 1
		}
	}
	return states, nil
}
