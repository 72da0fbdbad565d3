package rs

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/fixedpoints/fixedpoints/fpca/internal/annealed"
	"github.com/fixedpoints/fixedpoints/fpca/internal/model"
)

// uniform iterates the cavity equation, eq. (10), for a model with any number of
// states and one message on all edges. It holds the ensemble's shares by choosing
// a field for each class anew at each step; a fixed field would skip the shares
// at which the entropy is not concave.
type uniform struct {
	annealed.Ensemble
	states, degree int
	cavity         *model.Cavity

	psi, next []float64
	others    [][]float64 // d−1 times psi.
	masses    []float64   // Z_c, for each class.
}

func newUniform(m *model.Model, e annealed.Ensemble) *uniform {
	u := &uniform{
		Ensemble: e, states: m.States, degree: m.Degree, cavity: model.NewCavity(m, model.SumProduct),
		psi: make([]float64, m.States*m.States), next: make([]float64, m.States*m.States), masses: make([]float64, len(e.Shares)),
	}
	u.others = slices.Repeat([][]float64{u.psi}, m.Degree-1)
	return u
}

// update fills next, and returns the free entropy at psi, which is eq. (12) with
// the shares x_c held:
//
//	φ = Σ_c x_c ln(Z_c/x_c) − (d/2) ln Z_e,
//
// where Z_c is the part of Z_n from the states of class c. The residual is how far the
// edge frequencies ψ′(a,b) ψ(b,a) are from ψ(a,b) ψ(b,a). It is NaN if ψ is contradictory.
func (u *uniform) update() (phi, residual float64) {
	q, edge := u.states, 0.0
	phi = u.cavity.Message(u.next, u.others, u.LnWeights)
	clear(u.masses)
	for i, psi := range u.psi {
		back := u.psi[i%q*q+i/q]
		edge += psi * back
		u.masses[u.Class[i/q]] += u.next[i] * back
	}
	for c, share := range u.Shares {
		if share > 0 {
			phi += share * math.Log(u.masses[c]/share)
		}
	}
	for i, psi := range u.psi {
		if c := u.Class[i/q]; u.Shares[c] > 0 {
			u.next[i] *= edge * u.Shares[c] / u.masses[c]
		} else {
			u.next[i] = 0
		}
		residual += math.Abs(u.next[i]-psi) * u.psi[i%q*q+i/q] / edge
	}
	return phi - float64(u.degree)/2*math.Log(edge), residual
}

// iterate runs ψ ← ψ^ε ψ′^{1−ε} from start, leaves the result in psi, and returns
// its φ if the residual fell to the tolerance. Damping the logarithms tames an
// update whose components overshoot by orders of magnitude.
func (u *uniform) iterate(start []float64, it Iteration) (phi float64, converged bool) {
	copy(u.psi, start)
	for step := 0; ; step++ {
		floats.Scale(1/floats.Max(u.psi), u.psi)
		phi, residual := u.update()
		switch {
		case math.IsNaN(residual) || math.IsInf(phi, 0):
			return 0, false
		case residual <= it.Tolerance || step == it.MaxSteps:
			return phi, residual <= it.Tolerance
		}
		for i, psi := range u.psi {
			if psi > 0 {
				u.psi[i] *= math.Exp((1 - it.Damping) * math.Log(u.next[i]/psi))
			}
		}
	}
}

// edges returns the edge frequencies q(a,b) ∝ ψ(a,b) ψ(b,a).
func (u *uniform) edges() []float64 {
	edges := make([]float64, len(u.psi))
	for i, psi := range u.psi {
		edges[i] = psi * u.psi[i%u.states*u.states+i/u.states]
	}
	floats.Scale(1/floats.Sum(edges), edges)
	return edges
}

// messageOf returns the message that a maximum of the annealed free entropy implies.
func messageOf(m annealed.Maximum) []float64 {
	psi, top := make([]float64, len(m.LnMessage)), floats.Max(m.LnMessage)
	for i, ln := range m.LnMessage {
		psi[i] = math.Exp(ln - top)
	}
	return psi
}

// randomStart returns a symmetric table for that many states, whose logarithms have the given spread.
func randomStart(rng *rand.Rand, states int, spread float64) []float64 {
	start := make([]float64, states*states)
	for a := range states {
		for b := range a + 1 {
			start[a*states+b] = math.Exp(spread * rng.NormFloat64())
			start[b*states+a] = start[a*states+b]
		}
	}
	return start
}
