package optimum

import (
	"context"
	"math"
	"math/bits"
	"slices"
)

// Lengths of runs, in sweeps.
const (
	shortestTrial = 25 // Shorter ones say nothing about a tactic.
	longestTrial  = 5000
	firstRun      = 100
	steeringRun   = 1000   // Frozen rules need about so many to end without violations.
	longestRun    = 10_000 // On small graphs, many runs beat one long one.
)

// polishShare is the budget over the part of it that the last search gets.
const polishShare = 20

// A search improves the solution of one part.
type search struct {
	*walker
	*run
	part     *piece
	messages messages
	sweep    int64 // its steps
	budget   int64
}

// explore tries each tactic briefly, and then spends most of the budget on those
// that did best. Which these are depends on the graph: messages win where there
// are few short cycles, and local search elsewhere.
func (s *search) explore(ctx context.Context) error {
	all := ranking(tactics(s.part.instance))
	for k := range all {
		all[k].score = untried
	}
	if err := s.compare(ctx, all); err != nil {
		return err
	}
	for turn := uint(1); s.left() > s.budget/100 && !s.part.proved(); turn++ {
		// The best tactic has every second turn, the next every fourth, and so on.
		all.sort()
		k := min(bits.TrailingZeros(turn), len(all)-1)
		if all[0].method == Steering && all[k].score != untried && !all.near(k, len(s.nodes), 20) {
			k = 0
		}
		if err := s.try(ctx, &all[k], s.longRun(all[0].method, s.left())); err != nil {
			return err
		}
	}
	if s.part.states == nil || s.part.proved() {
		return nil
	}
	s.restart(s.part.states)
	return s.weigh(ctx, Weighting, s.budget/polishShare)
}

// left returns the steps that remain before the last search, from the best solution.
func (s *search) left() int64 { return s.budget - s.budget/polishShare - s.steps }

// longRun returns the steps of a full run, up to a limit. Steering may fail, or
// need another field, so it gets several.
func (s *search) longRun(m Method, limit int64) int64 {
	if m == Steering {
		limit = min(limit, max(s.budget/6, min(steeringRun*s.sweep, s.budget/2)))
	}
	return min(limit, max(longestRun*s.sweep, s.budget/8))
}

// compare scores the tactics in short runs, as far as the budget allows.
func (s *search) compare(ctx context.Context, all ranking) error {
	// A long search starts with a quick one, so that an early interrupt finds something good.
	if s.budget >= 50*firstRun*s.sweep {
		if err := s.try(ctx, new(all[all.index(Annealing)]), firstRun*s.sweep); err != nil {
			return err
		}
	}
	if scan := min(s.budget/30, longestScan*s.sweep); all[0].method == Steering && scan >= shortestSteering*s.sweep {
		if err := s.scanFields(ctx, &all[0], scan); err != nil {
			return err
		}
	}
	trial := min(s.budget/int64(6*len(all)), longestTrial*s.sweep)
	if trial < shortestTrial*s.sweep {
		return nil
	}
	for k := range all {
		if all[k].score != untried {
			continue
		}
		if err := s.try(ctx, &all[k], trial); err != nil {
			return err
		}
	}
	// Messages gain most from a longer run, so they have one if they came close.
	all.sort()
	if k := all.index(Steering); k > 0 && all.near(k, len(s.nodes), 4) {
		if err := s.try(ctx, &all[k], s.longRun(Steering, s.left())); err != nil {
			return err
		}
		all.sort()
	}
	if k := all.index(Reinforcement); k > 0 && all[0].method != Steering && all.near(k, len(s.nodes), 40) {
		return s.try(ctx, new(all[k]), s.longRun(Reinforcement, s.left()*3/5))
	}
	return nil
}

// restart moves the walker, and makes it forget its best solution.
func (s *search) restart(states []uint8) {
	s.bestSize = -1
	s.moveTo(states)
}

