package fpca

import (
	"math"
	"testing"
)

// Three-colourings of cubic graphs have the entropy ln 3 + (3/2) ln(2/3).
func TestCurvesOfMoreStates(t *testing.T) {
	want := math.Log(3) + 1.5*math.Log(2.0/3)
	scaling := Must(FiniteSize(t.Context(), "colouring:3", FiniteSizeSettings{Nodes: []int{24}, Graphs: 5}))
	if got := scaling.Rows[0].Entropy.Value; math.Abs(*scaling.PhiRS-want) > 1e-9 || math.Abs(got-want) > 1.0/24 {
		t.Errorf("φ_RS = %v and ln Z / N = %v; want %v, the second up to 1/N", *scaling.PhiRS, got, want)
	}
	curve := Must(EntropyCurve(t.Context(), "colouring:3", EntropyCurveSettings{From: 0, To: 1, Points: 2}))
	if p := curve.Rows[0].FixedPoints[0]; math.Abs(p.Entropy-want) > 1e-9 || math.Abs(p.Density-2.0/3) > 1e-9 {
		t.Errorf("at μ = 0, s = %v and ρ = %v", p.Entropy, p.Density)
	}
}
