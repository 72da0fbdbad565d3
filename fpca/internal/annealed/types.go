// Package annealed maximises the annealed free entropy lim (1/N) ln E[Z] of a
// model with any number of states on random d-regular graphs: the paper's eq. (5).
//
// A node's type is its state a and the tally n of its neighbours' states. With
// p the frequencies of the allowed types, and q(a,b) those of the edge ends,
//
//	φ = max  H(p) + Σ p ln(w_a d!/Π n_b!) − (d/2) H(q),   subject to q(a,b) = q(b,a).
//
// No cavity equation enters, so the result is a check on it.
package annealed

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/combin"
)

// Types lists the allowed node types of a model. It is safe for concurrent use.
type Types struct {
	states, degree int
	of             [][]nodeType // For each state of the node.
}

type nodeType struct {
	tally  []float64 // n
	lnWays float64   // ln d!/Π n_b!
}

// Count returns the number of types that List would have to try.
func Count(states, degree int) float64 {
	return float64(states) * math.Round(combin.GeneralizedBinomial(float64(degree+states-1), float64(degree)))
}

// List returns the types that allows accepts.
func List(states, degree int, allows func(own int, tally []int) bool) *Types {
	t := &Types{states: states, degree: degree, of: make([][]nodeType, states)}
	tally := make([]int, states)
	var fill func(state, left int, lnWays float64)
	fill = func(state, left int, lnWays float64) {
		if state < states-1 {
			for n := range left + 1 {
				tally[state] = n
				fill(state+1, left-n, lnWays+combin.LogGeneralizedBinomial(float64(left), float64(n)))
			}
			return
		}
		tally[state] = left
		counts := make([]float64, states)
		for b, n := range tally {
			counts[b] = float64(n)
		}
		for own := range states {
			if allows(own, tally) {
				t.of[own] = append(t.of[own], nodeType{counts, lnWays})
			}
		}
	}
	fill(0, degree, 0)
	return t
}

// restricted returns the types that can occur if only the given states do, and
// the edge ends a·states+b that they have. A type cannot occur if it has a
// neighbour in a state that never has a neighbour in its own.
func (t *Types) restricted(present func(state int) bool) (of [][]nodeType, ends []bool) {
	q := t.states
	of = make([][]nodeType, q)
	for a := range q {
		if present(a) {
			of[a] = slices.Clone(t.of[a])
		}
	}
	for removed := true; removed; {
		ends, removed = make([]bool, q*q), false
		for a, types := range of {
			for _, node := range types {
				for b, n := range node.tally {
					ends[a*q+b] = ends[a*q+b] || n > 0
				}
			}
		}
		for a := range of {
			of[a] = slices.DeleteFunc(of[a], func(node nodeType) bool {
				for b, n := range node.tally {
					if n > 0 && !ends[b*q+a] {
						removed = true
						return true
					}
				}
				return false
			})
		}
	}
	return of, ends
}
