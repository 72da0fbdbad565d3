package bp

import (
	"context"
	"math/bits"
	"slices"

	"github.com/fixedpoints/fixedpoints/fpca/graph"
	"github.com/fixedpoints/fixedpoints/fpca/internal/model"
	"github.com/fixedpoints/fixedpoints/fpca/rule"
)

// stateFrozen is Frozen for a multistate problem.
func stateFrozen(g *graph.Graph, p rule.Problem, solution []uint8) ([]bool, error) {
	sg, err := newStateGraph(g, p)
	if err != nil {
		return nil, err
	}
	if err := CheckSolution(g, p, solution); err != nil {
		return nil, err
	}
	sent := make([]uint32, len(sg.links)*sg.states)
	for pos := range g.Nodes() {
		for j, link := range sg.linksOf(pos) {
			sent[(int(sg.first[pos])+j)*sg.states+int(solution[sg.node(pos)])] = 1 << solution[sg.node(int(link.Neighbour))]
		}
	}
	possible, err := sg.settleStates(context.Background(), sent)
	frozen := make([]bool, g.Nodes())
	for pos, states := range possible {
		frozen[sg.node(pos)] = bits.OnesCount32(states) == 1
	}
	return frozen, err
}

func (sg *stateGraph) unsatisfiable(ctx context.Context) (bool, error) {
	possible, err := sg.settleStates(ctx, slices.Repeat([]uint32{1<<sg.states - 1}, len(sg.links)*sg.states))
	return slices.Contains(possible, 0), err
}

// settleStates updates supports over (or, and) until none changes. Bit t of
// sent[e·q + s] says whether ψ(s, t) on the edge e is not zero. It returns, by
// position, the states that each node can then take, as bits.
func (sg *stateGraph) settleStates(ctx context.Context, sent []uint32) ([]uint32, error) {
	update, err := sg.supportUpdate()
	if err != nil {
		return nil, err
	}
	q, nodes := sg.states, sg.graph.Nodes()
	possible, stale, queue := make([]uint32, nodes), slices.Repeat([]bool{true}, nodes), make([]int32, nodes)
	for pos := range queue {
		queue[pos] = int32(pos)
	}
	var in, out []uint32
	for ; len(queue) > 0; queue = queue[1:] {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		pos := int(queue[0])
		links := sg.linksOf(pos)
		d := len(links)
		in, out = slices.Grow(in[:0], q*d)[:q*d], slices.Grow(out[:0], q*d)[:q*d]
		clear(in)
		for j, link := range links {
			for t, set := range sent[int(link.Reverse)*q:][:q] {
				for ; set != 0; set &= set - 1 {
					in[bits.TrailingZeros32(set)*d+j] |= 1 << t
				}
			}
		}
		possible[pos], stale[pos] = update(out, in, d), false
		for j, link := range links {
			for s := range q {
				row := &sent[(int(sg.first[pos])+j)*q+s]
				if *row != out[s*d+j] && !stale[link.Neighbour] {
					stale[link.Neighbour], queue = true, append(queue, link.Neighbour)
				}
				*row = out[s*d+j]
			}
		}
	}
	return possible, nil
}

// A supportUpdate takes at in[s·d + j] the states that neighbour j can have
// beside a node in the state s, and leaves at the same place in out those that
// the node allows it. It returns the states that the node can take.
type supportUpdate func(out, in []uint32, d int) uint32

func (sg *stateGraph) supportUpdate() (supportUpdate, error) {
	if q, err := model.Definition(sg.problem); err == nil && q.Conditions != nil {
		return func(out, in []uint32, d int) (possible uint32) {
			for s, c := range q.Conditions {
				if c.Supports(out[s*d:][:d], in[s*d:][:d], q.States) {
					possible |= 1 << s
				}
			}
			return possible
		}, nil
	}
	// Any other rule is for one degree.
	r, _ := sg.problem.Plain()
	m, err := model.FromRule(r)
	if err != nil {
		return nil, err
	}
	return plainSupports(m), nil
}

func plainSupports(m *model.Model) supportUpdate {
	q := m.States
	cavity, received, answers := model.NewCavity(m, model.OrAnd), model.Rows(m.Degree, q*q), model.Rows(m.Degree, q*q)
	return func(out, in []uint32, d int) uint32 {
		for j := range d {
			for pair := range received[j] {
				received[j][pair] = float64(in[pair%q*d+j] >> (pair / q) & 1)
			}
		}
		cavity.Update(answers, received, nil)
		for k := range out {
			out[k] = asBits(answers[k%d][k/d*q:][:q])
		}
		return asBits(cavity.Marginal)
	}
}

func asBits(support []float64) (set uint32) {
	for k, v := range support {
		set |= uint32(v) << k
	}
	return set
}
