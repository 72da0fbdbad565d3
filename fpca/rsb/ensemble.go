package rsb

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"github.com/fixedpoints/fixedpoints/fpca/internal/parallel"
	"github.com/fixedpoints/fixedpoints/fpca/internal/popkernel"
	"github.com/fixedpoints/fixedpoints/fpca/internal/seed"
)

const (
	populations = 8 // Independent ones, whose scatter gives the error bars.

	// round is the number of generations from one observation to the next. A lattice
	// gains from many stars at once, and an odd number hides no short oscillation.
	round     = 5
	minRounds = 6
)

// ensemble runs independent populations side by side, at one m.
type ensemble struct {
	CurveSettings
	m           float64
	dominant    *tree
	records     []*record
	generations int // At all sizes so far.
}

// newEnsemble returns populations of that size, of hard fields around start. If
// other is set, they take Newton's correction just where they seem not to need it.
func newEnsemble(start, dominant *tree, m, yield float64, size int, s CurveSettings, other bool) *ensemble {
	e := &ensemble{CurveSettings: s, m: m, dominant: dominant}
	for i := range populations {
		r, rng := &record{m: m, mu: start.mu, yield: yield}, seed.Rand(s.Seed, "population", start.rule, m, size, i)
		e.records = append(e.records, r)
		if start.multistate != nil {
			r.dynamics = newMultistatePopulation(start, m, size, s.Damping, s.Noise, rng)
			continue
		}
		p, motion := newPopulation(start, m, size, s.Damping, s.Noise, rng), start.motion(s.Damping)
		// Replacing the oldest members halves the waiting, but damps the mean message less.
		p.oldestFirst = motion == settling && !other
		if (motion == spiralling) != other {
			mean, _ := p.moments()
			p.newton = newNewton(start, mean)
		}
		r.dynamics = p
	}
	return e
}

// solve lets the populations settle, and grows them through the sizes until the point
// is good enough. If the settings fix M, they go through all.
func (e *ensemble) solve(ctx context.Context, sizes []int, enough func(Point) bool) (p Point, err error) {
	if p, err = e.settle(ctx, func() Point { return Point{Clustered: true} }, enough, 0); err != nil {
		return p, err
	}
	for i, size := range sizes {
		if !p.Converged() || !p.Clustered || i > 0 && enough(p) && e.Population == 0 {
			break
		}
		for _, r := range e.records {
			r.grow(size)
		}
		patience := 0 // Rounds for which to wait for the precision.
		switch {
		case e.Population == 0:
			patience = 3 * minRounds
		case i == len(sizes)-1:
			patience = e.Generations / round
		}
		if p, err = e.settle(ctx, e.summarise, enough, patience); err != nil {
			return p, err
		}
	}
	p.M, p.Generations, p.Population = e.m, e.generations, populations*e.records[0].size()
	if p.Clustered && p.Converged() && e.dominant.multistate == nil {
		p.Histograms = histogramsOf(func(h [4][]float64) {
			for _, r := range e.records {
				r.addTo(h)
			}
		})
	}
	return p, nil
}

// settle runs the populations until they have stopped drifting, and for up to
// patience rounds until the summary is good enough.
func (e *ensemble) settle(ctx context.Context, summary func() Point, enough func(Point) bool, patience int) (Point, error) {
	last := e.Generations / round
	for n := minRounds; ; n = min(n+n/3, last) {
		if err := e.advance(ctx, n); err != nil {
			return Point{}, err
		}
		switch {
		case e.count((*record).died) > 0:
			return Point{Doubt: "every sampled update was contradictory"}, nil
		case e.count(func(r *record) bool { return r.relaxedTo(e.dominant) }) == populations:
			p := symmetricPoint(e.dominant.point, e.m)
			p.Doubt = e.impossible(p, Estimate{Value: e.dominant.point.Entropy})
			return p, nil
		case e.count((*record).stuck) > 0:
			return Point{Doubt: strayed}, nil
		case n >= 4*minRounds && e.count(func(r *record) bool { return r.swings(r.early()) && r.swings(r.late()) }) == populations:
			return Point{Doubt: oscillates}, nil
		case n == last:
			p := summary()
			p.Doubt = cmp.Or(e.unsettled(significance), p.Doubt)
			return p, nil
		// Stop at a stricter test than the one that decides, since time is left.
		case e.unsettled(significance/2) == "" && !e.drifts(frozenOf, significance/2, math.Sqrt(e.Precision)):
			if p := summary(); enough(p) && p.Converged() || n >= patience {
				return p, nil
			}
		}
	}
}

// advance runs every population up to that round.
func (e *ensemble) advance(ctx context.Context, rounds int) error {
	size := e.records[0].size()
	stars := size
	if len(e.records[0].smaller) > 0 { // The descent is over.
		stars *= 2
	}
	if e.Samples > 0 { // A size on the way to M takes its share.
		stars = round * e.Samples / populations / max(1, e.Population/populations/size)
	}
	blocks := max(1, stars/popkernel.BlockSets)
	e.generations += round * (rounds - len(e.records[0].history))
	return parallel.For(ctx, populations, func(ctx context.Context, i int) error {
		for r := e.records[i]; len(r.history) < rounds; r.history = append(r.history, r.observe(blocks)) {
			for range round {
				if ctx.Err() != nil {
					return ctx.Err()
				}
				r.contradicted = r.contradicted || !r.generation()
			}
		}
		return nil
	})
}

func (e *ensemble) count(test func(*record) bool) (n int) {
	for _, r := range e.records {
		if test(r) {
			n++
		}
	}
	return n
}

const (
	oscillates = "the population oscillates: try more damping"
	strayed    = "the population shrank to one message, which is not the dominant fixed point"
)

// unsettled says why the populations have not converged, if a drift of that many
// standard errors counts.
func (e *ensemble) unsettled(errors float64) string {
	if e.count(func(r *record) bool { return r.swings(r.late()) }) > 0 {
		return oscillates
	}
	variance := across(e.records, func(r *record) float64 { return varianceOf(r, r.late()) }).Value
	// A large population shows every drift, so one that cannot matter is let pass.
	if e.drifts(phiIntOf, errors, e.Precision/2) || e.drifts(varianceOf, errors, 0.003*variance) || e.count((*record).collapsed) > 0 || e.partlyRelaxed() {
		return fmt.Sprintf("the population was still drifting after %d generations", e.generations)
	}
	return ""
}

// drift returns how a quantity changes from the second quarter of the run to its second half.
func (e *ensemble) drift(of quantity) Estimate {
	return across(e.records, func(r *record) float64 { return of(r, r.late()) - of(r, r.early()) })
}

func (e *ensemble) drifts(of quantity, errors, slack float64) bool {
	drift := e.drift(of)
	return !(math.Abs(drift.Value) <= errors*drift.Err+slack)
}

// split reports whether the populations have frozen to different degrees. Chance can
// carry a small one to a solution where nearly hard fields stand in for hard ones.
// With more states that happens only next to the m at which the clusters thaw, where
// larger populations split too. The error of the frozen share shows it.
func (e *ensemble) split() bool {
	frozen := across(e.records, func(r *record) float64 { return frozenOf(r, r.late()) })
	return frozen.Err > 0.012 && e.dominant.multistate == nil
}
