package dynamics

import (
	"context"
	"slices"

	"github.com/fixedpoints/fixedpoints/fpca/internal/pages"
)

// A cycleSearch follows the runs that share a word.
type cycleSearch[W word] struct {
	*automaton[W]
	start             []W
	now, last, before []W // The three latest steps.
	kept              []W // An earlier step, to which a long cycle comes back.
	limit             int
	runs              []Run
	cycles            []cycle // Of each run that has come back to kept.
}

type cycle struct {
	period  int
	density float64
}

// findCycles returns what becomes of count runs within limit steps.
func (a *automaton[W]) findCycles(ctx context.Context, start []W, count, limit int, progress func(float64)) ([]Run, error) {
	n := len(start)
	c := &cycleSearch[W]{
		automaton: a, start: start, now: pages.Make[W](n), last: pages.Make[W](n), before: pages.Make[W](n), kept: pages.Make[W](n),
		limit: limit, runs: make([]Run, count), cycles: make([]cycle, count),
	}
	copy(c.now, start)
	copy(c.kept, start)
	long, err := c.findPeriods(ctx, progress)
	if err == nil && long != 0 {
		err = c.findTransients(ctx, long)
	}
	return c.runs, err
}

// each calls f with the runs whose bits are set.
func (c *cycleSearch[W]) each(set W, f func(k int, run *Run)) {
	for k := 0; set != 0 && k < len(c.runs); k++ {
		if set&c.bitsOf(k) != 0 {
			f(k, &c.runs[k])
		}
	}
}

func (c *cycleSearch[W]) advance(ctx context.Context) error {
	c.now, c.last, c.before = c.before, c.now, c.last
	return c.step(ctx, c.now, c.last)
}

// findPeriods settles the runs with a period of 1 or 2 as they first repeat. Longer
// periods show when a run comes back to the step that was kept, which is renewed
// whenever the time has doubled (Brent's method); those runs are returned.
//
// The last step to be kept is the limit. A run that repeats by then is on its cycle
// there, and comes back within as many steps again, so none is missed.
func (c *cycleSearch[W]) findPeriods(ctx context.Context, progress func(float64)) (long W, _ error) {
	var open W
	for k := range c.runs {
		open |= c.bitsOf(k)
	}
	var earlier, sums [wordBits]int // The occupied nodes one step ago, and summed since the kept step.
	nodes, keptAt, listed := float64(len(c.now)), 0, 0
	for t := 0; ; t++ {
		counts := c.occupied(c.now)
		list := func(k int, run *Run) {
			run.DensityEnd = float64(counts[k]) / nodes
			run.Steps, run.Densities = append(run.Steps, t), append(run.Densities, run.DensityEnd)
		}
		due := t <= c.limit && (t == listed || t == c.limit)
		if due {
			c.each(open, list)
			listed += t/128 | 1 // An odd stride shows both halves of a cycle of two.
		}
		for lag, past := range [][]W{c.last, c.before} {
			if period := lag + 1; period <= t && t <= c.limit {
				back := c.equal(c.now, past, open)
				if open &^= back; !due {
					c.each(back, list)
				}
				c.each(back, func(k int, run *Run) { run.reach(t-period, period, float64(counts[k]+earlier[k])/(2*nodes)) })
			}
		}
		if t > 0 {
			for k := range c.runs {
				sums[k] += counts[k]
			}
			back := c.equal(c.now, c.kept, open)
			c.each(back, func(k int, _ *Run) { c.cycles[k] = cycle{t - keptAt, float64(sums[k]) / float64(t-keptAt) / nodes} })
			open, long = open&^back, long|back
		}
		if open == 0 || t == 2*c.limit {
			return long, nil
		}
		if t == min(max(2*keptAt, 1), c.limit) {
			copy(c.kept, c.now)
			keptAt, sums = t, [wordBits]int{}
		}
		if earlier = counts; t%16 == 0 {
			progress(float64(t) / float64(2*c.limit))
		}
		if err := c.advance(ctx); err != nil {
			return 0, err
		}
	}
}

// findTransients repeats runs whose periods are known, beside copies that are each
// one period ahead. The two first agree where the cycle begins.
func (c *cycleSearch[W]) findTransients(ctx context.Context, open W) error {
	ahead := c.kept
	copy(c.now, c.start)
	for t, waiting := 1, open; waiting != 0; t++ {
		if err := c.advance(ctx); err != nil {
			return err
		}
		var due W
		c.each(waiting, func(k int, _ *Run) {
			if c.cycles[k].period == t {
				due |= c.bitsOf(k)
			}
		})
		if waiting &^= due; due != 0 {
			for i, w := range c.now {
				ahead[i] = ahead[i]&^due | w&due
			}
		}
	}
	behind, spare := c.start, c.now
	for t := 0; open != 0; t++ {
		met, counts := c.equal(behind, ahead, open), [wordBits]int{}
		if met != 0 {
			counts = c.occupied(behind)
		}
		c.each(open, func(k int, run *Run) {
			switch end := t + c.cycles[k].period; {
			case end > c.limit:
				open &^= c.bitsOf(k)
			case met&c.bitsOf(k) != 0:
				open &^= c.bitsOf(k)
				run.reach(t, c.cycles[k].period, c.cycles[k].density)
				n, _ := slices.BinarySearch(run.Steps, end)
				run.Steps, run.Densities = append(run.Steps[:n], end), append(run.Densities[:n], float64(counts[k])/float64(len(behind)))
			}
		})
		for _, x := range []*[]W{&behind, &ahead} {
			if err := c.step(ctx, spare, *x); err != nil {
				return err
			}
			*x, spare = spare, *x
		}
	}
	return nil
}
