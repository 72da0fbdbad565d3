package bp

import (
	"slices"
	"sort"

	"github.com/fixedpoints/fixedpoints/fpca/graph"
	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
	"github.com/fixedpoints/fixedpoints/fpca/internal/kernel"
	"github.com/fixedpoints/fixedpoints/fpca/rule"
)

// support says which components of a message are not zero: bit 2·sender +
// receiver. Supports obey eq. (6) exactly, with "or" for the sum, so
// nothing here depends on rounding.
type support uint8

const fullSupport support = 0b1111

// Frozen reports for each node whether it is frozen in the given solution: BP,
// started on the solution, never comes to allow it another state (Section 5).
func Frozen(g *graph.Graph, p rule.Problem, solution []uint8) ([]bool, error) {
	if p.Multistate() {
		return stateFrozen(g, p, solution)
	}
	l, err := newLayout(g, p)
	if err != nil {
		return nil, err
	}
	if err := CheckSolution(g, p, solution); err != nil {
		return nil, err
	}
	l.releaseGarbage()
	reverse, sent := make([]int32, 2*g.Edges()), make([]support, 0, 2*g.Edges())
	l.link(reverse)
	for pos := range g.Nodes() {
		i := l.node(pos)
		for _, j := range g.Neighbors(i) {
			sent = append(sent, 1<<(2*solution[i]+solution[j]))
		}
	}
	frozen := make([]bool, g.Nodes())
	for pos, states := range l.settle(reverse, sent) {
		frozen[l.node(pos)] = states != 0b11
	}
	return frozen, nil
}

// CheckSolution returns an error that names a violated node, if there is one.
func CheckSolution(g *graph.Graph, p rule.Problem, states []uint8) error {
	violated, err := p.Violated(g, states)
	if err == nil && len(violated) > 0 {
		return input.Errorf("the configuration breaks %q at node %q and %d more: give a solution", rule.Rule(p.String()).Short(), g.Name(violated[0]), len(violated)-1)
	}
	return err
}

// contradictory reports whether ruling out impossible states, edge by edge,
// leaves some node with none. Then there is no solution.
func (l *layout) contradictory(reverse []int32) bool {
	return slices.Contains(l.settle(reverse, slices.Repeat([]support{fullSupport}, len(reverse))), 0)
}

// settle updates the supports until none changes. It returns, by position, the
// states that each node can then take, as bits.
func (l *layout) settle(reverse []int32, sent []support) []uint8 {
	states := make([]uint8, l.graph.Nodes())
	for pos := range l.alone {
		for s := range uint8(2) {
			if l.rules[0].Allows(s, 0) {
				states[pos] |= 1 << s
			}
		}
	}
	stale := slices.Repeat([]bool{true}, len(states))
	var queue []int32
	update := func(span *kernel.Span, pos int) {
		d := span.Rule.Degree()
		first := span.FirstEdge + (pos-span.FirstNode)*d
		stale[pos] = false
		ways := [2]choices{}
		for _, e := range reverse[first:][:d] {
			ways[0].add(sent[e], 0, 1)
			ways[1].add(sent[e], 1, 1)
		}
		states[pos] = ways[0].allowed(span.Rule[0], 0) | ways[1].allowed(span.Rule[1], 0)<<1
		// Neighbours that send the same support get the same answer, which keeps a hub at O(d).
		var answers [fullSupport + 1]support
		var known uint16
		for k, e := range reverse[first:][:d] {
			in := sent[e]
			if known>>in&1 == 0 {
				known |= 1 << in
				for s, others := range ways {
					others.add(in, s, -1)
					answers[in] |= support(others.allowed(span.Rule[s], 0)|others.allowed(span.Rule[s], 1)<<1) << (2 * s)
				}
			}
			answer := answers[in]
			if answer == sent[first+k] {
				continue
			}
			sent[first+k] = answer
			if receiver := l.sender(int(e)); !stale[receiver] {
				stale[receiver] = true
				queue = append(queue, int32(receiver))
			}
		}
	}
	for i := range l.spans {
		for k := range l.spans[i].Nodes {
			update(&l.spans[i], l.spans[i].FirstNode+k)
		}
	}
	for len(queue) > 0 {
		pos := int(queue[0])
		queue = queue[1:]
		i := sort.Search(len(l.spans), func(i int) bool { return l.spans[i].FirstNode > pos })
		update(&l.spans[i-1], pos)
	}
	return states
}

// sender returns the position of the node that sends along an edge.
func (l *layout) sender(edge int) int {
	span := &l.spans[sort.Search(len(l.spans), func(i int) bool { return l.spans[i].FirstEdge > edge })-1]
	return span.FirstNode + (edge-span.FirstEdge)/span.Rule.Degree()
}

// choices counts a node's neighbours by the states that they can take while the
// node is in a given one: none, only empty, only occupied, either.
type choices [4]int

func (c *choices) add(in support, state, count int) {
	c[in>>state&1|in>>(state+1)&2] += count
}

// allowed returns 1 if the neighbours can choose so that, with extra more
// occupied ones, the rule's row allows their number, and 0 if not.
func (c *choices) allowed(row []float32, extra int) uint8 {
	if least := c[2] + extra; c[0] == 0 && slices.Contains(row[least:least+c[3]+1], 1) {
		return 1
	}
	return 0
}
