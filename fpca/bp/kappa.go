package bp

import (
	"context"
	"math"

	"github.com/fixedpoints/fixedpoints/fpca/internal/kernel"
)

// steer iterates until both tolerances are met, T is reached, the residual has
// levelled off, or κ has run to its bound because no solutions lie at the distance.
func (w *distanceScan) steer(ctx context.Context, target float64, s LocalSettings) (LocalPoint, error) {
	point := LocalPoint{Distance: target, Reason: stillChanging}
	control, c := controller{gain: 1}, convergence{messages: w.messages, tolerance: s.Tolerance}
	trend := residualTrend{window: int(100 * float64(s.KappaEvery) / (1 - s.Damping))}
	for pinned := 0; point.Iterations < s.MaxIterations; {
		point.Iterations++
		residual, d, err := w.measure(ctx, s.Damping)
		if err != nil {
			return point, err
		}
		w.Swap()
		if s.Gamma == 0 && trend.levelledOff(residual) {
			point.Reason = notSettling
			break
		}
		if stop, err := w.ended(ctx, &c, &point, residual, d); stop || err != nil {
			return point, err
		}
		if point.Iterations%s.KappaEvery != 0 {
			continue
		}
		change := s.Gamma * (target - d)
		if s.Gamma == 0 {
			change = control.next(logit(target) - logit(d))
		}
		w.field.strength = min(max(w.field.strength+change, -maxKappa), maxKappa)
		if math.Abs(w.field.strength) == maxKappa {
			if pinned++; pinned == 50 {
				point.Reason = "no κ brought the solutions to this distance"
				break
			}
		}
	}
	return point, nil
}

// steerFromSolution is steer from messages that know only the solution. Around a
// homogeneous one these are all alike, so they can reach a fixed point that
// repels random messages.
func (w *distanceScan) steerFromSolution(ctx context.Context, target float64) (LocalPoint, error) {
	for range 40 {
		if _, err := w.sweep(ctx, field{strength: -maxKappa / 2}.step(kernel.Plain, 0)); err != nil {
			return LocalPoint{}, err
		}
		w.Swap()
	}
	w.field.strength = w.settings.Kappa
	return w.steer(ctx, target, w.settings)
}

// measure sweeps, and returns the residual and the distance of the old messages, eq. (68).
func (w *distanceScan) measure(ctx context.Context, damping float64) (residual, distance float64, err error) {
	tally, err := w.sweep(ctx, w.field.step(kernel.Measure, damping))
	return w.residual(tally, damping), (tally.Away + w.observeAlone(w.field, nil).away) / float64(len(w.field.marks)), err
}

// ended reports whether both tolerances are met, and then gives the point its outcome.
func (w *distanceScan) ended(ctx context.Context, c *convergence, point *LocalPoint, residual, distance float64) (bool, error) {
	s, target := w.settings, point.Distance
	if !(residual <= s.Tolerance && math.Abs(distance-target) <= s.DistanceTolerance*min(target, 1-target)) {
		return false, nil
	}
	stop, reason, err := c.ended(ctx, w.field, point.Iterations)
	if stop {
		point.Converged, point.Reason = reason == "", reason
	}
	return stop, err
}

func logit(p float64) float64 { return math.Log(p / max(1-p, 0)) }

// controller steers κ by the miss in the log-odds of the distance, which unlike
// the distance itself answers to κ about equally at every scale. The term in
// the change of the miss holds κ steady where the entropy is convex.
type controller struct {
	gain, miss, change float64
}

// next returns the change to make to κ.
func (c *controller) next(miss float64) float64 {
	miss = min(max(miss, -1), 1)
	change := c.gain * (0.1*miss + 0.5*(miss-c.miss))
	// A step that nearly undoes the one before is an overshoot.
	if change*c.change < 0 && math.Abs(change) > 0.8*math.Abs(c.change) {
		c.gain *= 0.8
	} else {
		c.gain = min(c.gain*1.02, 1)
	}
	c.miss, c.change = miss, change
	return change
}
