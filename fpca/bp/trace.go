package bp

import "slices"

// fewViolated is the number of violated nodes from which a try can still
// succeed by luck, when they wander and meet.
const fewViolated = 10

// violationTrace follows the number of violated nodes during one try.
type violationTrace struct {
	trace  []int // by iteration
	fewest int
	since  int // the iteration that first reached fewest
	moved  int // the last iteration at which the number changed
}

func (w *violationTrace) record(violated int) {
	t := len(w.trace)
	if t == 0 || violated < w.fewest {
		w.fewest, w.since = violated, t
	}
	if t > 0 && violated != w.trace[t-1] {
		w.moved = t
	}
	w.trace = append(w.trace, violated)
}

func (w *violationTrace) iterations() int { return len(w.trace) - 1 }

// still reports whether the number has just stayed the same for another 100
// iterations, which is the time to ask whether the messages have converged.
func (w *violationTrace) still() bool {
	quiet := w.iterations() - w.moved
	return quiet > 0 && quiet%100 == 0
}

// stalled reports whether the try has levelled off. That is so if the number
// has not moved for 50 iterations, if its record dates from the first fifth of a
// long try, or if the latter half of the try never went 15% below its own
// median. The last test waits 400 iterations, because the best values of π for a
// hard rule are those that are slowest to start.
func (w *violationTrace) stalled() bool {
	t := w.iterations()
	if w.trace[t] > fewViolated && t-w.moved >= 50 || t >= 2000 && t > 5*w.since {
		return true
	}
	// Sorting at ever longer intervals keeps the cost per iteration constant.
	if t < 400 || t%(100*max(t/2000, 1)) != 0 {
		return false
	}
	recent := slices.Sorted(slices.Values(w.trace[t/2:]))
	return 100*recent[0] > 85*recent[len(recent)/2]
}
