package solve

import (
	"context"
	"errors"
	"slices"

	"github.com/fixedpoints/fixedpoints/fpca/bp"
	"github.com/fixedpoints/fixedpoints/fpca/graph"
	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
	"github.com/fixedpoints/fixedpoints/fpca/internal/seed"
	"github.com/fixedpoints/fixedpoints/fpca/rule"
)

// Method is a way to search for a solution.
type Method string

// The methods.
const (
	// Auto tries in turn short Greedy and Metropolis searches, Elimination,
	// Homogeneous, Steering, and Annealing followed by [Repair].
	Auto Method = "auto"
	// Reinforcement is the paper's Algorithm 1, [bp.Reinforce].
	Reinforcement Method = "reinforcement"
	// Steering is [bp.Steer] followed by [Repair], in ever longer rounds.
	Steering Method = "steering"
	// Greedy runs the rule as an automaton, one node at a time in random order.
	// That solves maximal independent sets and most named problems on any graph.
	Greedy Method = "greedy"
	// Metropolis is focused Metropolis search (Seitz, Alava and Orponen, 2005),
	// which only flips violated nodes and their neighbours. Its noise is e^(−1/T).
	Metropolis Method = "metropolis"
	// Annealing is simulated annealing, which goes through all nodes in turn.
	Annealing Method = "annealing"
	// Elimination is [Eliminate].
	Elimination Method = "elimination"
	// Homogeneous tries the configurations in which all nodes agree.
	Homogeneous Method = "homogeneous"
	// CaDiCaL runs the SAT solver of that name, which must be installed.
	CaDiCaL Method = "cadical"
)

// Methods returns all methods.
func Methods() []Method {
	return []Method{Auto, Reinforcement, Steering, Metropolis, Annealing, Elimination, Homogeneous, CaDiCaL, Greedy}
}

// Check returns an error if there is no such method.
func (m Method) Check() error {
	if !slices.Contains(Methods(), m) {
		return input.Errorf("the method %.40q is unknown: choose one of %v", m, Methods())
	}
	return nil
}

// Run searches for a solution of p on g. To find none is not an error.
func (m Method) Run(ctx context.Context, g *graph.Graph, p rule.Problem, s Settings) (*Result, error) {
	if err := errors.Join(m.Check(), s.Check()); err != nil {
		return nil, err
	}
	if g == nil {
		return nil, input.Errorf("the graph is nil: draw or read one first")
	}
	r, err := map[Method]search{
		Auto:          auto,
		Reinforcement: reinforce,
		Steering:      steer,
		Greedy:        greedy,
		Metropolis:    focused.run,
		Annealing:     annealed.run,
		Elimination:   eliminate,
		Homogeneous:   homogeneous,
		CaDiCaL:       cadical,
	}[m](ctx, g, p, s)
	if err == nil && m != Auto {
		r.Method = m
	}
	return r, err
}

type search func(context.Context, *graph.Graph, rule.Problem, Settings) (*Result, error)

func auto(ctx context.Context, g *graph.Graph, p rule.Problem, s Settings) (*Result, error) {
	var best *Result
	walking, steering := 100, s.Sweeps
	if p.Multistate() {
		// Beside a move, a message costs much more than it does with two states.
		walking, steering = 1000, max(int(float64(s.Sweeps)/messageCost(p)), 1)
	}
	for _, stage := range []struct {
		method Method
		sweeps int
	}{{Greedy, min(s.Sweeps, 30)}, {Metropolis, min(s.Sweeps, walking)}, {Elimination, 1}, {Homogeneous, 1}, {Steering, steering}, {Annealing, (s.Sweeps + 3) / 4}} {
		s.Sweeps = stage.sweeps
		r, err := stage.method.Run(ctx, g, p, s)
		if best != nil && errors.Is(err, input.Err) {
			continue // The first stage took the input, so it is this method that does not apply.
		}
		if err == nil && stage.method == Annealing {
			r, err = repairAfter(ctx, g, p, r, s)
		}
		if err != nil {
			return nil, err
		}
		if stage.method == Greedy && r.Solved() && slices.Min(r.States) == slices.Max(r.States) {
			continue // The automaton has died out. Metropolis may find a solution that says more.
		}
		if best = best.merge(r); best.Solved() || best.Impossible {
			break
		}
	}
	return best, nil
}

func reinforce(ctx context.Context, g *graph.Graph, p rule.Problem, s Settings) (*Result, error) {
	settings := bp.DefaultSearchSettings()
	settings.MaxIterations, settings.Seed, settings.Progress = (s.Sweeps+1)/2, s.Seed, s.Progress
	r, err := bp.Reinforce(ctx, g, p, settings)
	if err != nil {
		return nil, err
	}
	return verified(g, p, r.States, r.Violated, int64(r.Iterations)*int64(g.Nodes()))
}

func steer(ctx context.Context, g *graph.Graph, p rule.Problem, s Settings) (*Result, error) {
	var best *Result
	done := 0
	for round, length := range rounds(s.Sweeps, 100) {
		part := Settings{Sweeps: length, Seed: seed.Derive(s.Seed, "round", round)}
		steered, err := bp.Steer(ctx, g, p, bp.SteerSettings{Iterations: length, Seed: part.Seed, Progress: func(t, _ int) { s.report(done + t) }})
		if err != nil {
			return nil, err
		}
		r, err := verified(g, p, steered.States, steered.Violated, int64(steered.Iterations)*int64(g.Nodes()))
		if err != nil {
			return nil, err
		}
		if r, err = repairAfter(ctx, g, p, r, part); err != nil {
			return nil, err
		}
		r.Course = steered.History()
		if best = best.merge(r); best.Solved() {
			break
		}
		done += length
	}
	return best, nil
}

// repairAfter repairs what a search of s.Sweeps left, for about as long as that took.
func repairAfter(ctx context.Context, g *graph.Graph, p rule.Problem, r *Result, s Settings) (*Result, error) {
	s.Sweeps = (s.Sweeps + 15) / 16
	repaired, err := Repair(ctx, g, p, r.States, s)
	if err != nil {
		return nil, err
	}
	repaired.Method = r.Method
	return r.merge(repaired), nil
}

func eliminate(ctx context.Context, g *graph.Graph, p rule.Problem, _ Settings) (*Result, error) {
	e, err := Eliminate(ctx, g, p)
	if err != nil {
		return nil, err
	}
	return &Result{States: e.States, Impossible: e.Impossible, Algebra: e}, nil
}

func homogeneous(_ context.Context, g *graph.Graph, p rule.Problem, _ Settings) (*Result, error) {
	var best *Result
	for state := range uint8(p.States()) {
		states := slices.Repeat([]uint8{state}, g.Nodes())
		violated, err := p.Violated(g, states)
		if err != nil {
			return nil, err
		}
		best = best.merge(&Result{States: states, Violated: len(violated)})
	}
	return best, nil
}

func cadical(ctx context.Context, g *graph.Graph, p rule.Problem, s Settings) (*Result, error) {
	states, err := runCaDiCaL(ctx, g, p, s)
	impossible := errors.Is(err, ErrUnsatisfiable)
	if err != nil && !impossible && !errors.Is(err, ErrUnknown) {
		return nil, err
	}
	return &Result{States: states, Impossible: impossible}, nil
}
