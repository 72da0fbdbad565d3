package solve

import (
	"context"
	"slices"

	"github.com/fixedpoints/fixedpoints/fpca/graph"
	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
	"github.com/fixedpoints/fixedpoints/fpca/internal/seed"
	"github.com/fixedpoints/fixedpoints/fpca/rule"
)

// Repair removes the last violations from a configuration, which it leaves
// unchanged. It uses the Sweeps and Seed of s.
//
// Flipping a node beside a violation seldom removes it, but often moves it. From
// each violated node, Repair searches for the cheapest chain of such flips that
// ends with fewer violations than it began with: one that leads to another
// violation, or loops back on itself. It never makes a configuration worse.
// With more states it is a cold focused Metropolis search instead.
func Repair(ctx context.Context, g *graph.Graph, p rule.Problem, states []uint8, s Settings) (*Result, error) {
	if err := input.Count("the number of sweeps", s.Sweeps, 1, maxSweeps); err != nil {
		return nil, err
	}
	if _, err := p.Violated(g, states); err != nil {
		return nil, err
	}
	if p.Multistate() {
		return stateRepair(ctx, g, p, states, s)
	}
	st, err := newState(g, p, states)
	if err != nil {
		return nil, err
	}
	c := newChains(st, seed.Rand(s.Seed, "repair"))
	budget := int64(s.Sweeps) * int64(g.Nodes())
	// Cheap repairs come first: searches grow only when few of them succeed.
	for size := 64; len(st.broken) > 0 && c.steps < budget; {
		before := len(st.broken)
		for _, i := range slices.Clone(st.broken) {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			if st.violated(i) {
				c.removeViolation(i, size, budget)
			}
		}
		if removed := before - len(st.broken); 8*removed < before {
			size = min(2*size, maxLinks)
		}
	}
	return verified(g, p, st.states(), len(st.broken), c.steps)
}
