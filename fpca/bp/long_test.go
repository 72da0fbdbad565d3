//go:build long

package bp

import (
	"slices"
	"testing"
)

func TestNearMissesGoOnAsInThePaper(t *testing.T) {
	g, s := regular(t, 20_000, 3), DefaultSearchSettings()
	s.Pis, s.MaxIterations, s.Retries = []float64{0.36, 0.35}, 4000, 1
	quick := checkSearch(t, g, "1+-0", s)
	s.Exhaustive, s.Retries = true, 0
	full := checkSearch(t, g, "1+-0", s)
	if full.Violated > 20 || !slices.Equal(quick.Tries[:len(full.Tries)], full.Tries) {
		t.Errorf("the default took %+v\nand the exhaustive schedule %+v", quick.Tries, full.Tries)
	}
}

// At the larger π this rule looks stalled for 4,000 iterations, and then beats the smaller.
func TestSlowStartersAreRunToTheirEnd(t *testing.T) {
	g, s := regular(t, 20_000, 4), DefaultSearchSettings()
	s.Pis, s.Retries = []float64{22. / 48, 20. / 48}, 0
	quick := checkSearch(t, g, "-0+-0", s)
	s.Pis, s.Exhaustive = s.Pis[:1], true
	full := checkSearch(t, g, "-0+-0", s)
	if quick.Tries[0].Stop != Stalled || !slices.Equal(quick.Trace, full.Trace) {
		t.Errorf("the default took %+v\nand the exhaustive schedule %+v", quick.Tries, full.Tries)
	}
}
