package rsb

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// A population's mean message can circle its fixed point, or spiral away from it,
// whatever the damping. Then each step is corrected towards a Newton step. The
// correction vanishes at the fixed point, so the solution is the same.

// jacobian returns J(a,b) = ∂ ln ψ′(a)/∂ ln ψ(b) of the replica-symmetric update. That
// is the mean number of an edge's d−1 children in the state b, less its average over a.
func (t *tree) jacobian() *mat.Dense {
	var counts [4]message
	var average message
	for _, a := range t.states {
		for k, p := range t.children[a] {
			counts[a][2+a/2] += p * float64(k)
			counts[a][a/2] += p * float64(t.degree-1-k)
		}
		floats.AddScaled(average[:], t.edges[a], counts[a][:])
	}
	j := mat.NewDense(4, 4, nil)
	for _, a := range t.states {
		j.SetRow(a, floats.SubTo(make([]float64, 4), counts[a][:], average[:]))
	}
	return j
}

// motion says how the mean message moves under a damping.
type motion int

const (
	settling   motion = iota // It goes straight to its fixed point.
	ringing                  // It overshoots on the way.
	spiralling               // It arrives slowly or never, or it magnifies all noise.
)

func (t *tree) motion(damping float64) motion {
	var eigen mat.Eigen
	if !eigen.Factorize(t.jacobian(), mat.EigenNone) {
		return spiralling
	}
	worst, step := settling, 1-damping
	for _, lambda := range eigen.Values(nil) {
		switch {
		case imag(lambda) == 0 && real(lambda) >= 0:
		case cmplx.Abs(1+complex(step, 0)*(lambda-1)) > 1-step/3, cmplx.Abs(lambda) > 2.2:
			return spiralling
		case math.Abs(imag(lambda)) > 1 || cmplx.Abs(lambda)*step > 0.45:
			worst = ringing
		}
	}
	return worst
}

// newton corrects the updates of one population.
type newton struct {
	gain [4]message // (κ − J)⁻¹
	mean message    // Of the population.
}

// newNewton returns nil if there is no such inverse.
func newNewton(t *tree, mean message) *newton {
	const kappa = 1.25 // Above 1, so that a flat direction takes a finite step.
	var gain mat.Dense
	gain.Sub(mat.NewDiagDense(4, []float64{kappa, kappa, kappa, kappa}), t.jacobian())
	if gain.Inverse(&gain) != nil {
		return nil
	}
	n := &newton{mean: mean}
	for a := range n.gain {
		mat.Row(n.gain[a][:], a, &gain)
	}
	return n
}

// correct moves the weighted mean of the updates, which replace that share of the
// population. Multiplying each by f, and its weight by Σ f ψ, multiplies the mean by f.
func (n *newton) correct(updates []message, weights []float64, share float64) {
	var mean, residual message
	for i := range updates {
		for a, v := range &updates[i] {
			mean[a] += weights[i] * v
		}
	}
	if floats.Sum(mean[:]) == 0 {
		return
	}
	floats.Scale(1/floats.Sum(mean[:]), mean[:])
	for a := range mean {
		residual[a] = min((mean[a]-n.mean[a])/(n.mean[a]+tiny), 1)
	}
	var f message
	for a := range f {
		target := n.mean[a] * (1 + floats.Dot(n.gain[a][:], residual[:]))
		f[a] = max(0.25, min(target/(mean[a]+tiny), 4))
	}
	for i := range updates {
		psi := &updates[i]
		p0, p1, p2, p3 := psi[0]*f[0], psi[1]*f[1], psi[2]*f[2], psi[3]*f[3]
		sum := (p0 + p1) + (p2 + p3)
		scale := 1 / (sum + tiny)
		psi[0], psi[1], psi[2], psi[3], weights[i] = p0*scale, p1*scale, p2*scale, p3*scale, weights[i]*sum
	}
	floats.Mul(mean[:], f[:])
	floats.Scale(1-share, n.mean[:])
	floats.AddScaled(n.mean[:], share/floats.Sum(mean[:]), mean[:])
}
