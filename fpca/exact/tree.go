package exact

import (
	"math"

	"github.com/fixedpoints/fixedpoints/fpca/graph"
)

// An end is a node with the number of its edges that a part holds.
type end struct{ node, edges int32 }

// A part is a leaf of the tree of joins, or the join of two other parts.
type part struct {
	halves   [2]int32 // unused in a leaf
	boundary []end    // sorted by node
	entries  float64  // the size of its table
	cost     float64  // multiply-adds to fill the table from those of the halves
}

// A tree is an order of joins. Its leaves come first: one for each edge and
// one for each isolated node. Its root is the last part.
type tree struct {
	constraints []*constraint // by node
	leaves      [][]int32     // the one or two nodes of each leaf
	parts       []part
}

// Reducing and storing an entry, and starting a table, cost about this many
// multiply-adds.
const (
	entryCost = 4
	tableCost = 20
)

// newTree returns the leaves of g, not yet joined.
func newTree(g *graph.Graph, constraints []*constraint) *tree {
	t := &tree{constraints: constraints}
	for u := range int32(g.Nodes()) {
		if g.Degree(int(u)) == 0 {
			t.leaves = append(t.leaves, []int32{u})
		}
		for _, v := range g.Neighbors(int(u)) {
			if u < v {
				t.leaves = append(t.leaves, []int32{u, v})
			}
		}
	}
	t.parts = make([]part, len(t.leaves), 2*len(t.leaves))
	for i, nodes := range t.leaves {
		leaf := part{entries: 1, cost: tableCost}
		for _, v := range nodes {
			if c := constraints[v]; c.degree > 1 {
				leaf.boundary = append(leaf.boundary, end{v, 1})
				leaf.entries *= float64(c.views(1))
			}
		}
		t.parts[i] = leaf
	}
	return t
}

// bits returns N log₂q, which bounds the binary logarithm of any count.
func (t *tree) bits() int {
	return int(math.Ceil(float64(len(t.constraints)) * math.Log2(float64(t.constraints[0].States))))
}

func (t *tree) root() int32 { return int32(len(t.parts) - 1) }

func (t *tree) isLeaf(i int32) bool { return int(i) < len(t.leaves) }

// measure sets the boundary, size and cost of p as the join of a and b:
//
//	entries  = Π views, over the nodes on the boundary of p,
//	products = Π views, over those that only a or b touches, × Π pairs, over those that both do.
func (t *tree) measure(p, a, b *part) {
	x, y, boundary := a.boundary, b.boundary, p.boundary[:0]
	entries, products := 1.0, 1.0
	for len(x) > 0 || len(y) > 0 {
		var e end
		switch {
		case len(y) == 0 || len(x) > 0 && x[0].node < y[0].node:
			e, x = x[0], x[1:]
		case len(x) == 0 || y[0].node < x[0].node:
			e, y = y[0], y[1:]
		default:
			e = end{x[0].node, x[0].edges + y[0].edges}
			c := t.constraints[e.node]
			products *= float64(c.pairBound(int(x[0].edges), int(y[0].edges)))
			x, y = x[1:], y[1:]
			if int(e.edges) < c.degree {
				entries *= float64(c.views(int(e.edges)))
				boundary = append(boundary, e)
			}
			continue
		}
		views := float64(t.constraints[e.node].views(int(e.edges)))
		entries *= views
		products *= views
		boundary = append(boundary, e)
	}
	p.boundary, p.entries, p.cost = boundary, entries, products+entryCost*entries+tableCost
}

// join appends the join of two parts and returns its index.
func (t *tree) join(a, b int32) int32 {
	p := part{halves: [2]int32{a, b}}
	t.measure(&p, &t.parts[a], &t.parts[b])
	t.parts = append(t.parts, p)
	return t.root()
}

// shape returns the halves of each join.
func (t *tree) shape() [][2]int32 {
	halves := make([][2]int32, len(t.parts)-len(t.leaves))
	for i := range halves {
		halves[i] = t.parts[len(t.leaves)+i].halves
	}
	return halves
}

// reshape puts the tree back into a shape that it has had.
func (t *tree) reshape(halves [][2]int32) {
	for i := range halves {
		t.parts[len(t.leaves)+i].halves = halves[i]
	}
	t.remeasure(t.root())
}

// remeasure brings part i and all below it up to date with their halves.
func (t *tree) remeasure(i int32) {
	if t.isLeaf(i) {
		return
	}
	p := &t.parts[i]
	t.remeasure(p.halves[0])
	t.remeasure(p.halves[1])
	t.measure(p, &t.parts[p.halves[0]], &t.parts[p.halves[1]])
}

// cost returns the number of multiply-adds in one pass over the tree.
func (t *tree) cost() float64 {
	sum := 0.0
	for i := range t.parts {
		sum += t.parts[i].cost
	}
	return sum
}
