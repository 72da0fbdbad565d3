package rs

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/mat"
)

// growth returns (d−1)|λ|², the Kesten–Stigum factor, from the node types p(s,k).
// It decides the stability of Section 2.
//
// Along a path in a solution the states (s,t) of successive edges form a Markov
// chain: given a node's state s and one neighbour's t, another neighbour is
// occupied with probability E[k−t]/(d−1). Its matrix is similar to the Jacobian
// of the cavity update in one incoming message, and λ is its second eigenvalue.
func growth(types [2][]float64) float64 {
	d := len(types[0]) - 1
	if d < 2 {
		return 0
	}
	chain := mat.NewDense(4, 4, nil)
	for a := range 4 {
		s, t := a/2, a%2
		var next [2]float64
		for k, p := range types[s] {
			ends := [2]float64{float64(d - k), float64(k)}
			weight := p * ends[t]
			ends[t]--
			next[0] += weight * ends[0]
			next[1] += weight * ends[1]
		}
		if total := next[0] + next[1]; total > 0 {
			chain.Set(a, s, next[0]/total)
			chain.Set(a, 2+s, next[1]/total)
		}
	}
	return kestenStigum(chain, d)
}

// kestenStigum returns (d−1)|λ|², with λ the second eigenvalue of the chain.
func kestenStigum(chain *mat.Dense, d int) float64 {
	var eigen mat.Eigen
	if !eigen.Factorize(chain, mat.EigenNone) {
		return float64(d - 1) // The bound |λ| ≤ 1, so that nothing passes as stable.
	}
	var sizes []float64
	for _, value := range eigen.Values(nil) {
		sizes = append(sizes, cmplx.Abs(value))
	}
	slices.Sort(sizes)
	second := sizes[len(sizes)-2]
	return float64(d-1) * second * second
}

// growth is the same for any number of states, at the fixed point psi. The weight of
// another neighbour in the state t is the update with one incoming message cut down to t.
func (u *uniform) growth() float64 {
	q := u.states
	if u.degree < 2 {
		return 0
	}
	others, cut := slices.Clone(u.others), make([]float64, q*q)
	others[0] = cut
	lnZ := u.cavity.Message(u.next, u.others, u.LnWeights)
	whole, chain := slices.Clone(u.next), mat.NewDense(q*q, q*q, nil)
	for t := range q {
		clear(cut)
		copy(cut[t*q:][:q], u.psi[t*q:])
		part := math.Exp(u.cavity.Message(u.next, others, u.LnWeights) - lnZ)
		for a, psi := range u.psi {
			if psi > 0 && whole[a] > 0 {
				chain.Set(a, t*q+a/q, part*u.next[a]/whole[a])
			}
		}
	}
	return kestenStigum(chain, u.degree)
}
