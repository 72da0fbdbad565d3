package annealed

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// By Legendre transforms of the two entropies, φ = max over u of min over λ of
//
//	L(u, λ) = Σ_c x_c ln(Z_c/x_c) − (d/2) ln Σ_{a,b} e^{2u(a,b)},
//	Z_c = Σ_{a in class c} w_a Σ_n (d!/Π n_b!) exp Σ_b n_b (u(a,b) + λ(a,b)).
//
// Here u is symmetric, and λ, the multiplier of q(a,b) = q(b,a), antisymmetric.
// L is convex in λ, so its minimum is a lower bound on φ at any u.

// Ensemble says how the states are weighted, and which shares of them are held.
type Ensemble struct {
	LnWeights []float64 // ln w_a for each state.
	Class     []int     // The class c of each state.
	Shares    []float64 // The share x_c of the nodes that each class holds. They sum to one.
}

// Free returns the ensemble in which no share is held.
func Free(lnWeights []float64) Ensemble {
	return Ensemble{LnWeights: lnWeights, Class: make([]int, len(lnWeights)), Shares: []float64{1}}
}

// end is an edge end (a,b) that can occur, as a node in state a sees it.
type end struct {
	neighbour int     // b
	u, lambda int     // The places of u(a,b) and ±λ(a,b) among the variables.
	sign      float64 // Of λ; zero if a = b.
}

// dual evaluates L. Its variables are all the u, then all the λ.
type dual struct {
	Ensemble
	states, degree int
	of             [][]nodeType
	ends           [][]end   // For each state.
	mirrors        []float64 // The number of edge ends that share each u: 1 or 2.
	nu, n          int       // The number of u, and of all variables.

	// What nodeTerm leaves behind.
	nodes             []float64 // The share of each state.
	edges             []float64 // q(a,b), as the nodes in state a have it.
	gradient, hessian []float64

	theta, lnZ, terms, means, squares, classMean []float64
}

func newDual(t *Types, e Ensemble) *dual {
	q := t.states
	f := &dual{Ensemble: e, states: q, degree: t.degree, ends: make([][]end, q)}
	var occurs []bool
	f.of, occurs = t.restricted(func(a int) bool { return e.Shares[e.Class[a]] > 0 })
	for i, ok := range occurs {
		if ok && i/q <= i%q {
			f.nu++
		}
	}
	f.n = f.nu
	for i, ok := range occurs {
		switch a, b, u := i/q, i%q, len(f.mirrors); {
		case ok && a == b:
			f.ends[a], f.mirrors = append(f.ends[a], end{b, u, u, 0}), append(f.mirrors, 1)
		case ok && a < b:
			f.ends[a], f.ends[b] = append(f.ends[a], end{b, u, f.n, 1}), append(f.ends[b], end{a, u, f.n, -1})
			f.mirrors = append(f.mirrors, 2)
			f.n++
		}
	}
	most := 0
	for _, types := range f.of {
		most = max(most, len(types))
	}
	vector := func(n int) []float64 { return make([]float64, n) }
	f.nodes, f.edges, f.gradient, f.hessian = vector(q), vector(q*q), vector(f.n), vector(f.n*f.n)
	f.theta, f.lnZ, f.terms = vector(q), vector(q), vector(most)
	f.means, f.squares, f.classMean = vector(q*q), vector(q*q*q), vector(f.n)
	return f
}

// nodeTerm returns the first term of L, and leaves its gradient and Hessian.
// It is −∞ if a class that must hold some nodes has no type.
func (f *dual) nodeTerm(v []float64) (value float64) {
	for a := range f.states {
		f.lnZ[a] = f.LnWeights[a] + f.moments(a, v)
	}
	clear(f.gradient)
	clear(f.hessian)
	for c, share := range f.Shares {
		if share == 0 {
			continue
		}
		top, sum := math.Inf(-1), 0.0
		for a, class := range f.Class {
			if class == c {
				top = max(top, f.lnZ[a])
			}
		}
		if math.IsInf(top, -1) {
			return top
		}
		for a, class := range f.Class {
			if class == c {
				f.nodes[a] = math.Exp(f.lnZ[a] - top)
				sum += f.nodes[a]
			}
		}
		value += share * (top + math.Log(sum/share))
		clear(f.classMean)
		for a, class := range f.Class {
			if class == c {
				f.nodes[a] *= share / sum
				f.accumulate(a)
			}
		}
		floats.Add(f.gradient, f.classMean)
		for i, mean := range f.classMean {
			floats.AddScaled(f.hessian[i*f.n:][:f.n], -mean/share, f.classMean)
		}
	}
	return value
}

// moments returns the logarithm of the sum over the types of state a, and
// leaves E[n_b] and, for c ≤ b, E[n_b n_c].
func (f *dual) moments(a int, v []float64) float64 {
	q, types := f.states, f.of[a]
	means, squares, theta := f.means[a*q:][:q], f.squares[a*q*q:][:q*q], f.theta
	clear(means)
	clear(squares)
	if len(types) == 0 {
		return math.Inf(-1)
	}
	for _, e := range f.ends[a] {
		theta[e.neighbour] = v[e.u] + e.sign*v[e.lambda]
	}
	top, sum := math.Inf(-1), 0.0
	for i, node := range types {
		ln := node.lnWays
		for b, n := range node.tally {
			ln += n * theta[b]
		}
		if f.terms[i] = ln; ln > top {
			top = ln
		}
	}
	for i, node := range types {
		if f.terms[i] < top-negligible {
			continue
		}
		p := math.Exp(f.terms[i] - top)
		sum += p
		for b, n := range node.tally {
			if n > 0 {
				means[b] += p * n
				row := squares[b*q:][:b+1]
				for c, other := range node.tally[:b+1] {
					row[c] += p * n * other
				}
			}
		}
	}
	floats.Scale(1/sum, means)
	floats.Scale(1/sum, squares)
	return top + math.Log(sum)
}

// negligible is the logarithm of the ratio beyond which a term is left out of a sum.
const negligible = 80

// accumulate adds the moments of state a to those of the variables' coefficients.
func (f *dual) accumulate(a int) {
	q, share := f.states, f.nodes[a]
	for _, e := range f.ends[a] {
		mean := share * f.means[a*q+e.neighbour]
		f.edges[a*q+e.neighbour] = mean / float64(f.degree)
		f.classMean[e.u] += mean
		f.classMean[e.lambda] += e.sign * mean
		byU, byLambda := f.hessian[e.u*f.n:][:f.n], f.hessian[e.lambda*f.n:][:f.n]
		for _, other := range f.ends[a] {
			square := share * f.squares[(a*q+max(e.neighbour, other.neighbour))*q+min(e.neighbour, other.neighbour)]
			byU[other.u] += square
			byU[other.lambda] += other.sign * square
			byLambda[other.u] += e.sign * square
			byLambda[other.lambda] += e.sign * other.sign * square
		}
	}
}

// edgeTerm returns the second term of L, without its sign, and fills shares
// with the part of the sum that each u has.
func (f *dual) edgeTerm(shares, v []float64) float64 {
	top := floats.Max(v[:f.nu])
	for i, mirrors := range f.mirrors {
		shares[i] = mirrors * math.Exp(2*(v[i]-top))
	}
	sum := floats.Sum(shares)
	floats.Scale(1/sum, shares)
	return float64(f.degree) * (top + math.Log(sum)/2)
}
