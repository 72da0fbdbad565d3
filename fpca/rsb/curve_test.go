package rsb

import (
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/fixedpoints/fixedpoints/fpca/rule"
)

func curve(t *testing.T, r rule.Rule, mu float64, s CurveSettings) []Point {
	t.Helper()
	model, point := dominant(t, r, mu)
	s.Damping = 0.8
	points, err := Curve(t.Context(), model, point, s)
	if err != nil {
		t.Fatal(err)
	}
	return points
}

func TestPointDoesNotDependOnTheOthers(t *testing.T) {
	alone := curve(t, "+-00", 1, CurveSettings{Parisi: []float64{0.4}, Precision: 2e-3})[0]
	among := curve(t, "+-00", 1, CurveSettings{Parisi: []float64{1, 0.4, 0}, Precision: 2e-3})[1]
	if !alone.Converged() || !reflect.DeepEqual(alone, among) {
		t.Errorf("alone φ_int = %v and %v are frozen; among others %v and %v", alone.PhiInt, alone.Frozen, among.PhiInt, among.Frozen)
	}
}

// This rule is d1RSB, so whatever happens above m = 1 leaves φ_s = φ_RS.
func TestPointsAboveOneGiveNoStaticEntropy(t *testing.T) {
	model, point := dominant(t, "+-000", 0)
	points := curve(t, "+-000", 0, CurveSettings{Parisi: []float64{1.5, 1}, Precision: 2e-3})
	if static, note := StaticOf(model, point, points); static != nil || !strings.Contains(note, "φ_s = φ_RS") {
		t.Errorf("got %+v, %q", static, note)
	}
	if math.Abs(points[1].Frozen.Value-0.650) > 5e-4 {
		t.Errorf("%v are frozen at m = 1", points[1].Frozen)
	}
	if static, note := StaticOf(model, point, []Point{{M: 0.4, Clustered: true, Sigma: Estimate{Value: 0.1}}}); static != nil || !strings.Contains(note, "m = 0.4") {
		t.Errorf("one point gives %+v, %q", static, note)
	}
}

// The mean message of these rules spirals away from the fixed point, whatever the damping.
func TestRepellingFixedPointIsHeld(t *testing.T) {
	for _, r := range []rule.Rule{"0+1-", "00011"} {
		_, point := dominant(t, r, 0)
		for _, p := range curve(t, r, 0, CurveSettings{Parisi: []float64{1, 0.5}}) {
			if !p.Converged() || p.Clustered || p.PhiInt.Value != point.Phi {
				t.Errorf("%s at m = %v: φ_int = %v, %s", r, p.M, p.PhiInt, p.Doubt)
			}
		}
	}
}

func TestImpossibleNumbersAreNoAnswer(t *testing.T) {
	e := &ensemble{dominant: newTree(dominant(t, "+-00", 0))}
	near := func(value float64) Estimate { return Estimate{value, 1e-4} }
	for reason, p := range map[string]Point{
		"":            {PhiInt: near(0.02), Sigma: near(0.01)},
		"than ln 2":   {PhiInt: near(10)},
		"less than 0": {PhiInt: near(-0.01)},
		"too much":    {PhiInt: Estimate{1.2, 1.2}},
		"above φ_RS":  {PhiInt: near(0.04), Sigma: near(0.01)},
		"Ψ(1)":        {M: 1, PhiInt: near(0.02), Sigma: near(0.01), Psi: near(0.03)},
	} {
		if got := e.impossible(p, p.PhiInt); !strings.Contains(got, reason) || (got == "") != (reason == "") {
			t.Errorf("got %q, want %q", got, reason)
		}
	}
}

func TestConcaveBranchIsNamed(t *testing.T) {
	var points []Point
	for i, phi := range []float64{0.01, 0.05, 0.04, 0.03, 0.035} {
		points = append(points, Point{M: 1.25 - 0.25*float64(i), PhiInt: Estimate{phi, 1e-4}, Clustered: true})
	}
	markUnphysical(points)
	for i, p := range points {
		if want := i == 0 || i == 4; p.Unphysical != want || p.Converged() == want {
			t.Errorf("m = %v: unphysical is %v", p.M, p.Unphysical)
		}
	}
}

func TestLockedRuleInClosedFormAndSampled(t *testing.T) {
	const r, mu = "1+-0", 1.5
	model, point := dominant(t, r, mu)
	s := CurveSettings{Points: 3, Precision: 2e-3, Damping: 0.8}.withDefaults()
	for _, exact := range curve(t, r, mu, s) {
		start, _ := startFor(model, point, exact.M)
		p, err := sampleAt(t.Context(), start, newTree(model, point), exact.M, s, Point.Converged)
		if err != nil || !p.Converged() || exact.Population != 0 {
			t.Fatal(err, p.Doubt, exact.Population)
		}
		at := fmt.Sprintf(" at m = %v", p.M)
		agree(t, "Ψ"+at, p.Psi, exact.Psi)
		agree(t, "Σ"+at, p.Sigma, exact.Sigma)
		agree(t, "φ_int"+at, p.PhiInt, exact.PhiInt)
		for a := range p.Histograms {
			if distance := floats.Distance(p.Histograms[a], exact.Histograms[a], 1); distance > 0.05 {
				t.Errorf("the histograms of component %d%s are %v apart", a, at, distance)
			}
		}
	}
}

