//go:build long

package rsb

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/fixedpoints/fixedpoints/fpca/rule"
)

// plainReconstruction returns φ_int at m = 1 for q colours, by eq. (22) as it is printed. Its one
// population holds the beliefs of nodes of the colour 0, which a random permutation turns into any other.
func plainReconstruction(q, d, size, generations int) Estimate {
	rng := rand.New(rand.NewPCG(1, 2))
	pool, next := make([]float64, size*q), make([]float64, size*q)
	for i := range size {
		pool[i*q] = 1
	}
	var colours [][]int
	for len(colours) < 1<<12 {
		if to := rng.Perm(q); to[0] != 0 {
			colours = append(colours, to)
		}
	}
	// addNeighbour multiplies psi by 1 − ψ of a neighbour, and returns its sum.
	addNeighbour := func(psi []float64) (z float64) {
		from := pool[rng.IntN(size)*q:]
		for c, to := range colours[rng.IntN(len(colours))] {
			psi[to] *= 1 - from[c]
			z += psi[to]
		}
		return z
	}
	var phis series
	work := make([]float64, q)
	for range generations {
		phi := 0.0
		for i := range size {
			psi, z := next[i*q:][:q], 0.0
			for c := range psi {
				psi[c] = 1
			}
			for range d - 1 {
				z = addNeighbour(psi)
			}
			copy(work, psi)
			phi += math.Log(addNeighbour(work))
			copy(work, pool[i*q:])
			phi -= float64(d) / 2 * math.Log(addNeighbour(work))
			for c := range psi {
				psi[c] /= z
			}
		}
		pool, next, phis = next, pool, append(phis, phi/float64(size))
	}
	e, _ := phis[generations/4:].estimate()
	return e
}

// These clusters have no frozen node, and a small population can lose them by chance.
func TestFourColoursAtDegreeNine(t *testing.T) {
	truth := anyTypical(t, "colouring:4@9", 0, TypicalSettings{Population: 1 << 13, Precision: 3e-4, Seed: seeds})
	agree(t, "φ_int", truth.PhiInt, plainReconstruction(4, 9, 1<<14, 400))
	var phis []Estimate
	for seed := range uint64(8) {
		c := anyTypical(t, "colouring:4@9", 0, TypicalSettings{Population: 1 << 10, Precision: 1e-3, Seed: seed})
		if phis = append(phis, c.PhiInt); !c.Found || c.FrozenNodes.Value != 0 {
			t.Errorf("seed %d gives %+v", seed, c)
		}
	}
	checkErrors(t, "φ_int", phis, truth.PhiInt, mostlyBound)
}

func TestMultistateErrorBars(t *testing.T) {
	const r = "colouring:3@6"
	truth := anyPoint(t, r, 0, 0.5, CurveSettings{Precision: 5e-4, Seed: seeds})
	var psis, phis, surveys []Estimate
	for seed := range uint64(16) {
		s := CurveSettings{Precision: 2e-3, Seed: seed}
		p := anyPoint(t, r, 0, 0.5, s)
		psis, phis, surveys = append(psis, p.Psi), append(phis, p.PhiInt), append(surveys, anyPoint(t, r, 0, 0, s).Sigma)
	}
	checkErrors(t, "Ψ", psis, truth.Psi, mostlyNoise)
	checkErrors(t, "φ_int", phis, truth.PhiInt, mostlyNoise)
	checkErrors(t, "Σ at m = 0", surveys, Estimate{Value: colouringSurvey(3, 6)}, mostlyNoise)
}

// randomRule returns a rule that keeps a state with that probability.
func randomRule(t testing.TB, rng *rand.Rand, states, degree int, keep float64) rule.Rule {
	t.Helper()
	r, err := rule.New(states, degree, func(own int, counts []int) int {
		if counts[own] < degree && rng.Float64() < keep {
			return own
		}
		return (own + 1) % states
	})
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func TestBothRoutesOnRandomRules(t *testing.T) {
	rng, clustered := rand.New(rand.NewPCG(1, 3)), 0
	for range 60 {
		r, mu := randomRule(t, rng, 3, 3+rng.IntN(2), 0.25), rng.NormFloat64()/2
		if model, point := anyDominant(t, r, mu); model == nil || point.Entropy <= 0 {
			continue
		}
		c := anyTypical(t, r, mu, TypicalSettings{Population: 1 << 12, Precision: 1e-3})
		if !c.Found || c.TypeII.Outcome != Returns {
			continue
		}
		clustered++
		agree(t, "φ_int of "+string(r), anyPoint(t, r, mu, 1, CurveSettings{Precision: 2e-3}).PhiInt, c.PhiInt)
	}
	if clustered < 3 {
		t.Errorf("only %d rules are clustered", clustered)
	}
}
