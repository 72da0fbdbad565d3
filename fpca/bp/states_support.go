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
	q, nodes, most := sg.states, sg.graph.Nodes(), len(sg.models)-1
	cavities, in, out := make([]*model.Cavity, most+1), model.Rows(most, q*q), model.Rows(most, q*q)
	possible, stale := make([]uint32, nodes), slices.Repeat([]bool{true}, nodes)
	for again := true; again; {
		again = false
		for pos := range nodes {
			if !stale[pos] {
				continue
			}
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			links := sg.linksOf(pos)
			d := len(links)
			if cavities[d] == nil {
				cavities[d] = model.NewCavity(sg.models[d], model.OrAnd)
			}
			for j, link := range links {
				for pair := range in[j] {
					in[j][pair] = float64(sent[int(link.Reverse)*q+pair/q] >> (pair % q) & 1)
				}
			}
			cavities[d].Update(out[:d], in[:d], nil)
			possible[pos], stale[pos] = asBits(cavities[d].Marginal), false
			for j, link := range links {
				for s := range q {
					if row, now := &sent[(int(sg.first[pos])+j)*q+s], asBits(out[j][s*q:][:q]); *row != now {
						*row, stale[link.Neighbour], again = now, true, true
					}
				}
			}
		}
	}
	return possible, nil
}

func asBits(support []float64) (set uint32) {
	for k, v := range support {
		set |= uint32(v) << k
	}
	return set
}
