//go:build long

package fpca_test

import (
	"math"
	"slices"
	"testing"

	"github.com/fixedpoints/fixedpoints/fpca"
)

// The clusters that dominate at μ have φ_s = μρ + s, with an entropy s ≥ 0. So
// φ_s/μ lies beyond the extreme by about s/μ, and their density tends to it.
func TestComplexityApproachesExtremes(t *testing.T) {
	for _, c := range []struct {
		rule fpca.Rule
		goal fpca.Goal
		mus  []float64
	}{
		{"+000", fpca.Largest, []float64{6, 12, 24}},
		{"++00", fpca.Largest, []float64{8, 20}},
		{fpca.Rule("0100").Mirror(), fpca.Smallest, []float64{-10}},
	} {
		want := *fpca.Must(fpca.Extremes(t.Context(), c.rule, fpca.ExtremesSettings{NoCache: true})).Row(c.goal).Density
		before := math.Inf(1)
		for k, mu := range c.mus {
			static := fpca.Must(fpca.Complexity(t.Context(), c.rule, fpca.ComplexitySettings{Mu: mu, NoCache: true})).Static
			if static == nil {
				t.Fatalf("%s has no φ_s at μ = %v", c.rule, mu)
			}
			s := static.Phi.Value - mu*want
			if noise := 4 * static.Phi.Err; s < -noise || s > min(before, 0.04)+noise {
				t.Errorf("%s at μ = %v: φ_s exceeds μ times the extreme by %v, after %v", c.rule, mu, s, before)
			}
			if before = s; k == len(c.mus)-1 && math.Abs(static.Density.Value-want) > min(4*static.Density.Err, 0.002) {
				t.Errorf("%s at μ = %v: the density is %v, want %v", c.rule, mu, static.Density, want)
			}
		}
	}
}

// No local search leaves the first solution of a frozen rule. Steering in a field must.
func TestOptimizeMovesFrozenRulesTowardsTheirExtremes(t *testing.T) {
	for r, goal := range map[fpca.Rule]fpca.Goal{"-0+0": fpca.Smallest, "0010": fpca.Largest} {
		found := fpca.Must(fpca.Optimize(t.Context(), r, fpca.OptimizeSettings{Goal: goal, NoCache: true}))
		predicted := float64(found.Settings.Nodes) * *fpca.Must(fpca.Extremes(t.Context(), r, fpca.ExtremesSettings{NoCache: true})).Row(goal).Density
		row := found.Rows[0]
		from := row.History[slices.IndexFunc(row.History, func(step fpca.Improvement) bool { return step.Size > 0 })].Size
		if closed := float64(*row.Size-from) / (predicted - float64(from)); closed < 1.0/3 || closed > 1 {
			t.Errorf("%s: the search went from %d to %d, where %.0f are predicted", r, from, *row.Size, predicted)
		}
	}
}
