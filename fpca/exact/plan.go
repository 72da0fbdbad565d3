package exact

import (
	"math"
	"slices"
)

// A plan is a tree made ready to run.
type plan struct {
	nodes int
	bits  int // of the largest count
	steps []*step
	words int // the memory of one pass, in field elements
}

func newPlan(t *tree) *plan {
	c := compiler{tree: t, counted: make([]bool, len(t.constraints))}
	c.compile(t.root(), nil)
	p := &plan{nodes: len(t.constraints), bits: t.bits(), steps: c.steps}
	p.place()
	return p
}

func (p *plan) root() *step { return p.steps[len(p.steps)-1] }

// place gives each table memory from when it is filled until it has been read.
// Two stacks grow towards each other from the ends of the memory. A table goes
// on one and its halves on the other, from which they are then popped.
func (p *plan) place() {
	var heights [2]int
	var fromEnd []*step
	var visit func(s *step, stack int)
	visit = func(s *step, stack int) {
		before := heights[1-stack]
		if s.a != nil {
			visit(s.a, 1-stack)
			visit(s.b, 1-stack)
		}
		s.start = heights[stack]
		heights[stack] += s.entries
		p.words = max(p.words, heights[0]+heights[1])
		heights[1-stack] = before
		if stack == 1 {
			fromEnd = append(fromEnd, s)
		}
	}
	visit(p.root(), 0)
	for _, s := range fromEnd {
		s.start = p.words - s.start - s.entries
	}
}

// placeApart gives each table memory of its own, so that all outlast a pass.
func (p *plan) placeApart() {
	p.words = 0
	for _, s := range p.steps {
		s.start = p.words
		p.words += s.entries
	}
}

// A footprint bounds the bytes that a tree needs as a plan. It is known before
// any of them is allocated.
type footprint struct {
	lists     float64 // the steps
	pass      float64 // the tables that are alive at once
	allTables float64
}

// stepBytes covers a step and its part, apart from the lists that grow with its table.
// fillBytes is for each pair of states in a leaf, beyond the four that it covers.
const stepBytes, fillBytes = 1024, 48

func (t *tree) footprint() footprint {
	var f footprint
	var peak func(i int32) float64
	peak = func(i int32) float64 {
		p := &t.parts[i]
		f.allTables += 8 * p.entries
		f.lists += stepBytes
		if q := t.constraints[0].States; t.isLeaf(i) {
			f.lists += float64(fillBytes * (q*q - 4))
			return p.entries
		}
		a, b := &t.parts[p.halves[0]], &t.parts[p.halves[1]]
		f.lists += t.listBytes(a, b)
		return max(b.entries+peak(p.halves[0]), a.entries+peak(p.halves[1]), a.entries+b.entries+p.entries)
	}
	f.pass = 8 * peak(t.root())
	return f
}

// listBytes bounds the rows, columns and shared pairs of the join of a and b.
func (t *tree) listBytes(a, b *part) float64 {
	rows, columns, pairs, longest := a.entries, b.entries, 1.0, 1.0
	for _, e := range a.boundary {
		if k := slices.IndexFunc(b.boundary, func(o end) bool { return o.node == e.node }); k >= 0 {
			c, ka, kb := t.constraints[e.node], int(e.edges), int(b.boundary[k].edges)
			rows /= float64(c.views(ka))
			columns /= float64(c.views(kb))
			n := float64(c.pairBound(ka, kb))
			pairs, longest = pairs*n, max(longest, n)
		}
	}
	return 8*(rows+columns) + 2*16*math.Sqrt(pairs*longest)
}

// width returns the largest number of nodes on the boundary of a part.
func (t *tree) width() int {
	width := 0
	for i := range t.parts {
		width = max(width, len(t.parts[i].boundary))
	}
	return width
}
