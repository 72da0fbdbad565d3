package rs

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
	"github.com/fixedpoints/fixedpoints/fpca/rule"
)

func entropies(t *testing.T, r rule.Rule, s PairSettings) (values []float64, result PairEntropy) {
	t.Helper()
	result = must(Pairs(t.Context(), r, s))
	for _, p := range result.Rows {
		if !p.Converged || !result.Converged {
			t.Errorf("%s at %v: the routes give %v and %v. %s", r, p.Distance, orMinusInf(p.Cavity), orMinusInf(p.Annealed), result.Reason)
		}
		values = append(values, orMinusInf(p.Entropy))
	}
	return values, result
}

func orMinusInf(v *float64) float64 {
	if v == nil {
		return math.Inf(-1)
	}
	return *v
}

func TestPairsOfParityChecks(t *testing.T) {
	want := []float64{-0.030512, -0.053214, -0.071308, -0.076022, -0.062427, -0.016990}
	got, result := entropies(t, "1010", PairSettings{Distances: []float64{0.02, 0.05, 0.1, 0.15, 0.25, 0.4}})
	for i := range want {
		if !near(got[i], want[i], 1e-6) {
			t.Errorf("s₂(%v) = %v, want %v", result.Rows[i].Distance, got[i], want[i])
		}
	}
	if result.Gap == nil || *result.Gap != [2]float64{0, 0.5} {
		t.Errorf("the gap is %v, want all from 0 to 0.5", result.Gap)
	}
}

func TestPairsInClosedForm(t *testing.T) {
	xs := []float64{0, 1e-9, 0.01, 0.3, 0.6, 0.61, 1}
	free, _ := entropies(t, "++++", PairSettings{Distances: xs})
	held, _ := entropies(t, "++++", PairSettings{Distances: xs, Density: new(0.3)})
	all := must(rule.New(3, 2, func(own int, _ []int) int { return own }))
	three, _ := entropies(t, all, PairSettings{Distances: xs})
	for i, x := range xs {
		h, wantHeld := binaryEntropy(x), math.Inf(-1)
		if x <= 0.6 {
			wantHeld = stat.Entropy([]float64{0.7 - x/2, x / 2, x / 2, 0.3 - x/2})
		}
		if !near(free[i], math.Ln2+h, 1e-7) || !near(held[i], wantHeld, 1e-7) || !near(three[i], math.Log(3)+h+x*math.Ln2, 1e-7) {
			t.Errorf("at %v: s₂ = %v, %v at the density 0.3, and %v with three states", x, free[i], held[i], three[i])
		}
	}
}

func TestEndsOfTheGap(t *testing.T) {
	_, result := entropies(t, "10100", PairSettings{})
	from, to, lowest := result.Gap[0], result.Gap[1], result.Lowest
	s, _ := entropies(t, "10100", PairSettings{Distances: []float64{from - 1e-5, from + 1e-5, to - 1e-5, to + 1e-5, lowest.Distance - 1e-3, lowest.Distance + 1e-3}})
	if !(s[0] > 0 && s[1] < 0 && s[2] < 0 && s[3] > 0 && s[4] > *lowest.Entropy && s[5] > *lowest.Entropy) {
		t.Errorf("around the gap %v and its lowest point %v, s₂ = %v", *result.Gap, *lowest.Entropy, s)
	}
	for _, r := range []rule.Rule{"-10+0", "-01-", "-1--", "0-0--", "colouring:3@3"} {
		if _, result := entropies(t, r, PairSettings{Distances: []float64{0.1}}); result.Gap != nil {
			t.Errorf("%s has the gap %v", r, *result.Gap)
		}
	}
}

// The pairs at one density are among all pairs, so their gap is wider.
func TestGapAtAFixedDensity(t *testing.T) {
	_, all := entropies(t, "10100", PairSettings{})
	_, points := solveRule(t, "10100", 0.2, Iteration{})
	_, held := entropies(t, "10100", PairSettings{Density: &points[0].Density})
	if !near(*held.Single, points[0].Entropy, 1e-7) || held.Gap[0] >= all.Gap[0] || held.Gap[1] <= all.Gap[1] {
		t.Errorf("the entropy is %v, want %v; the gap is %v, and %v for all pairs", *held.Single, points[0].Entropy, *held.Gap, *all.Gap)
	}
}

func TestPairsOfRandomRules(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 1))
	for range 4 + propertyCases/25 {
		r := randomRule(rng, 3+rng.IntN(3))
		m, points := solveRule(t, r, 0, Iteration{})
		typical := 0.5
		if len(points) > 0 {
			typical = 2 * points[0].Density * (1 - points[0].Density)
		}
		xs := []float64{0, typical, rng.Float64() / 10, rng.Float64(), rng.Float64()}
		s, result := entropies(t, r, PairSettings{Distances: xs})
		if phi := m.Annealed(); !near(s[0], phi, 1e-6) || typical > 0 && s[1] < 2*phi-1e-6 || len(points) > 0 && !near(*result.Typical, typical, 1e-4) {
			t.Errorf("%s: s₂(0) = %v and s₂(%v) = %v, but φ = %v", r, s[0], typical, s[1], phi)
		}
		// The mirror has the same pairs, and other starts lead to its maxima.
		mirrored, _ := entropies(t, r.Mirror(), PairSettings{Distances: xs[2:], Effort: 2})
		alone, _ := entropies(t, r, PairSettings{Distances: xs[4:]})
		for i, want := range mirrored {
			if !near(s[2+i], want, 1e-6) || alone[0] != s[4] {
				t.Errorf("%s at %v: s₂ = %v, but %v for its mirror; the last is %v when asked alone", r, xs[2:], s[2:], mirrored, alone)
			}
		}
	}
}

func TestBadPairs(t *testing.T) {
	for r, s := range map[rule.Rule]PairSettings{
		"1010": {Distances: []float64{1.1}}, "1011": {Distances: []float64{math.NaN()}}, "1000": {Density: new(-0.1)}, "1001": {Effort: -1},
		"colouring:4@3": {}, "colouring:3@7": {}, "colouring:3@3": {Density: new(0.5)}, "independent-set@33": {}, "10x0": {},
	} {
		if _, err := Pairs(t.Context(), r, s); !errors.Is(err, input.Err) {
			t.Errorf("%s with %+v: the error is %v", r, s, err)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Pairs(ctx, "10100", PairSettings{Distances: []float64{0.1}}); !errors.Is(err, context.Canceled) {
		t.Errorf("after cancelling, the error is %v", err)
	}
}
