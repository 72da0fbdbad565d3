package rsb

import (
	"context"
	"fmt"
)

// Run is the history of one population at m = 1.
type Run struct {
	Noise   float64 `json:"noise"`
	Outcome Outcome `json:"outcome"`

	// The overlap at some of the generations. It is 1 if the leaves of the tree
	// tell the state of its root, and 0 if they say nothing.
	Generations []int     `json:"generations"`
	Overlaps    []float64 `json:"overlaps"`
}

func runOf(overlaps series, noise float64, outcome Outcome) Run {
	run := Run{Noise: noise, Outcome: outcome}
	for g, n := 1, len(overlaps); g <= n; g = min(g+1+g/6, max(n, g+1)) {
		run.Generations, run.Overlaps = append(run.Generations, g), append(run.Overlaps, overlaps[g-1])
	}
	return run
}

// patience is how long a plateau must last if it could be a slow passage.
const patience = 512

// settle runs p until it relaxes, until arrived says so, or until its overlap has
// stopped falling after at least wait generations.
func (a *analysis) settle(ctx context.Context, p reconstruction, wait int, arrived func() bool) error {
	for check := min(wait, a.Generations); ; {
		if err := ctx.Err(); err != nil {
			return err
		}
		p.step()
		n := len(p.history())
		if p.relaxed() || arrived != nil && n%8 == 0 && arrived() {
			return nil
		}
		if n >= check {
			if p.history().stoppedFalling() {
				return nil
			}
			check += check / 4
		}
		if n >= a.Generations {
			return notConverged(fmt.Sprintf("the population was still changing after %d generations", n))
		}
	}
}

// fromHardFields runs p to the solution that hard fields give.
func (a *analysis) fromHardFields(ctx context.Context, p reconstruction) (Run, error) {
	frozen, wait := a.exact != nil && a.exact.hard > 0, patience
	if frozen || !a.point.Stable { // Then it cannot relax.
		wait = minGenerations
	}
	err := a.settle(ctx, p, wait, nil)
	// Hard fields that the exact recursion loses can linger behind a steady overlap.
	for err == nil && a.exact != nil && !frozen && !p.relaxed() && p.freezing(0).hard > 0 {
		err = a.settle(ctx, p, 2*len(p.history()), nil)
		if err == nil && len(p.history()) >= a.Generations && !p.relaxed() && p.freezing(0).hard > 0 {
			err = notConverged("the hard fields should vanish, but have not")
		}
	}
	if err == nil && frozen && p.freezing(0).hard == 0 {
		err = notConverged("the population lost its hard fields by chance")
	}
	if !p.relaxed() {
		return runOf(p.history(), 0, Returns), err
	}
	if err == nil && lingered(p.history()) {
		err = notConverged("the population relaxed only after a long plateau, so the rule is at the onset of clustering")
	}
	return runOf(p.history(), 0, Relaxes), err
}

// lingered reports whether the overlap stood on a plateau for so long that chance may
// have carried the population off a solution which an endless one would keep.
func lingered(overlaps series) bool {
	const early, late = 16, 150
	return len(overlaps) > late && overlaps[late] > overlaps[early]/2
}

// goal is the solution from hard fields, to which a noisy population may return.
type goal struct {
	overlap   Estimate
	hard      float64 // The share of hard fields.
	softening int     // The sign of Λ − 1, or 0 if there is none to tell.
}

// noiseTest blurs start, runs it, and says where it ends.
//
// The limit of small noise cannot be had from one run. Finite noise can carry a
// stable solution off, and a finite population can hold an unstable one. So while
// the run contradicts Λ, the test is repeated with less noise, or with more.
func (a *analysis) noiseTest(ctx context.Context, start reconstruction, target goal) (*Run, reconstruction, error) {
	ladder := []float64{1e-3}
	switch {
	case a.Noise != nil:
		ladder = []float64{*a.Noise}
	case target.softening < 0:
		ladder = []float64{1e-3, 1e-4, 1e-5, 1e-6}
	case target.softening > 0:
		ladder = []float64{1e-3, 3e-3, 1e-2, 2e-2, 4e-2, 8e-2}
	}
	for i := 0; ; i++ {
		p := start.blurred(ladder[i], a.rng)
		outcome, err := a.outcome(ctx, p, target, ladder[i])
		run := runOf(p.history(), ladder[i], outcome)
		switch agrees := target.softening == 0 || (outcome == Returns) == (target.softening < 0); {
		case err != nil || a.Noise != nil:
			return &run, p, err
		case target.hard == 0 && outcome == Relaxes:
			return &run, p, notConverged("a solution without hard fields gave way to noise, so it was a slow passage")
		case agrees:
			return &run, p, nil
		case i < len(ladder)-1:
		case target.softening < 0:
			return &run, p, notConverged("the hard fields are stable, yet the least noise undoes them")
		default:
			return &run, p, notConverged("the hard fields are unstable, yet even strong noise does not undo them")
		}
	}
}

func (a *analysis) outcome(ctx context.Context, p reconstruction, target goal, noise float64) (Outcome, error) {
	// Noise leaves no exact zeros, so a field counts as hard again when it is all but.
	hardAgain := func() bool { return target.hard > 0 && p.freezing(1e-30).hard > 0.9*target.hard }
	wait := patience
	if target.hard == 0 {
		wait = minGenerations
	}
	err := a.settle(ctx, p, wait, hardAgain)
	switch {
	case err != nil:
		return "", err
	case p.relaxed():
		return Relaxes, nil
	case hardAgain():
		return Returns, nil
	}
	gap, slack := target.overlap.minus(p.history().lateHalf()), 0.0
	switch {
	case target.hard == 0: // Both runs wander slowly, so only a wide gap means another solution.
		slack = 0.2 * target.overlap.Value
	case target.softening == 0: // At Λ = 1, as on a ring, the noise may simply stay.
		slack = 10 * noise
	}
	if gap.Sign() > 0 && gap.Value > slack {
		return Departs, nil
	}
	return Returns, nil
}
