package rsb

import (
	"errors"
	"fmt"
	"math"
	"runtime/debug"
	"testing"

	"gonum.org/v1/gonum/stat/combin"

	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
	"github.com/fixedpoints/fixedpoints/fpca/rs"
	"github.com/fixedpoints/fixedpoints/fpca/rule"
)

// anyDominant is dominant for any number of states. The model is nil if there is no fixed point.
func anyDominant(t testing.TB, r rule.Rule, mu float64) (*rs.Model, rs.FixedPoint) {
	t.Helper()
	model, err := rs.NewAnyModel(r, mu)
	if err != nil {
		t.Fatal(err)
	}
	it := rs.DefaultIteration()
	it.Damping = max(it.Damping, 1-1/float64(r.Degree()))
	points, err := model.FixedPoints(it)
	if err != nil {
		t.Fatal(err)
	}
	if len(points) == 0 {
		return nil, rs.FixedPoint{}
	}
	return model, points[0]
}

func anyTypical(t testing.TB, r rule.Rule, mu float64, s TypicalSettings) Clusters {
	t.Helper()
	model, point := anyDominant(t, r, mu)
	c, err := Typical(t.Context(), model, point, s)
	if err != nil || !c.Converged() {
		t.Fatalf("%s: %v %s", r, err, c.Doubt)
	}
	return c
}

func anyPoint(t testing.TB, r rule.Rule, mu, m float64, s CurveSettings) Point {
	t.Helper()
	model, point := anyDominant(t, r, mu)
	s.Parisi, s.Damping = []float64{m}, max(0.8, 1-1/float64(r.Degree()))
	points, err := Curve(t.Context(), model, point, s)
	if err != nil || !points[0].Converged() {
		t.Fatalf("%s at m = %v: %v %+v", r, m, err, points)
	}
	return points[0]
}

// widened returns a rule with the solutions of r, in which an occupied node has any of that many
// states. It is r at μ + ln(copies), except that no occupied node is frozen. With one copy, a third state is never kept.
func widened(t testing.TB, r rule.Rule, copies int) rule.Rule {
	t.Helper()
	wider, err := rule.New(max(3, 1+copies), r.Degree(), func(own int, counts []int) int {
		if own <= copies && r.Allows(uint8(min(own, 1)), r.Degree()-counts[0]) {
			return own
		}
		return 1 - min(own, 1)
	})
	if err != nil {
		t.Fatal(err)
	}
	return wider
}

// The two kinds of population share no arithmetic.
func TestTwoStatesWrittenAsThree(t *testing.T) {
	const r, mu = "+-00", 1
	s := TypicalSettings{Population: 4096, Precision: 1e-3}
	got, want := anyTypical(t, widened(t, r, 1), mu, s), typical(t, r, mu, s)
	agree(t, "φ_int", got.PhiInt, want.PhiInt)
	agree(t, "Λ", *got.Softening, *want.Softening)
	if math.Abs(got.FrozenNodes.Value-want.FrozenNodes.Value) > 1e-6 || math.Abs(got.FrozenMessages.Value-want.FrozenMessages.Value) > 1e-6 || got.TypeII.Outcome != want.TypeII.Outcome {
		t.Errorf("got %+v, want %+v", got, want)
	}
	along := CurveSettings{Precision: 2e-3}
	p, q := anyPoint(t, widened(t, r, 1), mu, 0.5, along), anyPoint(t, r, mu, 0.5, along)
	agree(t, "Ψ", p.Psi, q.Psi)
	agree(t, "φ_int", p.PhiInt, q.PhiInt)
	agree(t, "ρ", p.Density, q.Density)
	agree(t, "the frozen share", p.Frozen, q.Frozen)
	p = anyPoint(t, widened(t, r, 2), mu-math.Ln2, 0.5, along)
	agree(t, "Ψ with two occupied states", p.Psi, q.Psi)
	agree(t, "φ_int with two occupied states", p.PhiInt, q.PhiInt)
}

// colouringSurvey returns Σ at m = 0 for q colours, where a message forces each colour with the probability η.
func colouringSurvey(q, d int) float64 {
	// free is the probability that n neighbours leave a given k colours free, and force all others.
	free := func(eta float64, n, k int) (p float64) {
		for j := range q - k + 1 {
			p += math.Pow(-1, float64(j)) * float64(combin.Binomial(q-k, j)) * math.Pow(1-float64(k+j)*eta, float64(n))
		}
		return p
	}
	eta := 1 / float64(q)
	for range 1000 {
		eta = free(eta, d-1, 1) / (1 - free(eta, d-1, 0))
	}
	return math.Log(1-free(eta, d, 0)) - float64(d)/2*math.Log(1-float64(q)*eta*eta)
}

func TestColouringAgainstSurveyPropagation(t *testing.T) {
	agree(t, "Σ", anyPoint(t, "colouring:3@6", 0, 0, CurveSettings{Precision: 2e-3}).Sigma, Estimate{Value: colouringSurvey(3, 6)})
}

// Reweighting and planting are two routes to m = 1. At μ ≠ 0 only two of the colours are alike.
func TestBothRoutesWithMoreStates(t *testing.T) {
	const r, mu = "colouring:3@6", 0.5
	p, c := anyPoint(t, r, mu, 1, CurveSettings{Precision: 2e-3}), anyTypical(t, r, mu, TypicalSettings{Population: 2048, Precision: 1e-3})
	agree(t, "φ_int", p.PhiInt, c.PhiInt)
}

func TestMultistatePopulationsMustFit(t *testing.T) {
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(200 << 20))
	model, point := anyDominant(t, "colouring:12@50", 0)
	_, typicalErr := Typical(t.Context(), model, point, TypicalSettings{Population: 1 << 16})
	_, curveErr := Curve(t.Context(), model, point, CurveSettings{Population: 1 << 17})
	if !errors.Is(typicalErr, input.Err) || !errors.Is(curveErr, input.Err) {
		t.Errorf("got %v and %v", typicalErr, curveErr)
	}
}

// BenchmarkMultistatePhase times the solution at m = 1 with its noise tests.
func BenchmarkMultistatePhase(b *testing.B) {
	for _, r := range []rule.Rule{"colouring:4@9", "colouring:6@18", "colouring:8@29"} {
		b.Run(fmt.Sprint("rule=", r), func(b *testing.B) {
			for b.Loop() {
				anyTypical(b, r, 0, TypicalSettings{Population: 1 << 13, Precision: 5e-4})
			}
		})
	}
}
