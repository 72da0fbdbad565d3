package widgets

import (
	"fmt"
	"math"
)

// drawable leaves room for the arithmetic on ranges not to overflow.
func drawable(v float64) bool { return math.Abs(v) < 1e150 }

type interval struct{ min, max float64 }

var emptyInterval = interval{math.Inf(1), math.Inf(-1)}

func (r *interval) hold(v float64) { r.min, r.max = min(r.min, v), max(r.max, v) }

func (r *interval) size() float64 { return r.max - r.min }

// open gives a width to an interval that is empty or a single point.
func (r *interval) open() {
	if r.min > r.max {
		*r = interval{0, 1}
	}
	if size := max(math.Abs(r.min), math.Abs(r.max)); r.size() <= max(1e-9*size, 1e-150) {
		pad := size / 10
		if size < 1e-100 {
			pad = 1
		}
		r.min, r.max = r.min-pad, r.max+pad
	}
}

// A scale is an Axis with its range and ticks worked out.
type scale struct {
	Axis
	interval
	step       float64 // between the ticks of a linear axis
	ticks      []tick
	fractional bool // some data are not whole numbers
}

type tick struct {
	at    float64
	label string
}

func newScale(a Axis) scale {
	a.Log = a.Log && len(a.Categories) == 0
	return scale{Axis: a, interval: emptyInterval}
}

// fits reports whether v has a place on the axis.
func (s *scale) fits(v float64) bool { return drawable(v) && (!s.Log || v > 1e-300) }

// given reports whether the axis has a range of its own.
func (s *scale) given() bool { return s.Min < s.Max && s.fits(s.Min) && s.fits(s.Max) }

// shows reports whether v will lie within the range.
func (s *scale) shows(v float64) bool { return !s.given() || v >= s.Min && v <= s.Max }

// share returns how far along the axis v lies, from 0 to 1.
func (s *scale) share(v float64) float64 {
	if s.Log {
		return math.Log(v/s.min) / math.Log(s.max/s.min)
	}
	return (v - s.min) / s.size()
}

// leastStep keeps ticks off the fractions of an axis that counts things.
func (s *scale) leastStep() float64 {
	if s.fractional || s.size() <= 1 {
		return 0
	}
	return 1
}

// settle turns the range of the data into that of the axis, with about n ticks.
func (s *scale) settle(n int) {
	given := s.given()
	if given {
		s.interval = interval{s.Min, s.Max}
		s.open()
	}
	switch {
	case len(s.Categories) > 0:
		s.interval = interval{-0.5, float64(len(s.Categories)) - 0.5}
		for i, name := range s.Categories {
			s.ticks = append(s.ticks, tick{float64(i), name})
		}
	case s.Log:
		s.settleLog(n, given)
	default:
		s.settleLinear(n, given)
	}
}

func (s *scale) settleLinear(n int, given bool) {
	s.open()
	step := max(roundStep(s.size()/float64(n)), s.leastStep())
	s.step = step
	if !given {
		// Stop at the next tick if it is near, and otherwise just past the data.
		margin := s.size() / 25
		s.min = max(math.Floor(s.min/step+1e-9)*step, s.min-margin)
		s.max = min(math.Ceil(s.max/step-1e-9)*step, s.max+margin)
	}
	for i := math.Ceil(s.min/step - 1e-9); i <= s.max/step+1e-9; i++ {
		s.ticks = append(s.ticks, tick{i * step, Significant(i*step, 12).shown})
	}
}

func (s *scale) settleLog(n int, given bool) {
	decades := interval{0, 1}
	if s.min <= s.max {
		decades = interval{math.Log10(s.min), math.Log10(s.max)}
	}
	if !given {
		margin := max(decades.size()/25, (0.7-decades.size())/2)
		decades = interval{decades.min - margin, decades.max + margin}
		s.interval = interval{math.Pow(10, max(decades.min, -305)), math.Pow(10, decades.max)}
	}
	mantissas := []float64{1}
	if decades.size() < 2.5 {
		mantissas = []float64{1, 2, 5}
	}
	stride := int(math.Ceil(decades.size() / float64(n+2)))
	for e := int(math.Floor(decades.min)); e <= int(math.Ceil(decades.max)); e++ {
		for _, m := range mantissas {
			v := m * math.Pow10(e)
			if e%max(stride, 1) != 0 || v < s.min*(1-1e-9) || v > s.max*(1+1e-9) {
				continue
			}
			label := withMinus(fmt.Sprintf("10^{%d}", e))
			if decades.min > -3 && decades.max < 4 {
				label = Significant(v, 1).shown
			} else if m != 1 {
				label = fmt.Sprint(m, "×", label)
			}
			s.ticks = append(s.ticks, tick{v, label})
		}
	}
}

// roundStep returns the number nearest to x of the form 1, 2 or 5 times a power of ten.
func roundStep(x float64) float64 {
	unit := math.Pow10(int(math.Floor(math.Log10(x))))
	switch m := x / unit; {
	case m < 1.5:
		return unit
	case m < 3.2:
		return 2 * unit
	case m < 7:
		return 5 * unit
	}
	return 10 * unit
}
