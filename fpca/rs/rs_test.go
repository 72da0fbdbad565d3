package rs

import (
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
	"github.com/fixedpoints/fixedpoints/fpca/rule"
)

func solveRule(t testing.TB, r rule.Rule, mu float64, it Iteration) (*Model, []FixedPoint) {
	t.Helper()
	m, err := NewModel(r, mu)
	if err != nil {
		t.Fatal(err)
	}
	points, err := m.FixedPoints(it)
	if err != nil {
		t.Fatal(err)
	}
	return m, points
}

func bestPhi(points []FixedPoint) float64 {
	if len(points) == 0 {
		return math.Inf(-1)
	}
	return points[0].Phi
}

func near(a, b, tolerance float64) bool { return a == b || math.Abs(a-b) <= tolerance }

func randomRule(rng *rand.Rand, degree int) rule.Rule {
	symbols := make([]byte, degree+1)
	for k := range symbols {
		symbols[k] = "01+-"[rng.IntN(4)]
	}
	return rule.Rule(symbols)
}

func TestClosedForms(t *testing.T) {
	for _, test := range []struct {
		rule     rule.Rule
		mu, want float64
	}{
		{"++++", 1.5, math.Log1p(math.Exp(1.5))},
		{rule.Rule(strings.Repeat("+", 129)), 0, math.Ln2},
		{"+00", 0, math.Log(math.Phi)}, // Independent sets of a ring: Fibonacci numbers.
		{"+0", 0, math.Log(3) / 2},
		{"1--0", 0, -math.Ln2 / 2}, // Bipartite graphs.
		{"1010", 0, 0},
		{"-0-1-", 0, math.Log(8) + 2*(0.75*math.Log(3.0/8)+0.25*math.Log(1.0/8))},
		{"0--1", 2, 2},
		{"--00", 0, math.Inf(-1)},
	} {
		m, points := solveRule(t, test.rule, test.mu, DefaultIteration())
		if !near(bestPhi(points), test.want, 1e-10) || !near(m.Annealed(), test.want, 1e-8) {
			t.Errorf("%s: φ = %v, annealed %v, want %v", test.rule, bestPhi(points), m.Annealed(), test.want)
		}
	}
}

// Three routes: the plane curves, the iteration and the annealed maximum.
func TestThreeMethodsAgree(t *testing.T) {
	for degree := 1; degree <= 3; degree++ {
		rules, _ := rule.All(degree)
		for _, r := range rules {
			m, points := solveRule(t, r, 0, DefaultIteration())
			if annealed := m.Annealed(); !near(bestPhi(points), annealed, 1e-8) {
				t.Errorf("%s: φ = %v, annealed %v", r, bestPhi(points), annealed)
			}
			if degree < 3 || len(points) == 0 {
				continue // On rings, fixed points can form a continuum.
			}
			if !points[0].Reached {
				t.Errorf("%s: iteration misses the annealed maximum", r)
			}
			if _, crossed := solveRule(t, r, 0, Iteration{}); len(crossed) != len(points) {
				t.Errorf("%s: the curves give %v, and with iteration %v", r, crossed, points)
			}
		}
	}
}

