package exact

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/fixedpoints/fixedpoints/fpca/graph"
	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
	"github.com/fixedpoints/fixedpoints/fpca/internal/model"
	"github.com/fixedpoints/fixedpoints/fpca/rule"
)

const (
	// unreachable is −∞ in a table of sizes. The sum of two still fits an int32.
	unreachable = math.MinInt32 / 2
	// maxKeptEntries bounds the tables of Best, all of which are kept, to 512 MB.
	maxKeptEntries = 1 << 27
)

var errCostly = tooLarge{input.Errorf("elimination on this graph needs more work or memory than it has: %s", useSmallerGraph)}

// BestSettings says what Best is to find.
type BestSettings struct {
	Smallest bool // It asks for the fewest occupied nodes, instead of the most.
	// Operations is about the most additions to spend; if zero, 10¹⁰.
	Operations float64
}

// Best returns a solution with the most occupied nodes, or nil if there is no
// solution. Node i follows rules[i], and all rules have the same states. It is the
// elimination of Count over (max, +). Its refusals match ErrTooLarge.
func Best(ctx context.Context, g *graph.Graph, rules []rule.Rule, s BestSettings) ([]uint8, error) {
	if g == nil || len(rules) != g.Nodes() {
		return nil, input.Errorf("there is no graph, or not one rule for each of its nodes: give both")
	}
	known := map[rule.Rule]*constraint{}
	constraints := make([]*constraint, len(rules))
	for i, r := range rules {
		if g.Nodes() > MaxNodes || g.Degree(i) > MaxDegree {
			return nil, errCostly
		}
		if known[r] == nil {
			m, err := model.FromRule(r)
			if err != nil {
				return nil, err
			}
			for state := range m.Occupied {
				if s.Smallest {
					m.Occupied[state] ^= 1
				}
			}
			known[r] = newConstraint(m)
		}
		if constraints[i] = known[r]; known[r].degree != g.Degree(i) || known[r].States != constraints[0].States {
			return nil, input.Errorf("node %q has degree %d and the rule %.40q: give it one of that degree, with the states of the others", g.Name(i), g.Degree(i), r)
		}
	}
	if slices.ContainsFunc(constraints, (*constraint).allowsNothing) {
		return nil, nil
	}
	p, err := planWithin(ctx, newTree(g, constraints), cmp.Or(s.Operations, 1e10))
	if err != nil {
		return nil, err
	}
	sizes := make([]int32, p.words)
	for _, step := range p.steps {
		if err := step.maximise(ctx, sizes); err != nil {
			return nil, err
		}
	}
	if sizes[p.root().start] < 0 {
		return nil, nil
	}
	return p.traceBack(sizes), nil
}

// planWithin returns a plan of at most so many operations whose tables all fit.
func planWithin(ctx context.Context, t *tree, operations float64) (*plan, error) {
	// A better order seldom saves more than this factor.
	const saving = 1e5
	if !t.eliminate() || t.cost() > saving*operations {
		return nil, errCostly
	}
	for before := math.Inf(1); t.cost() < before/4; {
		before = t.cost()
		if err := t.improve(ctx, min(1, operations/before)/2); err != nil {
			return nil, err
		}
	}
	size := t.footprint()
	if t.cost() > operations || size.allTables > 8*maxKeptEntries || input.Memory(size.lists+size.allTables/2, "", "") != nil {
		return nil, errCostly
	}
	p := newPlan(t)
	p.placeApart()
	return p, nil
}

// maximise fills the table of s with the most nodes that can be occupied inside its part.
func (s *step) maximise(ctx context.Context, sizes []int32) error {
	out := sizes[s.start:][:s.entries]
	if s.a == nil {
		for k := range out {
			out[k] = unreachable
		}
		for _, fill := range s.fills {
			out[fill.entry] = max(out[fill.entry], int32(fill.occupied))
		}
		return nil
	}
	a, b, best := sizes[s.a.start:], sizes[s.b.start:], make([]int32, len(s.columns))
	for _, g := range s.shared[0] {
		if err := ctx.Err(); err != nil {
			return err
		}
		for _, h := range s.shared[1] {
			for i, row := range s.rows {
				for k := range best {
					best[k] = unreachable
				}
				for _, p := range g.pairs {
					for _, q := range h.pairs {
						if x := a[p.a+q.a+i]; x >= 0 {
							for k, y := range b[p.b+q.b:][:len(best)] {
								best[k] = max(best[k], x+y)
							}
						}
					}
				}
				for k, column := range s.columns {
					out[g.offset+h.offset+row+column] = best[k]
				}
			}
		}
	}
	return nil
}

// traceBack follows, from the root, entries whose sizes add up to the best.
func (p *plan) traceBack(sizes []int32) []uint8 {
	states := make([]uint8, p.nodes)
	chosen := map[*step]int{p.root(): 0}
	for _, s := range slices.Backward(p.steps) {
		entry := chosen[s]
		delete(chosen, s)
		size := sizes[s.start+entry]
		if s.a != nil {
			chosen[s.a], chosen[s.b] = s.halvesOf(entry, func(a, b int) bool { return sizes[s.a.start+a]+sizes[s.b.start+b] == size })
			continue
		}
		fill := s.fills[slices.IndexFunc(s.fills, func(f fill) bool { return f.entry == entry && f.occupied == int(size) })]
		for k, v := range s.nodes {
			states[v] = fill.states[k]
		}
	}
	return states
}

// halvesOf returns the first entries of the two halves that make up an entry of
// s and are accepted.
func (s *step) halvesOf(entry int, accept func(a, b int) bool) (a, b int) {
	var offsets, index [fromColumns + 1]int
	for _, ax := range s.layout {
		view := entry / ax.stride % ax.views
		offsets[ax.source] += view * ax.stride
		index[ax.source] = index[ax.source]*ax.views + view
	}
	second := groupAt(s.shared[1], offsets[1])
	for _, p := range groupAt(s.shared[0], offsets[0]).pairs {
		for _, q := range second.pairs {
			if a, b = p.a+q.a+index[fromRows], p.b+q.b+index[fromColumns]; accept(a, b) {
				return a, b
			}
		}
	}
	panic("exact: an entry is not made up of its terms")
}
