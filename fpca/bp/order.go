package bp

import (
	"slices"

	"github.com/fixedpoints/fixedpoints/fpca/graph"
)

// cachedEdges is the number of edges up to which a graph's messages stay near
// the core, so that their order does not matter.
const cachedEdges = 1 << 15

// sweepOrder returns the nodes by rising degree, or nil to keep their numbering.
func sweepOrder(g *graph.Graph) (order []int32) {
	_, regular := g.Regular()
	switch {
	case g.Edges() > cachedEdges:
		order = depthFirst(g)
	case !regular:
		order = make([]int32, g.Nodes())
		for i := range order {
			order[i] = int32(i)
		}
	}
	if !regular {
		slices.SortStableFunc(order, func(i, j int32) int { return g.Degree(int(i)) - g.Degree(int(j)) })
	}
	return order
}

// forgetOrder frees 4 bytes a node for work that goes by position alone.
func (l *layout) forgetOrder() {
	l.order = nil
	l.releaseGarbage()
}

// byNode returns states that are listed by position in the order of the nodes.
// It works the order out again, so the caller should have dropped its messages.
func byNode(g *graph.Graph, states []uint8) []uint8 {
	l := &layout{graph: g}
	l.releaseGarbage()
	l.order = sweepOrder(g)
	sorted := make([]uint8, len(states))
	for pos, state := range states {
		sorted[l.node(pos)] = state
	}
	return sorted
}

// depthFirst lists the nodes along paths. A node then finds about two of its
// incoming messages beside its own, and only the others cost a trip to memory.
func depthFirst(g *graph.Graph) []int32 {
	order, seen := make([]int32, 0, g.Nodes()), make([]bool, g.Nodes())
	var stack []int32
	for root := range int32(g.Nodes()) {
		for stack = append(stack, root); len(stack) > 0; {
			i := stack[len(stack)-1]
			if stack = stack[:len(stack)-1]; seen[i] {
				continue
			}
			order, seen[i] = append(order, i), true
			for _, j := range g.Neighbors(int(i)) {
				if !seen[j] {
					stack = append(stack, j)
				}
			}
		}
	}
	return order
}
