package occupation

import (
	"errors"
	"math"
	"testing"

	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
	"github.com/fixedpoints/fixedpoints/fpca/rs"
	"github.com/fixedpoints/fixedpoints/fpca/rule"
)

func solve(t *testing.T, r rule.Rule) *Match {
	t.Helper()
	m, err := Solve(r)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

// With exactly one of d variables occupied, φ = ln d − (d−1) H(1/d).
func TestOneInD(t *testing.T) {
	for r := rule.Rule("-+--"); r.Degree() <= maxDegree; r += "-" {
		d := float64(r.Degree())
		want := math.Log(d) + (d-1)*(math.Log(1/d)/d+(1-1/d)*math.Log(1-1/d))
		if _, got := solve(t, r).Entropies(); math.Abs(got-want) > 1e-12 {
			t.Errorf("%s: φ = %v, want %v", r, got, want)
		}
	}
}

// The two solvers share no code, so each also checks that the other misses no point.
func TestProductsAreTheOccupationPoints(t *testing.T) {
	matches, err := SolveAll(t.Context(), 3, 4, 5)
	if err != nil || len(matches) != 10+20+36 {
		t.Fatalf("%d rules, error %v", len(matches), err)
	}
	for _, m := range matches {
		model, _ := rs.NewModel(m.Rule, 0)
		for _, p := range m.Points {
			psi := p.Lift()
			next, _ := model.Update(psi)
			for a := range 4 {
				if math.Abs(next[a/2][a%2]-psi[a/2][a%2]) > 1e-10 {
					t.Errorf("%s: the product %v moves to %v", m.Rule, psi, next)
				}
			}
		}
		products := 0
		for _, p := range m.Pairs {
			if p.Identities() {
				products++
			}
			if p.Identities() != p.Terms || p.Identities() && !p.Sums {
				t.Errorf("%s: the statements do not follow from the identities at %+v", m.Rule, p)
			}
		}
		if products != len(m.Points) || !m.Holds() || !m.SameEntropy() {
			t.Errorf("%s: %d products for %d points: %+v", m.Rule, products, len(m.Points), m)
		}
	}
}

// Occupied nodes that keep apart solve ++-+ too, and their message is no product.
func TestCounterexample(t *testing.T) {
	m := solve(t, "++-+")
	if p := m.Pairs[1]; p.Phi < 0.04 || p.Product || p.Power || p.Sums || p.Terms {
		t.Errorf("second fixed point: %+v", p)
	}
	if m.Pairs = m.Pairs[1:]; m.Holds() || m.SameEntropy() {
		t.Error("the checks pass without the product")
	}
}

func TestBadInput(t *testing.T) {
	for _, r := range []rule.Rule{"", "+-x+", "+-0+", "+-+", "+++++++++++"} {
		if _, err := Solve(r); !errors.Is(err, input.Err) {
			t.Errorf("Solve(%q): %v", r, err)
		}
	}
	if _, err := SolveAll(t.Context(), 3, 30); !errors.Is(err, input.Err) {
		t.Errorf("degree 30: %v", err)
	}
}
