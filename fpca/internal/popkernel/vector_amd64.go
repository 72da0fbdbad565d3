//go:build !noasm

package popkernel

import "golang.org/x/sys/cpu"

// Each function here does as many of the first items as the processor's vector
// unit can, and returns their number.

// maxVectorInputs is the most inputs whose polynomial fits the registers.
const maxVectorInputs = 9

// whole returns the items that fill whole vectors of that many lanes.
func whole(items, lanes int) int {
	if Portable || !cpu.X86.HasAVX2 {
		return 0
	}
	return items - items%lanes
}

func cavityVector(out []Message, z []float64, pool []Message, inputs []uint32, w Weights) int {
	n, count := whole(len(out), 2), len(w)-1
	if n == 0 || count < 1 || count > maxVectorInputs {
		return 0
	}
	cavityAVX2(&out[0][0], &z[0], &pool[0][0], &inputs[0], &w[0][0][0], count, len(out), n)
	return n
}

func logVector(dst, x []float64) int {
	n := whole(len(x), 4)
	if n > 0 {
		logAVX2(&dst[0], &x[0], n)
	}
	return n
}

func expVector(y, x []float64, m float64) int {
	n := whole(len(x), 4)
	if n > 0 {
		expAVX2(&y[0], &x[0], n, m)
	}
	return n
}

func drawVector(s *Source, dst []uint32, first, count uint32) int {
	n := whole(len(dst), sourceLanes)
	if n > 0 {
		drawAVX2(&s[0][0], &dst[0], n, first, count)
	}
	return n
}

//go:noescape
func cavityAVX2(out, z, pool *float64, inputs *uint32, w *float64, count, stride, n int)

//go:noescape
func logAVX2(dst, x *float64, n int)

//go:noescape
func expAVX2(y, x *float64, n int, m float64)

//go:noescape
func drawAVX2(state, dst *uint32, n int, first, count uint32)
