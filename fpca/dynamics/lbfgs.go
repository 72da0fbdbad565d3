package dynamics

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A slope is a function's value and gradient at one point, with a guess at its
// Hessian, and a measure of how far the point is from stationary.
type slope struct {
	value, residual float64
	gradient        []float64
	solve           func(v []float64) []float64 // Returns v divided by the guess.
}

// A descent minimises by limited-memory BFGS. Unlike gonum's, it starts each step
// from the guess, which here spans many orders of magnitude and keeps moving, and
// its memory outlasts small changes of the function.
type descent struct {
	moves, changes [][]float64 // Of the point and of the gradient, oldest first.
	products       []float64   // Of each move with its change.
}

const (
	remembered = 16
	longest    = 3.0 // The most that a step changes a coordinate, which is a logarithm.
)

func (d *descent) forget() { d.moves, d.changes, d.products = nil, nil, nil }

// direction returns minus the gradient, times the estimate of the inverse Hessian.
func (d *descent) direction(at slope) []float64 {
	step, shares := slices.Clone(at.gradient), make([]float64, len(d.moves))
	for k := len(shares) - 1; k >= 0; k-- {
		shares[k] = floats.Dot(d.moves[k], step) / d.products[k]
		floats.AddScaled(step, -shares[k], d.changes[k])
	}
	step = at.solve(step)
	for k, share := range shares {
		floats.AddScaled(step, share-floats.Dot(d.changes[k], step)/d.products[k], d.moves[k])
	}
	floats.Scale(-1, step)
	return step
}

// step moves x downhill from at, and returns the slope there. The last call of f was
// at that x. It returns false, and leaves x alone, if no step helps.
func (d *descent) step(x []float64, at slope, f func(x []float64) slope) (slope, bool) {
	move := d.direction(at)
	// Coordinates without weight are cut short alone. If that spoils the step, all are.
	cut := slices.Clone(move)
	for i := range cut {
		cut[i] = min(max(cut[i], -longest), longest)
	}
	if floats.Dot(cut, at.gradient) < 0.9*floats.Dot(move, at.gradient) {
		move = cut
	} else {
		floats.Scale(longest/max(floats.Norm(move, math.Inf(1)), longest), move)
	}
	trial := make([]float64, len(x))
	for range 8 {
		fall := -floats.Dot(move, at.gradient)
		if !(fall > 0) {
			break
		}
		next := f(floats.AddTo(trial, x, move))
		// Near the minimum the values differ by rounding alone, and the gradient must tell.
		rounding := 1e-13 * (1 + math.Abs(at.value))
		rise := next.value - at.value
		if rise < -1e-4*fall-rounding || rise < rounding && floats.Dot(move, next.gradient) < fall {
			copy(x, trial)
			d.remember(move, floats.SubTo(trial, next.gradient, at.gradient), fall)
			return next, true
		}
		share := fall / (2 * (rise + fall)) // The minimum of the parabola.
		if !(share > 0.1) {
			share = 0.1
		}
		floats.Scale(min(share, 0.5), move)
	}
	if len(d.moves) == 0 {
		return at, false
	}
	d.forget()
	return d.step(x, at, f)
}

func (d *descent) remember(move, change []float64, fall float64) {
	product := floats.Dot(move, change)
	if !(product > 1e-4*fall) {
		d.forget() // The function is not convex here.
		return
	}
	oldest := max(len(d.moves)+1-remembered, 0)
	d.moves, d.changes, d.products = append(d.moves[oldest:], move), append(d.changes[oldest:], change), append(d.products[oldest:], product)
}
