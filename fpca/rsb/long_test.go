//go:build long

package rsb

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/fixedpoints/fixedpoints/fpca/rule"
)

// checkErrors fails unless the errors cover the distance to the truth, without being
// more than that many times too wide. With 30 seeds a true error bar gives a ratio of 1.0 ± 0.15.
func checkErrors(t *testing.T, what string, estimates []Estimate, truth Estimate, wide float64) {
	t.Helper()
	var squares, variances float64
	for _, e := range estimates {
		miss := e.minus(truth)
		squares, variances = squares+miss.Value*miss.Value, variances+miss.Err*miss.Err
	}
	ratio := math.Sqrt(squares / variances)
	t.Logf("%s misses by %.2f of its error bars", what, ratio)
	if !(ratio > 1/wide && ratio < 1.5) {
		t.Errorf("%s misses by %.2f of its error bars", what, ratio)
	}
}

const seeds = 30

// An error bar that is mostly a bound on a bias is wide wherever the bias happens to be small.
const mostlyNoise, mostlyBound = 2.5, 10

// The truth is a run with five times the precision, so the bias of small populations shows.
func TestCurveErrorBars(t *testing.T) {
	const r, mu = "+-00", 1
	_, point := dominant(t, r, mu)
	s := CurveSettings{Parisi: []float64{1, 0.6, 0.4, 0}, Precision: 1e-4, Seed: seeds}
	truth, runs := curve(t, r, mu, s), make([][]Point, seeds)
	for seed := range runs {
		s.Precision, s.Seed = 0, uint64(seed)
		runs[seed] = curve(t, r, mu, s)
	}
	check := func(what string, wide float64, of func([]Point) Estimate) {
		estimates := make([]Estimate, seeds)
		for seed, points := range runs {
			estimates[seed] = of(points)
		}
		checkErrors(t, what, estimates, of(truth), wide)
	}
	for i, p := range truth {
		at := fmt.Sprintf(" at m = %v", p.M)
		check("φ_int"+at, mostlyNoise, func(points []Point) Estimate { return points[i].PhiInt })
		check("Σ"+at, mostlyNoise, func(points []Point) Estimate { return points[i].Sigma })
		if p.M != 1 {
			check("Ψ"+at, mostlyNoise, func(points []Point) Estimate { return points[i].Psi })
			check("ρ"+at, mostlyNoise, func(points []Point) Estimate { return points[i].Density })
			check("the frozen share"+at, mostlyBound, func(points []Point) Estimate { return points[i].Frozen })
		}
	}
	check("φ_s", mostlyNoise, func(points []Point) Estimate { return FindStatic(points, point.Phi).Phi })
}

// The least population that can be asked for has the largest bias.
func TestTypicalErrorBars(t *testing.T) {
	for r, mu := range map[rule.Rule]float64{"+-00": 0, "10+0": 0, "+00000000": 5} {
		truth := typical(t, r, mu, TypicalSettings{Population: 1 << 16, Precision: 3e-5, Seed: seeds})
		for _, population := range []int{1 << 11, 1 << 14} {
			var phis, growths []Estimate
			for seed := range uint64(seeds) {
				c := typical(t, r, mu, TypicalSettings{Population: population, Seed: seed})
				if phis = append(phis, c.PhiInt); truth.Softening != nil {
					growths = append(growths, *c.Softening)
				}
			}
			at := fmt.Sprintf(" of %s at M = %d", r, population)
			checkErrors(t, "φ_int"+at, phis, truth.PhiInt, mostlyNoise)
			if truth.Softening != nil {
				checkErrors(t, "Λ"+at, growths, *truth.Softening, mostlyBound)
			}
		}
	}
}

func TestRoutesAgreeOnManyRules(t *testing.T) { compareRoutes(t, 2, 6, *routeCases) }

var routeCases = flag.Int("route-cases", 12, "the random cases of TestRoutesAgreeOnManyRules")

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

// Populations of 2¹⁸ keep this rule's clusters. Small ones fall off them at a random time.
func TestFallFromAPlateauIsNoAnswer(t *testing.T) {
	model, point := dominant(t, "+-+100", 0)
	for seed := range uint64(3) {
		c, err := Typical(t.Context(), model, point, TypicalSettings{Population: 1 << 13, Seed: seed})
		if err != nil || c.Converged() && !c.Found {
			t.Errorf("seed %d: called replica symmetric; %v", seed, err)
		}
	}
}
