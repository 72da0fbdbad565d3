package exact

import (
	"slices"

	"github.com/fixedpoints/fixedpoints/fpca/rule"
)

// A constraint describes how a node of one degree looks on the boundary of a
// part that holds k of its edges.
//
// The node's view is its state and a count of occupied neighbours. While at
// most half of its edges are inside the part, the count is of those inside.
// Beyond that, it is the number assumed outside, which takes fewer values.
// Counts that the rule cannot tell apart share one view, and counts that it
// can never accept have none. A node of an independent set thus has two views
// whatever its degree, and a node of a cubic graph has at most four.
type constraint struct {
	degree  int
	allows  [2][]bool    // by state and number of occupied neighbours
	windows [2][]classes // by state and number of neighbours left uncounted
}

// classes groups the counts c that agree on allows[c], …, allows[c+w].
type classes struct {
	of    []int16 // the class of each count, or noView
	first []int16 // the smallest count in each class
}

const noView = -1

func newConstraint(r rule.Rule) *constraint {
	c := &constraint{degree: r.Degree()}
	for s := range uint8(2) {
		for n := range c.degree + 1 {
			c.allows[s] = append(c.allows[s], r.Allows(s, n))
		}
		c.windows[s] = windowClasses(c.allows[s])
	}
	return c
}

// windowClasses finds the classes for each w by splitting those for w−1.
func windowClasses(allows []bool) []classes {
	all := make([]classes, len(allows))
	previous := classes{of: make([]int16, len(allows))}
	for c := range previous.of {
		previous.of[c] = noView
	}
	for w := range all {
		next := classes{of: make([]int16, len(allows)-w)}
		split := make([]int16, 2*len(previous.first)+2) // 1 + the new class
		for c := range next.of {
			key := 2 * (previous.of[c] + 1)
			if allows[c+w] {
				key++
			}
			if key != 0 && split[key] == 0 {
				next.first = append(next.first, int16(c))
				split[key] = int16(len(next.first))
			}
			next.of[c] = split[key] - 1
		}
		all[w], previous = next, next
	}
	return all
}

// countsOutside reports whether views count the neighbours outside the part.
func (c *constraint) countsOutside(k int) bool { return 2*k > c.degree }

func (c *constraint) classes(k, state int) *classes {
	return &c.windows[state][max(k, c.degree-k)]
}

// views returns the number of views. An eliminated node has one.
func (c *constraint) views(k int) int {
	if k == c.degree {
		return 1
	}
	return len(c.classes(k, 0).first) + len(c.classes(k, 1).first)
}

// view returns the index of the view with this state and count, or noView.
func (c *constraint) view(k, state, count int) int {
	class := int(c.classes(k, state).of[count])
	switch {
	case class == noView:
		return noView
	case k == c.degree:
		return 0
	case state == 1:
		return class + len(c.classes(k, 0).first)
	}
	return class
}

// viewsGiven lists the views that fit a node with this many occupied
// neighbours inside the part.
func (c *constraint) viewsGiven(k, state, inside int) []int {
	if !c.countsOutside(k) {
		if v := c.view(k, state, inside); v != noView {
			return []int{v}
		}
		return nil
	}
	var views []int
	for _, outside := range c.classes(k, state).first {
		if c.allows[state][inside+int(outside)] {
			views = append(views, c.view(k, state, int(outside)))
		}
	}
	return views
}

// A pair is a position in each of the two tables of a join.
type pair struct{ a, b int }

// pairs lists, for each view from a joined part, the views from its two halves
// that make it up. The halves hold ka and kb of the node's edges.
func (c *constraint) pairs(ka, kb int) [][]pair {
	k := ka + kb
	byView := make([][]pair, c.views(k))
	for s := range 2 {
		add := func(view, countA, countB int) {
			if p := (pair{c.view(ka, s, countA), c.view(kb, s, countB)}); p.a != noView && p.b != noView {
				byView[view] = append(byView[view], p)
			}
		}
		for _, small := range c.classes(min(ka, kb), s).first {
			for _, other := range c.partners(ka, kb, s) {
				small, large := int(small), int(other)
				var views []int
				if c.countsOutside(max(ka, kb)) {
					// What is outside the larger half is outside both or in the smaller.
					views = []int{c.view(k, s, large)}
					large += small
				} else {
					views = c.viewsGiven(k, s, small+large)
				}
				for _, v := range views {
					if ka < kb {
						add(v, small, large)
					} else {
						add(v, large, small)
					}
				}
			}
		}
	}
	return byView
}

// partners lists the counts that, with the count in the smaller half, settle
// the count in the larger half.
func (c *constraint) partners(ka, kb, state int) []int16 {
	if c.countsOutside(max(ka, kb)) {
		return c.classes(ka+kb, state).first
	}
	return c.classes(max(ka, kb), state).first
}

// pairBound is a quick upper bound on the number of pairs in c.pairs(ka, kb).
func (c *constraint) pairBound(ka, kb int) int {
	bound := 0
	for s := range 2 {
		n := len(c.classes(min(ka, kb), s).first) * len(c.partners(ka, kb, s))
		if c.countsOutside(ka+kb) && !c.countsOutside(max(ka, kb)) {
			n *= len(c.classes(ka+kb, s).first)
		}
		bound += n
	}
	return bound
}

func (c *constraint) allowsNothing() bool {
	return !slices.Contains(c.allows[0], true) && !slices.Contains(c.allows[1], true)
}
