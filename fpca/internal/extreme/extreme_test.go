package extreme

import (
	"context"
	"errors"
	"math"
	"strings"
	"testing"

	"github.com/fixedpoints/fixedpoints/fpca/rs"
	"github.com/fixedpoints/fixedpoints/fpca/rule"
)

var settings = Settings{Tolerance: 1e-8, MaxTable: 1_000_000, Progress: func(int, int) {}}

func largest(t *testing.T, r rule.Rule, s Settings) Result {
	t.Helper()
	res, err := Largest(t.Context(), r, s)
	if err != nil {
		t.Fatal(err)
	}
	return res
}

// independentSets solves the one equation that a survey of independent sets
// obeys, p = w (1−p)^(d−1) / (1 + (w−1)(1−p)^(d−1)) with w = e^y, where p is the
// weight of the message "I must be occupied". It returns Φ and both growths.
func independentSets(d, y float64) (phi, growthI, growthII float64) {
	w := math.Exp(y)
	low, high := 0.0, 1.0
	for range 60 {
		p := (low + high) / 2
		if free := math.Pow(1-p, d-1); w*free/(1+(w-1)*free) > p {
			low = p
		} else {
			high = p
		}
	}
	p := low
	z := 1 + (w-1)*math.Pow(1-p, d-1)
	phi = (math.Log(1+(w-1)*math.Pow(1-p, d)) - d/2*math.Log(1-(1-1/w)*p*p)) / y
	others := math.Pow(1-p, d-2)
	slope := w * others / (z * z)
	return phi, (d - 1) * slope * slope, (d - 1) * others * math.Sqrt(w) / z
}

func TestIndependentSetsFollowTheirClosedForm(t *testing.T) {
	for _, d := range []int{3, 4, 10, 19, 20, 100} {
		got := largest(t, rule.Rule("+"+strings.Repeat("0", d)), settings)
		least := math.Inf(1)
		for y := 2.0; y < 5; y += 0.0005 {
			phi, _, _ := independentSets(float64(d), y)
			least = min(least, phi)
		}
		_, growthI, growthII := independentSets(float64(d), got.Y)
		if math.Abs(got.Density-least) > 1e-8 || math.Abs(got.GrowthI-growthI) > 1e-3 || math.Abs(got.GrowthII-growthII) > 1e-3 {
			t.Errorf("d = %d: got %v with growths %v and %v, want %v with %v and %v", d, got.Density, got.GrowthI, got.GrowthII, least, growthI, growthII)
		}
		if got.Level != OneRSB || got.Bound != (d < 20) {
			t.Errorf("d = %d: the level is %s, and bound is %v", d, got.Level, got.Bound)
		}
	}
}

func TestLevels(t *testing.T) {
	nan := math.NaN()
	for _, c := range []struct {
		rule    rule.Rule
		density float64
		level   Level
		bound   bool
	}{
		{"+000", 0.45085965, OneRSB, true},
		{"1000", 0.45085965, OneRSB, true}, // A largest independent set is maximal.
		{"++00", 0.57574257, OneRSB, false},
		{"1100", 0.57574257, OneRSB, false},
		{"1010", 0.5, RS, true},
		{"0011", 1, Exact, false},
		{"0000", 0, Exact, false},
		{"+0", 0.5, Exact, false},
		{"++0", 2.0 / 3, Exact, false},
		{"10--", nan, "", false}, // Perfect codes.
		{"----", nan, "", false},
	} {
		got := largest(t, c.rule, settings)
		if math.IsNaN(got.Density) != math.IsNaN(c.density) || math.Abs(got.Density-c.density) > 1e-8 || got.Level != c.level || got.Bound != c.bound {
			t.Errorf("%s: got %v (%s, bound %v), want %v (%s, bound %v)", c.rule, got.Density, got.Level, got.Bound, c.density, c.level, c.bound)
		}
		if (got.Level != OneRSB || got.Bound) && got.Note == "" {
			t.Errorf("%s: no note says why", c.rule)
		}
	}
}

// The zero of the entropy must be a fixed point of package rs, which finds it at
// a fixed μ. For +010 it repels.
func TestFirstMomentIsAFixedPoint(t *testing.T) {
	for _, r := range []rule.Rule{"+000", "-+00", "1+-0", "+010", "0+-10", "+++++++0"} {
		first, err := newFirstMoment(r)
		if err != nil {
			t.Fatal(err)
		}
		m, _ := rs.NewModel(r, first.mu)
		points, _ := m.FixedPoints(rs.DefaultIteration())
		found := false
		for _, p := range points {
			found = found || math.Abs(p.Density-first.density) < 1e-4 && math.Abs(p.Phi/first.mu-first.density) < 1e-8
		}
		if !found {
			t.Errorf("%s: no fixed point at μ = %v has the density %v and no entropy: %+v", r, first.mu, first.density, points)
		}
	}
}

// The looser rule of each pair has its highest entropy in a narrow peak, where
// its further choices are hardly used.
func TestALooserRuleHasNoLowerFirstMoment(t *testing.T) {
	for strict, loose := range map[rule.Rule]rule.Rule{"+0-00": "+0-+0", "+-00-0": "+-0010", "+0-000": "+0-0+0"} {
		a, errA := newFirstMoment(strict)
		b, errB := newFirstMoment(loose)
		if err := errors.Join(errA, errB); err != nil || !(a.density < b.density+1e-8) {
			t.Errorf("%s reaches %v, but %s only %v: %v", strict, a.density, loose, b.density, err)
		}
	}
}

// Where clusters are single solutions, surveys and the annealed entropy are two
// routes to one number.
func TestIsolatedSolutionsGiveTheRSValue(t *testing.T) {
	for _, r := range []rule.Rule{"-0+0", "1+-0", "0010"} {
		got := largest(t, r, settings)
		if surveys := got.Rounds[len(got.Rounds)-1].Density; got.Level != RS || math.Abs(surveys-got.FirstMoment) > 1e-9 {
			t.Errorf("%s: the surveys give %v at level %s, and the entropy %v", r, surveys, got.Level, got.FirstMoment)
		}
	}
}

func TestErrorCoversTheClipping(t *testing.T) {
	for _, r := range []rule.Rule{"-+00", "0100", "+-00", "+0-0"} {
		fine := settings
		fine.Tolerance = 1e-9
		want := largest(t, r, fine)
		for _, tolerance := range []float64{1e-4, 1e-6} {
			rough := settings
			rough.Tolerance = tolerance
			if got := largest(t, r, rough); got.Err >= tolerance || math.Abs(got.Density-want.Density) > got.Err {
				t.Errorf("%s at tolerance %v: got %v ± %v, and %v with less clipping", r, tolerance, got.Density, got.Err, want.Density)
			}
		}
	}
}

func TestWhatDidNotConvergeSaysSo(t *testing.T) {
	small := settings
	small.MaxTable = 20_000
	if got := largest(t, "0+-0", small); got.Err < small.Tolerance || !strings.Contains(got.Note, "clipping") {
		t.Errorf("with a small table: ± %v, %q", got.Err, got.Note)
	}
	small.MaxTable = 100
	for r, s := range map[rule.Rule]Settings{"0+-0": small, "+0-1-": settings} {
		if got := largest(t, r, s); got.Level != RS || !got.Bound || got.Density != got.FirstMoment || !strings.Contains(got.Note, "no 1RSB value") {
			t.Errorf("%s: got %+v", r, got)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Largest(ctx, "+000", settings); !errors.Is(err, context.Canceled) {
		t.Errorf("after an interrupt: %v", err)
	}
}
