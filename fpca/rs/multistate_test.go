package rs

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/fixedpoints/fixedpoints/fpca/internal/model"
	"github.com/fixedpoints/fixedpoints/fpca/rule"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func dampedFor(degree int) Iteration {
	it := DefaultIteration()
	it.Damping = max(it.Damping, 1-1/float64(degree))
	return it
}

func randomTable(rng *rand.Rand, states, degree int) rule.Rule {
	return must(rule.New(states, degree, func(own int, _ []int) int {
		if rng.IntN(4) == 0 {
			return own
		}
		return rng.IntN(states)
	}))
}

func TestUpdateAgainstTheModel(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 1))
	for range 200 {
		r, mu := randomRule(rng, 1+rng.IntN(8)), rng.NormFloat64()
		m, plain := must(NewModel(r, mu)), must(model.FromRule(r))
		flat, in := []float64{rng.Float64(), rng.Float64(), rng.Float64(), float64(rng.IntN(2))}, make([][]float64, r.Degree())
		for j := range in {
			in[j] = flat
		}
		cavity, out := model.NewCavity(plain, model.SumProduct), model.Rows(r.Degree(), 4)
		wantLnZ := cavity.Update(out, in, plain.Field(mu))
		psi := Message{{flat[0], flat[1]}, {flat[2], flat[3]}}
		next, _ := m.Update(psi)
		_, lnZ := m.NodeTypes(psi)
		if want := (Message{{out[0][0], out[0][1]}, {out[0][2], out[0][3]}}); next.distance(want) > 1e-12 || !near(lnZ, wantLnZ, 1e-12) {
			t.Errorf("%s: ψ′ = %v and ln Z = %v, want %v and %v", r, next, lnZ, want, wantLnZ)
		}
	}
}

func TestColourings(t *testing.T) {
	for _, size := range [][2]int{{3, 1}, {3, 2}, {3, 4}, {3, 5}, {3, 7}, {4, 9}, {4, 10}, {5, 13}, {6, 20}, {8, 30}, {20, 100}} {
		q, d := float64(size[0]), float64(size[1])
		m := must(NewAnyModel(rule.Rule(fmt.Sprintf("colouring:%d@%d", size[0], size[1])), 0))
		p := must(m.FixedPoints(dampedFor(size[1])))[0]
		phi, growth := math.Log(q)+d/2*math.Log(1-1/q), (d-1)/(q-1)/(q-1)
		if !near(p.Phi, phi, 1e-10) || !near(p.Growth, growth, 1e-8) || p.Stable != (growth < 1) || !near(p.Multistate.Shares[1], 1/q, 1e-10) {
			t.Errorf("%s: %+v, want φ = %v and the growth %v", m.Rule(), p, phi, growth)
		}
	}
}

// The search for any number of states must find what the two plane curves give.
func TestMultistateSearchOnTwoStates(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 2))
	for range propertyCases {
		r, mu := randomRule(rng, 3+rng.IntN(4)), float64(rng.IntN(3))*rng.NormFloat64()
		_, want := solveRule(t, r, mu, Iteration{})
		got := ranked(newMultistate(must(model.FromRule(r)), mu).fixedPoints(dampedFor(r.Degree())))
		if !near(bestPhi(got), bestPhi(want), 1e-8) {
			t.Errorf("%s at μ = %v: φ = %v, want %v", r, mu, bestPhi(got), bestPhi(want))
		} else if len(want) > 0 && (got[0].Homogeneous != want[0].Homogeneous || !near(got[0].Growth, want[0].Growth, 1e-4)) {
			t.Errorf("%s at μ = %v: %+v, want %+v", r, mu, got[0], want[0])
		}
	}
}

func TestThreeStatesReachTheAnnealedEntropy(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	for range propertyCases {
		r, mu := randomTable(rng, 3, 2+rng.IntN(4)), float64(rng.IntN(2))*rng.NormFloat64()
		m := must(NewAnyModel(r, mu))
		if phi := bestPhi(must(m.FixedPoints(DefaultIteration()))); !near(phi, m.Annealed(), 1e-7) {
			t.Errorf("%s at μ = %v: φ = %v, but the annealed free entropy is %v", r, mu, phi, m.Annealed())
		}
	}
}

// On a ring, a set dominates within K if its members are at most 2K+1 apart.
func TestDistanceDomination(t *testing.T) {
	for k := 1; k <= 5; k++ {
		p := must(must(NewAnyModel(rule.Rule(fmt.Sprintf("distance-dominating:%d@2", k)), -1)).FixedPoints(DefaultIteration()))[0]
		sum := 0.0
		for spacing := 1; spacing <= 2*k+1; spacing++ {
			sum += math.Exp(-1 - float64(spacing)*p.Phi)
		}
		if !near(sum, 1, 1e-8) {
			t.Errorf("K = %d: at φ = %v the spacings weigh %v, want 1", k, p.Phi, sum)
		}
	}
}