func TestMirrorHierarchyAndDerivative(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 3))
	for range propertyCases {
		degree := []int{3, 4, 4, 5, 5, 6, 9, 20}[rng.IntN(8)]
		r, mu := randomRule(rng, degree), []float64{0, 1, 5, 29}[rng.IntN(4)]*(2*rng.Float64()-1)
		phi := func(r rule.Rule, mu float64) float64 {
			_, points := solveRule(t, r, mu, Iteration{})
			return bestPhi(points)
		}
		m, points := solveRule(t, r, mu, Iteration{})
		got := bestPhi(points)
		if annealed := m.Annealed(); !near(got, annealed, 1e-7) {
			t.Errorf("%s at μ = %v: φ = %v, annealed %v", r, mu, got, annealed)
		}
		if mirrored := phi(r.Mirror(), -mu) + mu; !near(got, mirrored, 1e-8) {
			t.Errorf("%s at μ = %v: φ = %v, but %v by its mirror", r, mu, got, mirrored)
		}
		k := rng.IntN(degree + 1)
		if looser := r[:k] + "+" + r[k+1:]; phi(looser, mu) < got-1e-8 {
			t.Errorf("%s at μ = %v has a larger φ than the looser %s", r, mu, looser)
		}
		// φ is convex in μ, so its tangent with slope ρ lies below it.
		for _, step := range []float64{-1e-3, 1e-3} {
			if len(points) > 0 && phi(r, mu+step) < got+step*points[0].Density-1e-8 {
				t.Errorf("%s at μ = %v: ρ = %v is not the slope of φ", r, mu, points[0].Density)
			}
		}
	}
}

// With d−1 equal inputs, the Jacobian of Update is d−1 times that in one of them.
func TestGrowthAgainstNumericalJacobian(t *testing.T) {
	for _, r := range []rule.Rule{"+-00", "0100", "-++0", "1+-00", "-+-+0", "0+1-+0"} {
		m, points := solveRule(t, r, 0.3, Iteration{})
		jacobian := mat.NewDense(4, 4, nil)
		for b := range 4 {
			up, down, h := points[0].Message, points[0].Message, 1e-6*points[0].Message[b/2][b%2]
			if h == 0 {
				continue
			}
			up[b/2][b%2] += h
			down[b/2][b%2] -= h
			up, _ = m.Update(up)
			down, _ = m.Update(down)
			for a := range 4 {
				jacobian.Set(a, b, (up[a/2][a%2]-down[a/2][a%2])/(2*h))
			}
		}
		var eigen mat.Eigen
		eigen.Factorize(jacobian, mat.EigenNone)
		want := 0.0
		for _, value := range eigen.Values(nil) {
			want = max(want, cmplx.Abs(value*value)/float64(r.Degree()-1))
		}
		if !near(points[0].Growth, want, 1e-6) {
			t.Errorf("%s: growth %v, want %v", r, points[0].Growth, want)
		}
	}
}

// For independent sets λ = −ρ/(1−ρ).
func TestGrowthOfIndependentSets(t *testing.T) {
	for _, degree := range []int{3, 20, 128} {
		_, points := solveRule(t, rule.Rule("+"+strings.Repeat("0", degree)), 2, Iteration{})
		rho := points[0].Density
		if want := float64(degree-1) * rho * rho / ((1 - rho) * (1 - rho)); !near(points[0].Growth, want, 1e-8) {
			t.Errorf("degree %d: growth %v, want %v", degree, points[0].Growth, want)
		}
	}
}

func TestTieGoesToTheMixedPoint(t *testing.T) {
	_, points := solveRule(t, "0101", 0, DefaultIteration())
	if points[0].Homogeneous || !slices.ContainsFunc(points, func(p FixedPoint) bool { return p.Homogeneous }) {
		t.Errorf("got %+v", points)
	}
}

func TestBadModels(t *testing.T) {
	for r, mu := range map[rule.Rule]float64{"+x00": 0, "+000": math.NaN(), "+00": math.Inf(1)} {
		if _, err := NewModel(r, mu); !errors.Is(err, input.Err) {
			t.Errorf("%s at μ = %v: %v", r, mu, err)
		}
	}
}

func ExampleModel_FixedPoints() {
	m, _ := NewModel("0100", 0)
	points, _ := m.FixedPoints(DefaultIteration())
	for _, p := range points {
		fmt.Printf("φ = %.4f, ρ = %.3f, stable: %t\n", p.Phi, p.Density, p.Stable)
	}
	// Output:
	// φ = 0.0416, ρ = 0.498, stable: true
	// φ = 0.0000, ρ = 0.000, stable: true
	// φ = -0.0786, ρ = 0.143, stable: false
}
