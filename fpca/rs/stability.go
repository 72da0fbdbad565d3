package rs

import (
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
	var eigen mat.Eigen
	if !eigen.Factorize(chain, mat.EigenNone) {
		return float64(d - 1) // The bound |λ| ≤ 1, so that nothing passes as stable.
	}
	var sizes []float64
	for _, value := range eigen.Values(nil) {
		sizes = append(sizes, cmplx.Abs(value))
	}
	slices.Sort(sizes)
	return float64(d-1) * sizes[2] * sizes[2]
}
