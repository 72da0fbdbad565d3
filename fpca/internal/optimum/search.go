package optimum

import (
	"cmp"
	"context"
	"math"
	"math/bits"
	"slices"
)

// A tactic is a method with its parameters, and how it has done so far.
type tactic struct {
	method Method
	// Annealing: what a fault costs, in nodes, and whether that of an empty node costs less.
	penalty float64
	lenient bool
	// Reinforcement: the field, and the range of r in which the nodes take sides.
	mu, from, to float64
	// score is the largest size that it found, and negative if it found nothing.
	score int
}

// tactics returns what to try, the most promising first. The numbers were tuned
// on random regular graphs and lattices.
func tactics(in instance) []tactic {
	anneal := func(penalty float64) tactic { return tactic{method: Annealing, penalty: penalty} }
	reinforce := func(mu, from, to float64) tactic { return tactic{method: Reinforcement, mu: mu, from: from, to: to} }
	weigh := tactic{method: Weighting}
	switch in.kind {
	case packing:
		return []tactic{reinforce(7, 0.015, 0.035), anneal(0.5), reinforce(10, 0.004, 0.016), weigh}
	case covering:
		return []tactic{anneal(1), anneal(0.7), weigh, reinforce(14, 0.03, 0.2)}
	}
	all := []tactic{anneal(0.6), anneal(0.35), weigh, anneal(1.2), reinforce(13, 0.04, 0.4), reinforce(7, 0.04, 0.5), reinforce(1.5, 0.04, 0.7)}
	if in.dominates() {
		// Dominating sets anneal more freely than those that must also obey a rule of their own.
		all = slices.Insert(all, 1, tactic{method: Annealing, penalty: 0.66, lenient: true})
	}
	return all
}

// leniency is how many times cheaper the fault of an empty node is in lenient annealing.
const leniency = 3

// Lengths of runs, in sweeps.
const (
	shortestTrial = 25 // Shorter ones say nothing about a tactic.
	longestTrial  = 5000
	firstRun      = 100
	longestRun    = 10_000 // On small graphs, many runs beat one long one.
)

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
	all := tactics(s.part.instance)
	for k := range all {
		all[k].score = math.MinInt
	}
	rank := func() { slices.SortStableFunc(all, func(a, b tactic) int { return cmp.Compare(b.score, a.score) }) }
	polish, longest := s.budget/20, max(longestRun*s.sweep, s.budget/8)
	// A long search starts with a quick one, so that an early interrupt finds something good.
	if s.budget >= 50*firstRun*s.sweep {
		quick := all[slices.IndexFunc(all, func(t tactic) bool { return t.method == Annealing })]
		if err := s.try(ctx, &quick, firstRun*s.sweep); err != nil {
			return err
		}
	}
	left := func() int64 { return s.budget - polish - s.steps }
	if trial := min(s.budget/int64(6*len(all)), longestTrial*s.sweep); trial >= shortestTrial*s.sweep {
		for k := range all {
			if err := s.try(ctx, &all[k], trial); err != nil {
				return err
			}
		}
		// Messages gain most from a longer run, so they have one if they came close.
		rank()
		k := slices.IndexFunc(all, func(t tactic) bool { return t.method == Reinforcement })
		if best := all[0].score; k > 0 && best-all[k].score < min(best, len(s.nodes)-best)/40 {
			if err := s.try(ctx, new(all[k]), min(left()*3/5, longest)); err != nil {
				return err
			}
		}
	}
	for turn := uint(1); left() > s.budget/100 && !s.part.proved(); turn++ {
		// The best tactic has every second turn, the next every fourth, and so on.
		rank()
		if err := s.try(ctx, &all[min(bits.TrailingZeros(turn), len(all)-1)], min(left(), longest)); err != nil {
			return err
		}
	}
	if s.part.states == nil || s.part.proved() {
		return nil
	}
	s.restart(s.part.states)
	return s.weigh(ctx, Weighting, polish)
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
		// Where solutions are hard to find at all, messages in a weak field are the best hope.
		if score = -100; t.method == Reinforcement {
			score = -int(t.mu)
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
	if s.part.kind != general || len(s.violated.nodes) == 0 {
		return nil
	}
	// Rules that leave little room are mended only by long chains of flips.
	repaired, err := s.repair(ctx, s.part.g, m.likeliest(), int(max(1, steps/s.sweep/8)), s.rng.Uint64())
	if err == nil {
		s.steps += steps / 8
		s.restart(repaired)
	}
	return err
}