// try runs a tactic for about so many steps. Each ends with a weighting search.
func (s *search) try(ctx context.Context, t *tactic, steps int64) (err error) {
	if s.part.proved() {
		return nil
	}
	before, tail := s.part.size, steps/16+s.sweep
	switch t.method {
	case Steering:
		err = s.steer(ctx, t, steps-tail)
	case Reinforcement:
		err = s.reinforce(ctx, t, steps-tail)
	case Annealing:
		err = s.cool(ctx, t, steps-tail)
	default:
		tail = steps
		s.restart(s.startOver())
	}
	if err == nil {
		err = s.weigh(ctx, t.method, tail)
	}
	score := s.bestSize
	if score < 0 || t.method == Weighting && s.part.kind == general && score == before {
		// Where solutions are hard to find at all, steering is the best hope.
		if score = -2; t.method == Steering {
			score = -1
		}
	}
	t.score = max(t.score, score)
	return err
}

// startOver returns a fresh greedy solution if there is a way to make one, and
// else the best so far, or random states.
func (s *search) startOver() []uint8 {
	if states := s.part.greedy(s.rng); states != nil {
		s.steps += 4 * s.sweep
		return states
	}
	if s.part.states != nil {
		return s.part.states
	}
	states := make([]uint8, len(s.nodes))
	for i := range states {
		states[i] = uint8(s.rng.IntN(2))
	}
	return states
}

// check hands in the walker's best solution and reports progress. It returns
// false if the search should end.
func (s *search) check(ctx context.Context, m Method) bool {
	s.advance(s.steps)
	if s.bestSize > s.part.size {
		s.offer(s.part, slices.Clone(s.best), m)
	}
	return ctx.Err() == nil && !s.part.proved()
}

// between is the number of steps from one check to the next.
func (s *search) between() int64 { return max(4*s.sweep, 1<<16) }

func (s *search) weigh(ctx context.Context, m Method, steps int64) error {
	s.fill()
	w := newWeighting(s.walker)
	for end := s.steps + steps; s.check(ctx, m) && s.steps < end; {
		for pause := min(end, s.steps+s.between()); s.steps < pause; {
			w.step()
		}
	}
	return ctx.Err()
}

// cool anneals. The temperature follows the steps, so the hot start, in which
// flips are many, takes no more than its share.
func (s *search) cool(ctx context.Context, t *tactic, steps int64) error {
	unit := t.penalty
	if t.lenient {
		unit /= leniency
		defer s.useFaults(s.faults)
		s.useFaults(stressOccupied(s.faults, leniency))
	}
	s.resetWeights()
	s.bestSize = -1
	degree := float64(s.sweep) / float64(len(s.nodes))
	hot, cold := 3.5*max(1, 0.5/t.penalty), 11*max(1, 0.5/t.penalty)*max(1, math.Log(degree)/2.5)
	for start := s.steps; s.steps < start+steps && s.check(ctx, Annealing); {
		for pause := min(start+steps, s.steps+s.between()); s.steps < pause; {
			// Even steps in temperature linger where it is hot, and crystals form.
			share := float64(s.steps-start) / float64(steps)
			// Cheap faults keep the nodes mobile. Their price doubles at the end, to drive them out.
			s.anneal(1/(1/hot+share*(1/cold-1/hot)), unit*max(1, 8*share-6))
		}
	}
	return ctx.Err()
}

// reinforce passes messages while the reinforcement r grows: slowly through
// the tactic's range, and then quickly until every node has taken sides.
func (s *search) reinforce(ctx context.Context, t *tactic, steps int64) (err error) {
	if s.messages == nil {
		if s.messages, err = newMessages(s.part.instance); err != nil {
			return err
		}
	}
	m := s.messages
	m.reset(s.rng)
	// A node takes some 1/r sweeps to commit, so a short run must reach further.
	slow := float64(max(steps/m.steps()-12, 4))
	to, growth := max(t.to, min(20/slow, 0.5)), math.Pow(t.to/t.from, 1/slow)
	for r := to * t.from / t.to; r < 1.5; r *= growth {
		if r > to {
			growth = 1.3
		}
		m.sweep(t.mu, r)
		if s.steps += m.steps(); !s.check(ctx, Reinforcement) {
			return ctx.Err()
		}
	}
	s.restart(m.likeliest())
	return nil
}
