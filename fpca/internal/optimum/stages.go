package optimum

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"

	"github.com/fixedpoints/fixedpoints/fpca/exact"
	"github.com/fixedpoints/fixedpoints/fpca/graph"
	"github.com/fixedpoints/fixedpoints/fpca/internal/seed"
	"github.com/fixedpoints/fixedpoints/fpca/solve"
)

// solve goes over the pieces three times, so that an interrupt finds a solution
// for each. Elimination may take so many operations in all.
func (r *run) solve(ctx context.Context, pieces []*piece, operations float64) error {
	rng := seed.Rand(r.Seed, "greedy")
	for _, p := range pieces {
		if err := r.begin(ctx, p, rng); err != nil || p.bound < 0 {
			return err
		}
	}
	open := func() (steps int64) {
		pieces = slices.DeleteFunc(slices.Clone(pieces), (*piece).proved)
		for _, p := range pieces {
			steps += int64(ends(p.g))
		}
		return max(steps, 1)
	}
	operations /= float64(open())
	for _, p := range pieces {
		if err := r.solveExactly(ctx, p, max(operations, 2000)*float64(ends(p.g))); err != nil || p.bound < 0 {
			return err
		}
	}
	r.sweepSteps = open()
	for k, p := range pieces {
		if err := r.search(ctx, p, seed.Rand(r.Seed, "search", k)); err != nil || p.states == nil {
			return err
		}
	}
	return nil
}

// begin finds a first solution, if that is easy.
func (r *run) begin(ctx context.Context, p *piece, rng *rand.Rand) error {
	states := p.greedy(rng)
	for _, m := range []solve.Method{solve.Homogeneous, solve.Greedy} {
		if states != nil || p.bound < 0 {
			break
		}
		var err error
		if states, _, err = r.satisfy(context.WithoutCancel(ctx), m, p.g, 20, rng.Uint64()); err != nil {
			return err
		}
	}
	if states == nil {
		return nil
	}
	if p.kind != multistate {
		w := newWalker(p.instance, rng)
		w.moveTo(states)
		w.fill()
		states = w.best
	}
	r.offer(p, states, Greedy)
	return nil
}

// greedy returns nil unless the kind has a greedy construction.
func (p *piece) greedy(rng *rand.Rand) []uint8 {
	switch p.kind {
	case packing:
		return greedyPacking(p.g, rng)
	case covering:
		return greedyCovering(p.instance, rng)
	}
	return nil
}

// solveExactly leaves the piece as it is if no exact method fits.
func (r *run) solveExactly(ctx context.Context, p *piece, operations float64) (err error) {
	var states []uint8
	method := Elimination
	if side := sides(p.g); p.kind == packing && side != nil {
		method = Matching
		states, err = bipartitePacking(ctx, p.g, side)
	} else {
		states, err = exact.Best(ctx, p.g, p.rules, exact.BestSettings{Smallest: r.Smallest && p.kind == multistate, Operations: operations})
	}
	switch {
	case errors.Is(err, exact.ErrTooLarge):
		return ctx.Err()
	case err != nil:
		return err
	case states == nil:
		p.bound = -1
	default:
		p.bound = r.sizeOf(states)
		r.offer(p, states, method)
	}
	return nil
}

// mostSolveSweeps is within the limit of package solve.
const mostSolveSweeps = 10_000_000

// search spends the budget on one piece.
func (r *run) search(ctx context.Context, p *piece, rng *rand.Rand) error {
	r.before = r.spent
	if applies, err := r.searchPower(ctx, p, rng); applies {
		return err
	}
	// A homogeneous solution may be far from all others, so it is a poor start.
	if (p.kind == general || p.kind == multistate) && p.size <= 0 {
		// Any solution is worth more than the budget of a large graph, which has few sweeps.
		method, sweeps := solve.Auto, min(max(2*r.Sweeps, min(10*r.Sweeps, 10_000)), mostSolveSweeps)
		if p.size == 0 {
			method, sweeps = solve.Steering, min((r.Sweeps+3)/4, mostSolveSweeps)
		}
		states, impossible, err := r.satisfy(ctx, method, p.g, sweeps, rng.Uint64())
		if impossible {
			p.bound = -1
		}
		if err != nil || impossible {
			return err
		}
		if states != nil {
			r.offer(p, states, Solve)
		}
	}
	if p.kind == multistate {
		return r.searchStates(ctx, p, rng)
	}
	sweep := int64(ends(p.g))
	s := &search{walker: newWalker(p.instance, rng), run: r, part: p, sweep: sweep, budget: sweep * int64(r.Sweeps)}
	return s.explore(ctx)
}

// mirror turns the user's states into those of the search, and back, in place.
func (r *run) mirror(states []uint8) []uint8 {
	if r.Smallest && !r.problem.Multistate() {
		flip(states)
	}
	return states
}

func flip(states []uint8) {
	for i := range states {
		states[i] ^= 1
	}
}

// satisfy looks for any solution on a piece that was not reduced, whose rules
// are still those of the problem.
func (r *run) satisfy(ctx context.Context, m solve.Method, g *graph.Graph, sweeps int, source uint64) (states []uint8, impossible bool, err error) {
	s := solve.DefaultSettings()
	s.Sweeps, s.Seed = sweeps, source
	found, err := m.Run(ctx, g, r.problem, s)
	if err != nil || !found.Solved() {
		return nil, err == nil && found.Impossible, err
	}
	return r.mirror(found.States), false, nil
}
