package bp

import (
	"bytes"
	"math"
	"runtime"
	"slices"
	"testing"

	"github.com/fixedpoints/fixedpoints/fpca/graph"
	"github.com/fixedpoints/fixedpoints/fpca/rule"
)

func steerOn(t *testing.T, r rule.Rule, nodes, iterations int) *Steered {
	t.Helper()
	g, err := graph.RandomRegular(t.Context(), nodes, r.Degree(), 1)
	if err != nil {
		t.Fatal(err)
	}
	s, err := Steer(t.Context(), g, r.Problem(), SteerSettings{Iterations: iterations})
	if err != nil {
		t.Fatal(err)
	}
	if violated, err := r.Problem().Violated(g, s.States); err != nil || len(violated) != s.Violated {
		t.Fatalf("%s: %d nodes are violated, not %d (%v)", r, len(violated), s.Violated, err)
	}
	return s
}

// Annealing for as many sweeps leaves one node in a hundred violated at degree 4.
func TestSteeringLeavesFewViolations(t *testing.T) {
	for _, r := range []rule.Rule{"1+-0", rule.Rule("1+-0").Mirror(), "-0+-0", "-0+--"} {
		s := steerOn(t, r, 3000, 2000)
		if s.Violated > 15 {
			t.Errorf("%s: %d nodes violated", r, s.Violated)
		}
		// A quarter of the way, the schedule is at 0.025 + 0.775·(3/4)³.
		if b := s.History()[25]; b.Iteration != 500 || math.Abs(b.Variance()-0.352) > 0.1 {
			t.Errorf("%s: off schedule at %+v", r, b)
		}
	}
}

// The typical density of -+00 is 0.452.
func TestSteeringFollowsTheChemicalPotential(t *testing.T) {
	g := regular(t, 2000, 3)
	density := func(mu float64) float64 {
		s := must(Steer(t.Context(), g, problem("-+00"), SteerSettings{Iterations: 300, Mu: mu}))
		return float64(bytes.Count(s.States, []byte{1})) / 2000
	}
	if low, high := density(-3), density(3); low > 0.39 || high < 0.52 {
		t.Errorf("the densities at μ = ∓3 are %v and %v", low, high)
	}
	for text, mu := range map[string]float64{"-+00": math.NaN(), "colouring:3": 1} {
		if _, err := Steer(t.Context(), g, problem(text), SteerSettings{Iterations: 10, Mu: mu}); err == nil {
			t.Errorf("%s at μ = %v was not refused", text, mu)
		}
	}
}

func TestSteeringOnAnyNumberOfCores(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	want := steerOn(t, "1+-0", 34_000, 13)
	runtime.GOMAXPROCS(8)
	if got := steerOn(t, "1+-0", 34_000, 13); !slices.Equal(got.States, want.States) {
		t.Error("eight threads gave another configuration than one")
	}
}
