package annealed

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"
)

// Maximum is a local maximum of the annealed free entropy.
type Maximum struct {
	Phi   float64
	Nodes []float64 // The share of each state.
	Edges []float64 // q(a,b), at a·states+b.

	// LnMessage holds u(a,b) + λ(a,b) at b·states+a, and −∞ where no such edge can occur. If the
	// cavity method is right, it is ln ψ(b,a) of a fixed point with the same φ.
	LnMessage []float64

	// Fields holds ln(x_c/Z_c) for each class, so that ∂φ/∂x_c = −Fields[c] up to a constant.
	Fields []float64
}

// Ascent finds the local maxima of one ensemble. It is not safe for concurrent use.
type Ascent struct {
	*dual
	balanced []float64 // The best λ for u = 0; nil if no frequencies meet the conditions.

	factor, coupled, curvature, system        []float64 // Matrices.
	slope, shares, step, trial, inner, before []float64
}

// NewAscent prepares the maximisation over the types in that ensemble.
func NewAscent(t *Types, e Ensemble) *Ascent {
	s := &Ascent{dual: newDual(t, e)}
	nu, nl := s.nu, s.n-s.nu
	vector := func(n int) []float64 { return make([]float64, n) }
	s.factor, s.coupled, s.curvature, s.system = vector(nl*nl), vector(nl*nu), vector(nu*nu), vector(nu*nu)
	s.slope, s.shares, s.step = vector(nu), vector(nu), vector(nu)
	s.trial, s.inner, s.before = vector(s.n), vector(nl), vector(nl)
	// At u = 0 the first term of L is at least an entropy plus the least ln w, if any p is feasible.
	if v := vector(s.n); nu > 0 && !math.IsInf(s.balance(v, floats.Min(e.LnWeights)-1e-3), -1) {
		s.balanced = v
	}
	return s
}

// Feasible reports whether any frequencies meet the conditions. If none do, φ is −∞.
func (s *Ascent) Feasible() bool { return s.balanced != nil }

// balance minimises the first term of L over λ, in place, by Newton's method
// with a trust radius. It returns −∞ once the value is below floor, or if it finds no minimum.
func (s *Ascent) balance(v []float64, floor float64) float64 {
	const tolerance, maxSteps = 1e-10, 200
	lambda, radius := v[s.nu:], 4.0
	value := s.nodeTerm(v)
	for range maxSteps {
		if !(value >= floor) {
			break
		}
		size := floats.Norm(s.gradient[s.nu:], 2)
		if size < tolerance {
			return value
		}
		copy(s.before, lambda)
		copy(s.inner, s.gradient[s.nu:])
		s.solveLambda(size/radius, s.inner, 1)
		floats.Sub(lambda, s.inner)
		if next := s.nodeTerm(v); next <= value+rounding*(1+math.Abs(value)) {
			value, radius = next, min(2*radius, 1e6)
			continue
		}
		copy(lambda, s.before)
		radius = min(radius, floats.Norm(s.inner, 2)) / 4
		s.nodeTerm(v)
	}
	return math.Inf(-1)
}

// rounding is the relative change in L that may be rounding alone.
const rounding = 1e-13

// solveLambda multiplies the matrix b by the inverse of the Hessian in λ, with ridge added to its diagonal.
func (s *Ascent) solveLambda(ridge float64, b []float64, columns int) {
	nl := s.n - s.nu
	for ridge = max(ridge, 1e-13); nl > 0 && ridge < math.MaxFloat64; ridge *= 100 {
		for i := range nl {
			copy(s.factor[i*nl:][:nl], s.hessian[(s.nu+i)*s.n+s.nu:])
			s.factor[i*nl+i] += ridge
		}
		if solve(s.factor, nl, b, columns) {
			return
		}
	}
}

// solve overwrites b with a⁻¹b and a with its Cholesky factor. It leaves b
// alone and returns false unless a is positive definite.
func solve(a []float64, n int, b []float64, columns int) bool {
	factor, ok := lapack64.Potrf(blas64.Symmetric{N: n, Stride: n, Data: a, Uplo: blas.Lower})
	if ok {
		lapack64.Potrs(factor, blas64.General{Rows: n, Cols: columns, Stride: columns, Data: b})
	}
	return ok
}

