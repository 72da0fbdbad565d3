//go:build long

package rsb

import (
	"math/rand/v2"
	"testing"
)

func TestCurveErrorBarsAgainstScatter(t *testing.T) {
	_, point := dominant(t, "+-00", 0)
	var sigmas, statics []Estimate
	for seed := range uint64(20) {
		points := curve(t, "+-00", 0, CurveSettings{Points: 6, UntilStatic: true, Population: 1 << 16, Precision: 1e-3, Seed: seed})
		if s := FindStatic(points, point.Phi); s != nil {
			sigmas, statics = append(sigmas, points[1].Sigma), append(statics, s.Phi)
		}
	}
	if len(statics) < 18 {
		t.Fatalf("only %d of 20 runs converged", len(statics))
	}
	checkScatter(t, "Σ", sigmas, 2)
	checkScatter(t, "φ_s", statics, 2)
}

func TestShortcutAgainstThePrintedEstimator(t *testing.T) {
	printed := asPrinted(newTree(dominant(t, "10+0", 0)), 1<<16, 7e-4, rand.New(rand.NewPCG(1, 2)))
	t.Logf("φ_int of 10+0 as the paper samples it: %.4f ± %.4f", printed.Value, printed.Err)
	agree(t, "φ_int", typical(t, "10+0", 0, TypicalSettings{}).PhiInt, printed)
}

// Λ is 1.007 here, and a small population under small noise stays frozen.
func TestCloseCallDoesNotDependOnTheSeed(t *testing.T) {
	for seed := range uint64(3) {
		c := typical(t, "1-+00", 0, TypicalSettings{Seed: seed})
		if c.SmallNoise.Outcome != Relaxes || c.Softening.minus(Estimate{Value: 1}).Sign() <= 0 {
			t.Errorf("seed %d: Λ = %v and small noise %s", seed, c.Softening, c.SmallNoise.Outcome)
		}
	}
}
