package extreme

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Why the surveys give no density.
var (
	errTooMany     = errors.New("the surveys have too many messages to list")
	errUnsettled   = errors.New("the surveys do not converge")
	errNoZero      = errors.New("the complexity of the surveys does not reach zero")
	errOtherBranch = errors.New("the surveys fall to a branch of lower density, and denser solutions of another kind may exist")
	errBeyondRS    = errors.New("the surveys converge to a density that the RS entropy rules out")
)

const (
	firstCutoff = 1e-4
	lastCutoff  = 1e-15
	coarseTable = 30_000
	warmRounds  = 6
	leastY      = 0.01
	mostY       = 100
	maxSteps    = 400
)

// Round is the answer at one level of clipping.
type Round struct {
	Messages int // How many the survey holds.
	Depth    int // The largest finite difference within one of them.
	Density  float64
}

// A solver follows one survey while its set of messages grows. Its methods
// replace the survey and the table and never change them, so a copy is a snapshot.
type solver struct {
	*table
	survey []float64
	on     line
	at     Point
	slope  float64 // ∂Σ/∂u, as last seen
	rounds []Round
	limit  int
	// coarse is the last round whose table was small enough for work on pairs of
	// messages, or else the first.
	coarse *solver
}

// newSolver begins with clusters that are single solutions, distributed as the
// RS message says: the most frozen survey, with a trace of every shallow message.
func newSolver(n *node, from firstMoment, kappa float64, limit int) (*solver, error) {
	messages := shallowMessages()
	p := slices.Repeat([]float64{1e-4}, len(messages.vectors))
	for k := range 4 {
		single := []byte{impossible, impossible, impossible, impossible}
		single[k] = 0
		p[messages.add(single)] += from.message[k/2][k%2]
	}
	floats.Scale(1/floats.Sum(p), p)
	s := &solver{survey: p, at: Point{Y: from.mu}, on: line{from.mu + kappa*from.density, kappa}, limit: limit}
	if s.table = newTable(n, messages, p, s.at.Y, 10*firstCutoff, limit); s.table == nil {
		return nil, errTooMany
	}
	for range warmRounds {
		if s.at, _ = s.relax(s.survey, s.at.Y, s.on, 0, 2*n.Degree); !(s.at.Y < mostY) {
			return nil, errUnsettled
		}
		if !s.refine(firstCutoff) {
			return nil, errTooMany
		}
	}
	return s, nil
}

// refine replaces the messages by those that they lead to, clipped at the
// cutoff. It reports false, and changes nothing, if the table grows too large.
func (s *solver) refine(cutoff float64) bool {
	sent, _ := s.sendAll(s.survey, s.at.Y)
	messages := shallowMessages()
	numbers := thin(messages, s.sent, sent.weights(), s.at.Y, cutoff)
	// The step is damped like any other, since a whole one may overshoot.
	p, rate := make([]float64, len(messages.vectors)), newMixer(s.Degree).rate
	for k, m := range numbers {
		p[m] += rate * sent[k].weight
	}
	for k, m := range s.messages.vectors {
		p[messages.nearest(m)] += (1 - rate) * s.survey[k]
	}
	t := newTable(s.node, messages, p, s.at.Y, cutoff, s.limit)
	if t != nil {
		s.table, s.survey = t, p
	}
	return t != nil
}

// moveTo solves the 1RSB equation on the line through u.
func (s *solver) moveTo(u, tolerance float64) error {
	p := slices.Clone(s.survey)
	at, ok := s.relax(p, s.at.Y, line{u, s.on.kappa}, tolerance, maxSteps)
	if !ok {
		return errUnsettled
	}
	// A survey that has collapsed on the empty configuration has Σ = 0 at every y.
	if !(at.Density > 1e-4 && at.Y > leastY && at.Y < mostY) {
		return errNoZero
	}
	s.survey, s.at, s.on.u = p, at, u
	return nil
}

// findZero moves to the extremum of Φ(y), where Σ = −y² Φ′ vanishes, by the
// secant method. It stops when a further step would gain less than the tolerance.
func (s *solver) findZero(ctx context.Context, tolerance float64) error {
	precision := min(2e-6, math.Sqrt(tolerance)/10)
	if err := s.moveTo(s.on.u, precision); err != nil {
		return err
	}
	low, high := math.Inf(-1), math.Inf(1)
	for range 40 {
		if err := ctx.Err(); err != nil {
			return err
		}
		last, from := s.at, s.on.u
		if last.Sigma > 0 {
			low = from
		} else {
			high = from
		}
		step := math.Copysign(last.Y/20, last.Sigma)
		if s.slope < 0 {
			step = -last.Sigma / s.slope
		} else if s.slope > 0 {
			step *= 5
		}
		if gain := step * last.Sigma / (last.Y * last.Y); gain < tolerance && (s.slope < 0 || math.Abs(last.Sigma) < precision) {
			return nil
		}
		u := from + max(-last.Y/4, min(step, last.Y/4))
		if u <= low || u >= high {
			u = (low + high) / 2
		}
		if err := s.moveTo(u, precision); err != nil {
			return err
		}
		s.slope = (s.at.Sigma - last.Sigma) / (u - from)
	}
	return errNoZero
}

// converge clips ever less, until the density stays within the tolerance, the
// table outgrows its limit or the iteration fails.
func (s *solver) converge(ctx context.Context, tolerance float64, progress func(done, total int)) error {
	var solved solver
	for cutoff := firstCutoff; ; cutoff /= 10 {
		if err := s.findZero(ctx, max(cutoff, tolerance)/100); err != nil {
			if ctx.Err() != nil || math.IsInf(s.uncertainty(), 1) {
				return err
			}
			*s = solved
			return nil
		}
		round := Round{Density: s.at.Phi}
		for k, m := range s.messages.vectors {
			if s.survey[k] > cutoff {
				round.Messages, round.Depth = round.Messages+1, max(round.Depth, depth(m))
			}
		}
		s.rounds = append(s.rounds, round)
		if s.coarse == nil || s.size <= coarseTable {
			s.coarse = new(*s)
		}
		solved = *s
		progress(len(s.rounds), max(len(s.rounds)+1, int(math.Log10(100*firstCutoff/tolerance))))
		if s.uncertainty() < tolerance && cutoff < tolerance || cutoff < 2*lastCutoff || !s.refine(cutoff/10) {
			if math.IsInf(s.uncertainty(), 1) {
				return errTooMany
			}
			return nil
		}
	}
}

// uncertainty estimates from the last three rounds how far the density may
// still move. It allows for changes that shrink by only a third each round.
func (s *solver) uncertainty() float64 {
	n := len(s.rounds)
	if n < 3 {
		return math.Inf(1)
	}
	last := s.rounds[n-1].Density
	return max(2*math.Abs(last-s.rounds[n-2].Density), math.Abs(last-s.rounds[n-3].Density))
}

// curve follows Σ(ρ) from its zero towards lower densities, while it rises.
func (s solver) curve() []Point {
	const points = 12
	curve := []Point{s.at}
	for step := s.at.Y / 16; len(curve) < points; {
		last := s.at
		if s.moveTo(s.on.u-step, 1e-7) != nil || s.at.Sigma <= last.Sigma {
			break
		}
		curve = append(curve, s.at)
	}
	slices.Reverse(curve)
	return curve
}