// Nearly all sampled updates of this rule are contradictory, and its counts fix its density.
func TestTightlyLockedRuleHasEveryPoint(t *testing.T) {
	const mu = -0.5
	for _, p := range curve(t, "----+-", mu, CurveSettings{Points: 3}) {
		if !p.Converged() || math.Abs(p.PhiInt.Value-mu*4/5) > 1e-9 {
			t.Errorf("m = %v: φ_int = %v, %s", p.M, p.PhiInt, p.Doubt)
		}
	}
}

// A locked rule's Σ vanishes where the RS entropy does, at small m if μ is large.
func TestStaticEntropyInClosedForm(t *testing.T) {
	const r, mu = "1+-0", 25
	_, point := dominant(t, r, mu)
	low, high := 0.0, float64(mu)
	for range 40 {
		if _, p := dominant(t, r, (low+high)/2); p.Entropy > 0 {
			low = (low + high) / 2
		} else {
			high = (low + high) / 2
		}
	}
	_, densest := dominant(t, r, low)
	s := FindStatic(curve(t, r, mu, CurveSettings{Points: 3, UntilStatic: true, Precision: 0.02}), point.Phi)
	if s == nil {
		t.Fatalf("no zero found; it is at m = %v", low/mu)
	}
	agree(t, "φ_s", s.Phi, Estimate{Value: mu * densest.Density})
	agree(t, "its density", s.Density, Estimate{Value: densest.Density})
}

// Ψ = a + bm + cm² has Σ = a − cm², so φ_s = b + 2√(ac).
func TestStaticEntropyOfAParabola(t *testing.T) {
	const a, b, c = 0.01, 0.02, 0.03
	var points []Point
	for _, m := range floats.Span(make([]float64, 21), 1, 0) {
		points = append(points, Point{
			M: m, Psi: Estimate{Value: a + b*m + c*m*m}, PhiInt: Estimate{Value: b + 2*c*m}, Sigma: Estimate{Value: a - c*m*m},
			Density: Estimate{Value: m}, Clustered: true,
		})
	}
	s, phi := FindStatic(points, a+b+c), b+2*math.Sqrt(a*c)
	if math.Abs(s.Phi.Value-phi) > 1e-9 || math.Abs(s.PhiFit.Value-phi) > 5e-5 || math.Abs(s.Density.Value-math.Sqrt(a/c)) > 1e-4 {
		t.Errorf("got %+v with the fit %v, want φ_s = %v", s, s.PhiFit, phi)
	}
	points[3] = Point{M: points[3].M, Doubt: "drifting"}
	agree(t, "φ_s across a point that did not converge", FindStatic(points, a+b+c).Phi, Estimate{Value: phi})
}

func TestUnclusteredRuleGivesTheFixedPoint(t *testing.T) {
	_, point := dominant(t, "+000", -1)
	for _, p := range curve(t, "+000", -1, CurveSettings{Points: 2, Population: 1 << 12}) {
		if p.Clustered || p.Doubt != "" || p.Sigma != (Estimate{}) || math.Abs(p.PhiInt.Value-point.Phi) > 1e-5 {
			t.Errorf("m = %v: φ_int = %v, Σ = %v, %s", p.M, p.PhiInt, p.Sigma, p.Doubt)
		}
		for a, histogram := range p.Histograms {
			if bin := int(point.Message[a/2][a%2] * bins); math.Abs(histogram[bin]-1) > 1e-9 {
				t.Errorf("m = %v: component %d is not all at ψ̄: %v", p.M, a, histogram)
			}
		}
	}
}

// Without damping, dense independent sets flip between two sublattices.
func TestOscillationIsNoAnswer(t *testing.T) {
	tree := newTree(dominant(t, "+000", 3))
	e := newEnsemble(tree, tree, 1, 1, 512, CurveSettings{}.withDefaults(), false)
	for _, r := range e.records {
		r.dynamics.(*population).newton = nil
	}
	if p, err := e.solve(t.Context(), []int{2048}, Point.Converged); err != nil || p.Doubt != oscillates {
		t.Errorf("got %+v, %v", p.Doubt, err)
	}
}

func TestResampleFollowsTheWeights(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		weights := make([]float64, 1+rng.IntN(20))
		for i := range weights {
			weights[i] = float64(rng.IntN(2)) * rng.ExpFloat64()
		}
		weights[rng.IntN(len(weights))] = 1
		parents, offspring := make([]uint32, len(weights)+1), make([]float64, len(weights))
		total := resample(parents, weights, make([]uint8, len(weights)), rng.Uint32())
		for _, parent := range parents[:len(weights)] {
			offspring[parent]++
		}
		for i, w := range weights {
			if due := w / total * float64(len(weights)); math.Abs(offspring[i]-due) >= 1 {
				t.Fatalf("weights %v have the offspring %v", weights, offspring)
			}
		}
	}
}

// For x′ = r·x + noise, the mean of n terms has the variance 1/(n(1−r)²).
func TestSeriesErrorOfAnAutoregression(t *testing.T) {
	const r, n = 0.9, 50_000
	rng, s := rand.New(rand.NewPCG(1, 2)), make(series, n)
	for i := 1; i < n; i++ {
		s[i] = r*s[i-1] + rng.NormFloat64()
	}
	if e, _ := s.estimate(); math.Abs(e.Err*(1-r)*math.Sqrt(n)-1) > 0.15 {
		t.Errorf("the error is %v, want %v", e.Err, 1/((1-r)*math.Sqrt(n)))
	}
}
