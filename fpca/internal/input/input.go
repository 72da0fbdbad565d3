// Package input marks the errors that a user mends by changing the input,
// and holds the checks that every call shares.
package input

import (
	"errors"
	"fmt"
	"math"
)

// Err matches, by errors.Is, every error made in this package.
var Err = errors.New("bad input")

type marked struct{ error }

func (marked) Is(target error) bool { return target == Err }
func (m marked) Unwrap() error      { return m.error }

// Errorf is fmt.Errorf for bad input. The message names the value and the cure.
func Errorf(format string, args ...any) error {
	return marked{fmt.Errorf(format, args...)}
}

// Range refuses a value outside [lo, hi], and NaN.
func Range(name string, v, lo, hi float64) error {
	if v >= lo && v <= hi && !math.IsInf(v, 0) {
		return nil
	}
	if math.IsInf(hi, 1) {
		return Errorf("%s is %v: choose a finite number of at least %v", name, v, lo)
	}
	return Errorf("%s is %v: choose a number from %v to %v", name, v, lo, hi)
}

// Count refuses a whole number outside [lo, hi].
func Count(name string, v, lo, hi int) error {
	if v >= lo && v <= hi {
		return nil
	}
	return Errorf("%s is %d: choose a whole number from %d to %d", name, v, lo, hi)
}

// Damping refuses a damping outside [0, 1): at 1 nothing would ever change.
func Damping(v float64) error {
	if v >= 0 && v < 1 {
		return nil
	}
	return Errorf("the damping ε is %v: choose a number from 0 up to, but not including, 1", v)
}

// MaxMu bounds the chemical potential, so that e^μ leaves room in a float.
const MaxMu = 30

// Mu refuses a chemical potential outside [−MaxMu, MaxMu].
func Mu(v float64) error { return Range("the chemical potential μ", v, -MaxMu, MaxMu) }
