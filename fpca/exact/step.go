package exact

import "slices"

// A step fills the table of one part. Steps are run in order, the root last.
type step struct {
	entries int
	start   int // where its table lies: see plan.place

	// A leaf lists the states of its nodes.
	nodes []int32
	fills []fill

	// A join computes, like a batch of matrix products,
	//
	//	out[shared + rows[i] + columns[j]] = Σ_pairs a[pair.a + i] · b[pair.b + j],
	//
	// where i and j run over the views of the nodes that only a or only b
	// touches. The nodes that both touch are split in two groups, so that
	// the lists of pairs stay short.
	a, b          *step
	rows, columns []int
	shared        [2][]group
	layout        []axis
}

// A fill is a choice of states in a leaf, with the entry that counts it.
type fill struct {
	entry    int
	states   [2]uint8
	occupied int // how many of them this leaf adds to the size of a solution
}

// A group is one view of some shared nodes, with the pairs that make it up.
type group struct {
	offset int
	pairs  []pair
}

// An axis is one index of a table: the view of a boundary node.
type axis struct {
	end
	views, stride int
	source        source
}

// A source says which list of a join an axis belongs to: shared[0], shared[1],
// or one of these.
type source int

const (
	fromRows source = 2 + iota
	fromColumns
)

// compiler turns a tree into steps.
type compiler struct {
	*tree
	steps   []*step
	counted []bool // whether a leaf counts the node's occupation already
}

// compile appends the steps for part i. The axes of its table are in the given
// order, the last one varying fastest.
func (c *compiler) compile(i int32, order []end) *step {
	s := &step{entries: 1, layout: make([]axis, len(order))}
	for k, e := range slices.Backward(order) {
		s.layout[k] = axis{end: e, views: c.constraints[e.node].views(int(e.edges)), stride: s.entries}
		s.entries *= s.layout[k].views
	}
	if c.isLeaf(i) {
		c.compileLeaf(s, c.leaves[i])
	} else {
		c.compileJoin(s, c.parts[i].halves)
	}
	c.steps = append(c.steps, s)
	return s
}

// axis returns the node's axis, which is one of stride 0 if it has none.
func (s *step) axis(node int32) *axis {
	for k := range s.layout {
		if s.layout[k].node == node {
			return &s.layout[k]
		}
	}
	return &axis{}
}

func (c *compiler) compileLeaf(s *step, nodes []int32) {
	s.nodes = nodes
	q := c.constraints[nodes[0]].States
	choices := q
	if len(nodes) == 2 {
		choices *= q
	}
	for choice := range choices {
		states := [2]uint8{uint8(choice % q), uint8(choice / q)}
		entries, occupied := []int{0}, 0
		for k, v := range nodes {
			if !c.counted[v] {
				occupied += c.constraints[v].Occupied[states[k]]
			}
			views := c.constraints[v].leafViews(int(states[k]), int(states[1-k]))
			entries = spread(entries, views, s.axis(v).stride)
		}
		for _, entry := range entries {
			s.fills = append(s.fills, fill{entry, states, occupied})
		}
	}
	for _, v := range nodes {
		c.counted[v] = true
	}
}

// spread returns each offset moved to each of the views along an axis.
func spread(offsets, views []int, stride int) []int {
	all := make([]int, 0, len(offsets)*len(views))
	for _, offset := range offsets {
		for _, v := range views {
			all = append(all, offset+v*stride)
		}
	}
	return all
}

func (c *compiler) compileJoin(s *step, halves [2]int32) {
	var shared, own [2][]end
	var width [2]int
	for h := range halves {
		other := c.parts[halves[1-h]].boundary
		width[h] = 1
		for _, e := range c.parts[halves[h]].boundary {
			if slices.ContainsFunc(other, func(o end) bool { return o.node == e.node }) {
				shared[h] = append(shared[h], e)
			} else {
				own[h] = append(own[h], e)
				width[h] *= s.axis(e.node).views
			}
		}
		// Following the order of the result keeps writes close together.
		slices.SortStableFunc(own[h], func(x, y end) int { return s.axis(y.node).stride - s.axis(x.node).stride })
	}
	a, b := 0, 1
	if width[a] > width[b] { // the inner loop runs over b
		a, b = b, a
	}
	s.a = c.compile(halves[a], slices.Concat(shared[a], own[a]))
	s.b = c.compile(halves[b], slices.Concat(shared[b], own[b]))
	s.rows, s.columns = s.offsets(own[a], fromRows), s.offsets(own[b], fromColumns)

	s.shared = [2][]group{{{pairs: []pair{{}}}}, {{pairs: []pair{{}}}}}
	lengths := [2]int{1, 1}
	for k, e := range shared[a] {
		half := 1
		if lengths[0] < lengths[1] {
			half = 0
		}
		node, ka, kb := c.constraints[e.node], int(e.edges), int(shared[b][k].edges)
		lengths[half] *= node.pairBound(ka, kb)
		out := s.axis(e.node)
		out.source = source(half)
		byView := node.pairs(ka, kb)
		s.shared[half] = extend(s.shared[half], byView, out.stride, pair{s.a.axis(e.node).stride, s.b.axis(e.node).stride})
	}
}

// offsets lists where each view of the nodes lies in the table of s.
func (s *step) offsets(nodes []end, from source) []int {
	offsets := []int{0}
	for _, e := range nodes {
		out := s.axis(e.node)
		out.source = from
		views := make([]int, out.views)
		for v := range views {
			views[v] = v
		}
		offsets = spread(offsets, views, out.stride)
	}
	return offsets
}

// extend returns the groups with one more shared node.
func extend(groups []group, byView [][]pair, stride int, strides pair) []group {
	all := make([]group, 0, len(groups)*len(byView))
	for _, g := range groups {
		for view, pairs := range byView {
			next := group{g.offset + view*stride, make([]pair, 0, len(g.pairs)*len(pairs))}
			for _, p := range g.pairs {
				for _, q := range pairs {
					next.pairs = append(next.pairs, pair{p.a + q.a*strides.a, p.b + q.b*strides.b})
				}
			}
			all = append(all, next)
		}
	}
	return all
}
