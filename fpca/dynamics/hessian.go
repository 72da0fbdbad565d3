package dynamics

import (
	"math"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"
)

// A hessian is that of ln Z_n in λ, if a node's neighbours were independent given its state:
//
//	H = D + V W Vᵀ.
//
// D is diagonal. Column x of V is the odd part of P(y | x), and W is d(d − 1) times
// the covariance of the node's state. That term holds the directions that are d
// times stiffer than the others, and it is inverted in the few states, not the many pairs.
type hessian struct {
	*pairs
	diagonal, given []float64      // D, and P(y | x).
	node            []float64      // P(x).
	classes         int            // 2 if the density is held, so that the start's state does not vary.
	factors         blas64.General // The LU factors of 1 + W Vᵀ D⁻¹ V.
	pivots          []int
}

func (p *pairs) newHessian(lnEdge, diagonal []float64, held bool) *hessian {
	q := len(p.states)
	h := &hessian{
		pairs: p, diagonal: diagonal, given: make([]float64, len(lnEdge)), node: make([]float64, q), classes: 1,
		factors: blas64.General{Rows: q, Cols: q, Stride: q, Data: make([]float64, q*q)}, pivots: make([]int, q),
	}
	if held {
		h.classes = 2
	}
	for x := range q {
		given := p.of(x, h.given)
		for i, v := range p.of(x, lnEdge) {
			given[i] = math.Exp(v)
		}
		h.node[x] = floats.Sum(given)
		floats.Scale(1/(h.node[x]+underflow), given)
	}
	for x, listed := range p.beside {
		column := h.factors.Data[x*q:][:q] // The matrix is stored transposed.
		for i, y := range listed {
			if k := p.first[x] + i; y != x {
				share := h.given[k] / (2 * diagonal[k])
				column[x], column[y] = column[x]+share*h.given[k], -share*h.given[p.reverse[k]]
			}
		}
		h.vary(column)
		column[x]++
	}
	lapack64.Getrf(h.factors, h.pivots)
	return h
}

// vary multiplies a by W.
func (h *hessian) vary(a []float64) {
	var sums, weights [2]float64
	for x, state := range h.states {
		class := state & (h.classes - 1)
		sums[class], weights[class] = sums[class]+h.node[x]*a[x], weights[class]+h.node[x]
	}
	for x, state := range h.states {
		class := state & (h.classes - 1)
		a[x] = h.degree * (h.degree - 1) * h.node[x] * (a[x] - sums[class]/(weights[class]+underflow))
	}
}

// solve returns H⁻¹ v = D⁻¹ (v − V a), where (1 + W Vᵀ D⁻¹ V) a = W Vᵀ D⁻¹ v.
func (h *hessian) solve(v []float64) []float64 {
	out, a := floats.DivTo(make([]float64, len(v)), v, h.diagonal), make([]float64, len(h.states))
	for x := range a {
		a[x] = floats.Dot(h.of(x, h.given), h.of(x, out))
	}
	h.vary(a)
	lapack64.Getrs(blas.Trans, h.factors, blas64.General{Rows: len(a), Cols: 1, Stride: 1, Data: a}, h.pivots)
	for x, listed := range h.beside {
		for i, y := range listed {
			k := h.first[x] + i
			out[k] -= (h.given[k]*a[x] - h.given[h.reverse[k]]*a[y]) / (2 * h.diagonal[k])
		}
	}
	return out
}
