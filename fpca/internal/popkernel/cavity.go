// Package popkernel holds the inner loops of population dynamics, in float64.
// Each has a portable form, which defines it, and an AVX2 twin that is chosen at
// run time and gives the same bits. The portable forms convert each product to
// float64, which stops the compiler from fusing it with a sum.
package popkernel

//go:generate go run -C gen . -out ../vector_amd64.s

import (
	"math"

	"github.com/fixedpoints/fixedpoints/fpca/rule"
)

// Portable turns the assembly off, so that a test or a benchmark can run both
// twins in one process. Set it only while no kernel runs.
var Portable bool

// Message holds ψ(s_i, s_j) at index 2s_i + s_j.
type Message = [4]float64

// floor is the least value of a component that is not zero. It keeps soft fields
// apart from hard ones, and their products away from slow denormal numbers.
const floor = 1e-60

// A product of many floors would underflow to a zero, which reads as a hard field.
// So after every liftEvery factors, what is not zero is raised to partialFloor.
const (
	liftEvery    = 3
	partialFloor = 1e-100
)

// liftsAfter reports whether a product of count factors is lifted after factor j, from 1.
func liftsAfter(j, count int) bool { return j%liftEvery == 0 && j < count && count > liftEvery+1 }

// smallest is the least normal float64.
const smallest = 0x1p-1022

// MaxRegisterInputs is the most inputs whose polynomial fits the vector registers.
// Beyond it a Chain is faster than Cavity.
const MaxRegisterInputs = 9

// Weights holds, for each k from 0 to d−1, the weight w_k(s,t) of an edge state
// when k of the other neighbours are occupied. Entry [k][t] is laid out as a vector.
type Weights [][2][4]float64

// NewWeights returns the weights for that degree. In the plain cavity equation
// w_k(s,t) = e^{μs} f(s, k+t).
func NewWeights(degree int, weight func(k, s, t int) float64) Weights {
	w := make(Weights, degree)
	for k := range w {
		for t := range 2 {
			empty, occupied := weight(k, 0, t), weight(k, 1, t)
			w[k][t] = [4]float64{empty, occupied, empty, occupied}
		}
	}
	return w
}

// Cavity applies the cavity update, the paper's equation 6, to len(out) sets of d−1 messages:
//
//	z ψ′(s,t) = Σ_k w_k(s,t) · [x^k] Π_j (ψ_j(0,s) + x ψ_j(1,s)).
//
// Input j of set i is pool[inputs[j·len(out)+i]]; the assembly trusts these
// indices. A contradictory set gets z = 0 and ψ′ = 0.
func Cavity(out []Message, z []float64, pool []Message, inputs []uint32, w Weights) {
	z, inputs = z[:len(out)], inputs[:(len(w)-1)*len(out)]
	cavityPortable(cavityVector(out, z, pool, inputs, w), out, z, pool, inputs, w)
}

// cavityPortable is Cavity for the sets from first on.
func cavityPortable(first int, out []Message, z []float64, pool []Message, inputs []uint32, w Weights) {
	var buffer [rule.MaxDegree][2]float64
	c := buffer[:len(w)] // c[k][s] is the coefficient of x^k.
	for i := first; i < len(out); i++ {
		if c[0] = [2]float64{1, 1}; len(c) > 1 {
			psi := &pool[inputs[i]]
			c[0], c[1] = [2]float64{psi[0], psi[1]}, [2]float64{psi[2], psi[3]}
		}
		for j := 2; j < len(c); j++ {
			psi := &pool[inputs[(j-1)*len(out)+i]]
			empty0, empty1, full0, full1 := psi[0], psi[1], psi[2], psi[3]
			above0, above1 := c[j-1][0], c[j-1][1]
			c[j][0], c[j][1] = above0*full0, above1*full1
			for k := j - 1; k > 0; k-- {
				below0, below1 := c[k-1][0], c[k-1][1]
				c[k][0], c[k][1] = float64(above0*empty0)+float64(below0*full0), float64(above1*empty1)+float64(below1*full1)
				above0, above1 = below0, below1
			}
			c[0][0], c[0][1] = above0*empty0, above1*empty1
			if liftsAfter(j, len(c)-1) {
				for k := range j + 1 {
					c[k][0], c[k][1] = lifted(c[k][0], partialFloor), lifted(c[k][1], partialFloor)
				}
			}
		}
		var p00, p01, p10, p11 float64
		for k := range c {
			p00 += float64(c[k][0] * w[k][0][0])
			p01 += float64(c[k][0] * w[k][1][0])
			p10 += float64(c[k][1] * w[k][0][1])
			p11 += float64(c[k][1] * w[k][1][1])
		}
		z[i] = normalise(&out[i], p00, p01, p10, p11)
	}
}

// normalise sets psi to the four weights over their sum, and returns that sum.
func normalise(psi *Message, p00, p01, p10, p11 float64) float64 {
	z := (p00 + p01) + (p10 + p11)
	scale := 1 / (z + smallest)
	psi[0], psi[1], psi[2], psi[3] = lifted(p00*scale, floor), lifted(p01*scale, floor), lifted(p10*scale, floor), lifted(p11*scale, floor)
	return z
}

// lifted raises 0 < x < least to least. Subtracting one wraps zero around, which
// leaves one well-predicted branch whether the fields are hard or soft.
func lifted(x, least float64) float64 {
	if math.Float64bits(x)-1 < math.Float64bits(least)-1 {
		return least
	}
	return x
}