// From climbs from the edge frequencies given, which need be neither feasible nor
// normalised, until the gradient is below tolerance. It returns false if it could not.
func (s *Ascent) From(edges []float64, tolerance float64) (Maximum, bool) {
	const maxSteps, maxMove = 300, 2.0
	if !s.Feasible() {
		return Maximum{}, false
	}
	v, largest := slices.Clone(s.balanced), floats.Max(edges)
	for a, ends := range s.ends {
		for _, e := range ends {
			// From exactly zero, a frequency could not grow.
			v[e.u] = math.Log((edges[a*s.states+e.neighbour]+edges[e.neighbour*s.states+a])/largest+1e-7) / 2
		}
	}
	value := s.balance(v, -math.MaxFloat64) - s.edgeTerm(s.shares, v)
	scale, caution := make([]float64, s.nu), 0.1
	for step := 0; step < maxSteps && !math.IsInf(value, -1); {
		if s.reduce(scale); floats.Norm(s.slope, 1) < tolerance {
			return s.maximum(v, value), true
		}
		// Levenberg and Marquardt's method: the more caution, the nearer the step is to the gradient's.
		for ; step < maxSteps; caution = max(4*caution, 1e-3) {
			copy(s.system, s.curvature)
			for i := range s.nu {
				s.system[i*s.nu+i] += (caution+1e-9)*scale[i] + 1e-3*tolerance
			}
			if copy(s.step, s.slope); caution > 1e12 {
				return Maximum{}, false
			}
			if !solve(s.system, s.nu, s.step, 1) {
				continue
			}
			step++
			copy(s.trial, v)
			for i := range s.step {
				s.step[i] = max(-maxMove, min(s.step[i], maxMove))
				s.trial[i] += s.step[i]
			}
			for i := range s.n - s.nu {
				s.trial[s.nu+i] -= max(-4*maxMove, min(floats.Dot(s.coupled[i*s.nu:][:s.nu], s.step), 4*maxMove))
			}
			edgeTerm := s.edgeTerm(s.shares, s.trial)
			least := value - 10*rounding*(1+math.Abs(edgeTerm))
			if next := s.balance(s.trial, least+edgeTerm-1e-9) - edgeTerm; next >= least-1e-9 {
				copy(v, s.trial)
				value, caution = next, caution/5
				break
			}
		}
	}
	return Maximum{}, false
}

// reduce fills in the slope and minus the curvature of min_λ L as a function of
// u, how the best λ moves with u, and a scale for each u.
func (s *Ascent) reduce(scale []float64) {
	nu, nl, d := s.nu, s.n-s.nu, float64(s.degree)
	for i := range nl {
		copy(s.coupled[i*nu:][:nu], s.hessian[(nu+i)*s.n:])
	}
	s.solveLambda(1e-11, s.coupled, nu)
	for i, share := range s.shares {
		s.slope[i], scale[i] = s.gradient[i]-d*share, s.gradient[i]+d*share
		row := s.curvature[i*nu:][:nu]
		for j, other := range s.shares {
			row[j] = -2*d*share*other - s.hessian[i*s.n+j]
		}
		row[i] += 2 * d * share
		for k := range nl {
			floats.AddScaled(row, s.hessian[i*s.n+nu+k], s.coupled[k*nu:][:nu])
		}
	}
}

func (s *Ascent) maximum(v []float64, value float64) Maximum {
	q := s.states
	m := Maximum{
		Phi: value, Nodes: slices.Clone(s.nodes), Edges: slices.Clone(s.edges),
		LnMessage: slices.Repeat([]float64{math.Inf(-1)}, q*q), Fields: make([]float64, len(s.Shares)),
	}
	likeliest := make([]float64, len(s.Shares))
	for a, ends := range s.ends {
		for _, e := range ends {
			m.LnMessage[e.neighbour*q+a] = v[e.u] + e.sign*v[e.lambda]
		}
		if c := s.Class[a]; s.nodes[a] > likeliest[c] {
			likeliest[c], m.Fields[c] = s.nodes[a], math.Log(s.nodes[a])-s.lnZ[a]
		}
	}
	return m
}
