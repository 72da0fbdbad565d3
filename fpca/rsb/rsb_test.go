package rsb

import (
	"slices"
	"testing"

	"github.com/fixedpoints/fixedpoints/fpca/rs"
	"github.com/fixedpoints/fixedpoints/fpca/rule"
)

func dominant(t testing.TB, r rule.Rule, mu float64) (*rs.Model, rs.FixedPoint) {
	t.Helper()
	model, err := rs.NewModel(r, mu)
	if err != nil {
		t.Fatal(err)
	}
	points, err := model.FixedPoints(rs.Iteration{})
	if err != nil {
		t.Fatal(err)
	}
	return model, points[0]
}

func typical(t testing.TB, r rule.Rule, mu float64, s TypicalSettings) Clusters {
	t.Helper()
	model, point := dominant(t, r, mu)
	c, err := Typical(t.Context(), model, point, s)
	if err != nil || c.Doubt != "" {
		t.Fatalf("%s: %v %s", r, err, c.Doubt)
	}
	return c
}

// agree fails unless two independent estimates are within four standard errors.
func agree(t *testing.T, what string, got, want Estimate) {
	t.Helper()
	if gap := got.minus(want); gap.Sign() != 0 || gap.Value != gap.Value {
		t.Errorf("%s is %.5f ± %.5f, want %.5f ± %.5f", what, got.Value, got.Err, want.Value, want.Err)
	}
}

// dominantMixed returns the best fixed point at μ = 0 that is not homogeneous.
func dominantMixed(t testing.TB, r rule.Rule) (*rs.Model, rs.FixedPoint) {
	t.Helper()
	model, _ := dominant(t, r, 0)
	points, _ := model.FixedPoints(rs.Iteration{})
	return model, points[slices.IndexFunc(points, func(p rs.FixedPoint) bool { return !p.Homogeneous })]
}
