package optimum

import (
	"slices"

	"github.com/fixedpoints/fixedpoints/fpca/graph"
	"github.com/fixedpoints/fixedpoints/fpca/rule"
)

// A coverer shrinks the search for a smallest dominating set, as a set cover. A
// free node may still join the set, and a needy one must still be dominated.
type coverer struct {
	reduction
	g           *graph.Graph
	free, needy []bool
	steps       int
	own         []int32
}

// reduceCovering chooses the only free node around a needy one, rules out a node
// that covers no more than another, and forgets a need that another implies.
func reduceCovering(g *graph.Graph) (*reduction, error) {
	n := g.Nodes()
	c := &coverer{g: g, free: slices.Repeat([]bool{true}, n), needy: slices.Repeat([]bool{true}, n), steps: reductionEffort * ends(g)}
	c.states = slices.Repeat([]uint8{1}, n)
	for changed := true; changed && c.steps > 0; {
		changed = false
		for i := int32(0); int(i) < n && c.steps > 0; i++ {
			changed = c.free[i] && c.ruleOut(i) || changed
			changed = c.needy[i] && c.serve(i) || changed
			c.steps--
		}
	}
	left := func(i int32) bool { return c.free[i] || c.needy[i] }
	for i := range int32(n) {
		if left(i) {
			c.states[i] = 0 // The kernel decides.
		}
	}
	neighbours := func(i int32) []int32 {
		return slices.DeleteFunc(slices.Clone(g.Neighbors(int(i))), func(j int32) bool {
			matters := c.free[i] && c.needy[j] || c.needy[i] && c.free[j]
			return !matters
		})
	}
	return &c.reduction, c.keep(covering, left, neighbours, func(i int32, degree int) rule.Rule { return coverRule(degree, c.free[i], c.needy[i]) })
}

// around lists i and its neighbours, as far as they are marked. The next call
// overwrites the list.
func (c *coverer) around(i int32, marked []bool) []int32 {
	c.own = append(append(c.own[:0], i), c.g.Neighbors(int(i))...)
	c.steps -= len(c.own)
	return slices.DeleteFunc(c.own, func(j int32) bool { return !marked[j] })
}

// above yields the marked nodes other than i that are, or are next to, all of the list.
func (c *coverer) above(i int32, list []int32, marked []bool) func(yield func(int32) bool) {
	return func(yield func(int32) bool) {
		pivot := slices.MinFunc(list, func(a, b int32) int { return c.g.Degree(int(a)) - c.g.Degree(int(b)) })
		try := func(j int32) bool {
			c.steps--
			return j == i || !marked[j] || slices.ContainsFunc(list, func(k int32) bool {
				c.steps--
				_, adjacent := slices.BinarySearch(c.g.Neighbors(int(j)), k)
				return k != j && !adjacent
			}) || yield(j)
		}
		if try(pivot) {
			for _, j := range c.g.Neighbors(int(pivot)) {
				if !try(j) {
					return
				}
			}
		}
	}
}

func (c *coverer) ruleOut(i int32) bool {
	covered := c.around(i, c.needy)
	if len(covered) == 0 {
		c.free[i] = false
		return true
	}
	for range c.above(i, covered, c.free) {
		c.free[i] = false
		return true
	}
	return false
}

func (c *coverer) serve(i int32) (changed bool) {
	choices := c.around(i, c.free)
	for j := range c.above(i, choices, c.needy) {
		c.needy[j], changed = false, true
	}
	if len(choices) == 1 { // The loop has just forgotten all the other needs that it meets.
		c.states[choices[0]], c.free[choices[0]], c.needy[i] = 0, false, false
		return true
	}
	return changed
}
