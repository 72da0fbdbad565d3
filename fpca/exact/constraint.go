package exact

import (
	"slices"

	"github.com/fixedpoints/fixedpoints/fpca/internal/model"
)

// A constraint describes how a node of one degree looks on the boundary of a
// part that holds k of its edges.
//
// The node's view is its state and a tally of neighbours, as the model's
// automaton has it. While at most half of its edges are inside the part, the
// tally is of those inside. Beyond that, it is the one assumed outside, which
// takes fewer values. Tallies that the rule cannot tell apart share one view,
// and those that it can never accept have none. A node of an independent set
// thus has two views whatever its degree, and under a two-state rule a node of a
// cubic graph has at most four.
type constraint struct {
	*model.Model
	degree int
	// first[n][s] is the first view with the state s, among those with a tally
	// of n neighbours. The last entry is the number of these views.
	first [][]int
	// reaching[s][n][tally] is an arc that leads to a tally of n+1 neighbours.
	reaching [][][]model.Arc
}

func newConstraint(m *model.Model) *constraint {
	c := &constraint{Model: m, degree: m.Degree, reaching: make([][][]model.Arc, m.States)}
	for n := range m.Degree/2 + 1 {
		first := make([]int, m.States+1)
		for s, a := range m.Allowed {
			tallies := 1
			if a.Never {
				tallies = 0
			} else if n > 0 {
				tallies = a.Layers[n-1].After
				arcs := make([]model.Arc, tallies)
				for _, arc := range a.Layers[n-1].Arcs {
					arcs[arc.To] = arc
				}
				c.reaching[s] = append(c.reaching[s], arcs)
			}
			first[s+1] = first[s] + tallies
		}
		c.first = append(c.first, first)
	}
	return c
}

// add returns the tally of the n neighbours with the tally x together with m
// others, at most half of all, with the tally y. It reports false if the rule
// can never accept that. It reads neighbours that give y, since all do alike.
func (c *constraint) add(state, n, x, m, y int) (sum int, ok bool) {
	for ok = true; ok && m > 0; n, m = n+1, m-1 {
		arc := c.reaching[state][m-1][y]
		x, ok = c.Allowed[state].Layers[n].Next(x, int(arc.State))
		y = int(arc.From)
	}
	return x, ok
}

// tallyOutside reports whether views hold the tally outside the part.
func (c *constraint) tallyOutside(k int) bool { return 2*k > c.degree }

// tallies returns the number of views with one state.
func (c *constraint) tallies(k, state int) int {
	first := c.first[min(k, c.degree-k)]
	return first[state+1] - first[state]
}

// views returns the number of views. An eliminated node has one.
func (c *constraint) views(k int) int {
	if k == c.degree {
		return 1
	}
	return c.first[min(k, c.degree-k)][c.States]
}

// view returns the index of the view with this state and tally.
func (c *constraint) view(k, state, tally int) int {
	if k == c.degree {
		return 0
	}
	return c.first[min(k, c.degree-k)][state] + tally
}

// viewsGiven lists the views that fit a node with this tally inside the part.
func (c *constraint) viewsGiven(k, state, inside int) []int {
	if !c.tallyOutside(k) {
		return []int{c.view(k, state, inside)}
	}
	var views []int
	for outside := range c.tallies(k, state) {
		if _, ok := c.add(state, k, inside, c.degree-k, outside); ok {
			views = append(views, c.view(k, state, outside))
		}
	}
	return views
}

// leafViews lists the views of a node in a leaf, which holds the edge to a
// neighbour unless the node has none.
func (c *constraint) leafViews(state, neighbour int) []int {
	if a := c.Allowed[state]; !a.Never && c.degree == 0 {
		return []int{0}
	} else if !a.Never {
		if tally, ok := a.Layers[0].Next(0, neighbour); ok {
			return c.viewsGiven(1, state, tally)
		}
	}
	return nil
}

// A pair is a position in each of the two tables of a join.
type pair struct{ a, b int }

// pairs lists, for each view from a joined part, the views from its two halves
// that make it up. The halves hold ka and kb of the node's edges.
func (c *constraint) pairs(ka, kb int) [][]pair {
	k, fewer, more := ka+kb, min(ka, kb), max(ka, kb)
	byView := make([][]pair, c.views(k))
	for s := range c.States {
		add := func(view, small, large int) {
			p := pair{c.view(more, s, large), c.view(fewer, s, small)}
			if ka < kb {
				p.a, p.b = p.b, p.a
			}
			byView[view] = append(byView[view], p)
		}
		fitting := map[int][]int{} // viewsGiven, by tally
		for small := range c.tallies(fewer, s) {
			for other := range c.partners(ka, kb, s) {
				if c.tallyOutside(more) {
					// What is outside the larger half is outside both or in the smaller.
					if large, ok := c.add(s, c.degree-k, other, fewer, small); ok {
						add(c.view(k, s, other), small, large)
					}
				} else if inside, ok := c.add(s, more, other, fewer, small); ok {
					if fitting[inside] == nil {
						fitting[inside] = c.viewsGiven(k, s, inside)
					}
					for _, view := range fitting[inside] {
						add(view, small, other)
					}
				}
			}
		}
	}
	return byView
}

// partners returns the number of tallies that, with the tally in the smaller
// half, settle the tally in the larger half.
func (c *constraint) partners(ka, kb, state int) int {
	if c.tallyOutside(max(ka, kb)) {
		return c.tallies(ka+kb, state)
	}
	return c.tallies(max(ka, kb), state)
}

// pairBound is a quick upper bound on the number of pairs in c.pairs(ka, kb).
func (c *constraint) pairBound(ka, kb int) int {
	bound := 0
	for s := range c.States {
		n := c.tallies(min(ka, kb), s) * c.partners(ka, kb, s)
		if c.tallyOutside(ka+kb) && !c.tallyOutside(max(ka, kb)) {
			n *= c.tallies(ka+kb, s)
		}
		bound += n
	}
	return bound
}

func (c *constraint) allowsNothing() bool {
	return !slices.ContainsFunc(c.Allowed, func(a *model.Automaton) bool { return !a.Never })
}
