package bp

import (
	"math"
	"slices"
	"testing"

	"github.com/fixedpoints/fixedpoints/fpca/graph"
)

// twoStars joins the centres of two stars that have a and b leaves.
func twoStars(a, b int32) *graph.Graph {
	edges := [][2]int32{{0, 1}}
	for i := range a + b {
		edges = append(edges, [2]int32{min(i/a, 1), i + 2})
	}
	return must(graph.FromEdges(int(a+b+2), edges))
}

// In a maximal independent set a centre is occupied, or else all its leaves are.
// At μ < 0 both centres want to be occupied, by far more than the floor forbids.
func TestHubsThatOutweighTheFloor(t *testing.T) {
	for _, mu := range []float64{-0.2, -2, -15} {
		s := DefaultSettings()
		s.Mu = mu
		b := must(Propagate(t.Context(), twoStars(30, 32), problem("maximal-independent-set"), s))
		first, second, neither := math.Exp(33*mu), math.Exp(31*mu), math.Exp(62*mu)
		z := first + second + neither
		if !b.Converged || !near(b.FreeEntropy, math.Log(z)/64, 1e-5) || !near(b.Occupied[0], first/z, 1e-4) {
			t.Errorf("μ = %g: got %+v, want φ = %g and %g at the first centre", mu, b, math.Log(z)/64, first/z)
		}
	}
}

// At μ = 13 the weight lies on components of about 10⁻⁶, the size of the tolerance.
func TestSmallComponentsSettle(t *testing.T) {
	s := DefaultSettings()
	s.Mu = 13
	star := must(graph.FromEdges(4, [][2]int32{{0, 1}, {0, 2}, {0, 3}}))
	if b := must(Propagate(t.Context(), star, problem("lattice-glass:2"), s)); !b.Converged || !near(b.Occupied[0], 0.75, 1e-4) {
		t.Errorf("got %+v, want the centre occupied in three of the four largest solutions", b)
	}
}

// Under ++1111 a node with two occupied neighbours is occupied. All occupied is a
// solution, and the fixed point that random messages find, but most lie far from it.
func TestPeakIsTheHighestFixedPoint(t *testing.T) {
	s := DefaultLocalSettings()
	s.Distances = []float64{0.9}
	p := must(LocalEntropy(t.Context(), regular(t, 200, 5), problem("++1111"), slices.Repeat([]uint8{1}, 200), s))
	if !p.Peak.Converged || !p.Points[0].Converged || p.Peak.Entropy < p.Points[0].Entropy || p.Points[0].Entropy < 0.1 {
		t.Errorf("got %+v", p)
	}
}

func TestASecondScanIsMade(t *testing.T) {
	s := DefaultSearchSettings()
	s.Pis, s.MaxIterations, s.Retries = slices.Repeat([]float64{0.3, 3e-6, 2e-6, 1e-6, 0}, 2), 300, 0
	tries := must(Reinforce(t.Context(), regular(t, 3000, 3), problem("1+-0"), s)).Tries
	if len(tries) < 5 || tries[4].Pi != 0.3 {
		t.Errorf("want π = 0 skipped and the second scan begun, got %+v", tries)
	}
}

func TestLogarithmsAgreeWithTheKernels(t *testing.T) {
	s := DefaultSettings()
	s.Mu = -0.7
	for _, name := range []string{"maximal-independent-set", "colouring:4", "distance-dominating:2"} {
		g, p := regular(t, 40, 3), problem(name)
		want, got := must(Propagate(t.Context(), g, p, s)), must(propagateLogs(t.Context(), g, p, s))
		if !got.Converged || !want.Converged || !near(got.FreeEntropy, want.FreeEntropy, 1e-5) || !near(got.Density, want.Density, 1e-4) {
			t.Errorf("%s: got %+v, want %+v", name, got, want)
		}
	}
}
