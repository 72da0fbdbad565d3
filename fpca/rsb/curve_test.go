package rsb

import (
	"fmt"
	"math"
	"math/rand/v2"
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

func TestShortcutAgainstReweightedPopulation(t *testing.T) {
	for r, mu := range map[rule.Rule]float64{"0100": 0.3, "-+10": 0, "1+-00": 0} {
		p := curve(t, r, mu, CurveSettings{Parisi: []float64{1}, Population: 1 << 17, Precision: 1e-3})[0]
		_, point := dominant(t, r, mu)
		c := typical(t, r, mu, small)
		agree(t, string(r)+": Σ", p.Sigma, c.Sigma)
		agree(t, string(r)+": frozen nodes", p.Frozen, c.FrozenNodes)
		agree(t, string(r)+": Ψ(1)", p.Psi, Estimate{Value: point.Phi})
		agree(t, string(r)+": density", p.Density, Estimate{Value: point.Density})
	}
}

// A locked cluster is one solution, of weight e^{mμNρ}. So Ψ(m) is φ_RS at mμ.
func TestLockedRuleInClosedForm(t *testing.T) {
	const r, mu = "1+-0", 1.5
	for _, p := range curve(t, r, mu, CurveSettings{Points: 3, Population: 1 << 16, Precision: 2e-3}) {
		_, tilted := dominant(t, r, p.M*mu)
		at := fmt.Sprintf(" at m = %v", p.M)
		agree(t, "Ψ"+at, p.Psi, Estimate{Value: tilted.Phi})
		agree(t, "Σ"+at, p.Sigma, Estimate{Value: tilted.Entropy})
		agree(t, "ρ"+at, p.Density, Estimate{Value: tilted.Density})
	}
}

// And its Σ vanishes where the RS entropy does, at small m if μ is large.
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
	s := FindStatic(curve(t, r, mu, CurveSettings{Points: 3, UntilStatic: true, Population: 1 << 15, Precision: 0.02}), point.Phi)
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
		reading := Reading{Psi: a + b*m + c*m*m, PhiInt: b + 2*c*m, Density: m}
		points = append(points, Point{M: m, Sigma: Estimate{Value: a - c*m*m}, Clustered: true, Replicas: []Reading{reading, reading}})
	}
	s, phi := FindStatic(points, a+b+c), b+2*math.Sqrt(a*c)
	if math.Abs(s.Phi.Value-phi) > 1e-9 || math.Abs(s.PhiFit.Value-phi) > 5e-5 || math.Abs(s.Density.Value-math.Sqrt(a/c)) > 1e-4 {
		t.Errorf("got %+v with the fit %v, want φ_s = %v", s, s.PhiFit, phi)
	}
	points[3].Doubt = "drifting"
	if s := FindStatic(points, a+b+c); s != nil {
		t.Errorf("got %+v across a point that did not converge", s)
	}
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
	model, point := dominant(t, "+000", 3)
	points, err := Curve(t.Context(), model, point, CurveSettings{Parisi: []float64{1}, Population: 1 << 13, Generations: 64})
	if err != nil || points[0].Doubt == "" {
		t.Errorf("got %+v, %v", points[0].Psi, err)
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
		total := resample(parents, weights, rng.Float64())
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
