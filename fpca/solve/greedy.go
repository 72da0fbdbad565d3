package solve

import (
	"context"
	"slices"

	"github.com/fixedpoints/fixedpoints/fpca/graph"
	"github.com/fixedpoints/fixedpoints/fpca/internal/seed"
	"github.com/fixedpoints/fixedpoints/fpca/rule"
)

// greedy lets each violated node in turn take its other state, if its own rule
// allows that. Unlike Metropolis it ignores what that does to the neighbours, so
// a hub cannot block it.
func greedy(ctx context.Context, g *graph.Graph, p rule.Problem, s Settings) (*Result, error) {
	if p.Multistate() {
		return stateGreedy(ctx, g, p, s)
	}
	rng := seed.Rand(s.Seed, "greedy")
	st, err := newState(g, p, randomStates(g.Nodes(), rng))
	if err != nil {
		return nil, err
	}
	best, fewest := st.states(), len(st.broken)
	var steps int64
	for sweep, moved := 1, true; sweep <= s.Sweeps && moved && fewest > 0; sweep++ {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		order := slices.Clone(st.broken)
		rng.Shuffle(len(order), func(i, j int) { order[i], order[j] = order[j], order[i] })
		steps, moved = steps+int64(len(order)), false
		for _, i := range order {
			if st.violated(i) && st.forbids[st.entry[i]^1] == 0 {
				st.flip(i)
				moved = true
			}
		}
		if len(st.broken) < fewest {
			best, fewest = st.states(), len(st.broken)
		}
		s.report(sweep)
	}
	return verified(g, p, best, fewest, steps)
}
