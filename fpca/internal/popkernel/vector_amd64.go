//go:build !noasm

package popkernel

import "golang.org/x/sys/cpu"

// Each function here does as many of the first items as the processor's vector
// unit can, and returns their number.

func vectors() bool { return !Portable && cpu.X86.HasAVX2 }

// whole returns the items that fill whole vectors of that many lanes.
func whole(items, lanes int) int {
	if !vectors() {
		return 0
	}
	return items - items%lanes
}

func cavityVector(out []Message, z []float64, pool []Message, inputs []uint32, w Weights) int {
	n, count := whole(len(out), 2), len(w)-1
	if n == 0 || count < 1 || count > MaxRegisterInputs {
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

//go:noescape
func cavityAVX2(out, z, pool *float64, inputs *uint32, w *float64, count, stride, n int)

//go:noescape
func logAVX2(dst, x *float64, n int)

//go:noescape
func expAVX2(y, x *float64, n int, m float64)

// The functions below do all of their work or none, and say which.

func gatherVector(in *incoming, pool []Message, inputs []uint32, factors *Message) bool {
	if vectors() {
		gatherAVX2(&in.from[0][0], &in.from[1][0], &in.both[0], &pool[0][0], &inputs[0], &factors[0])
	}
	return vectors()
}

func combineVector(dst, a, x, b, y *block) bool {
	if vectors() {
		combineAVX2(&dst[0], &a[0], &x[0], &b[0], &y[0])
	}
	return vectors()
}

func liftVector(x *block) bool {
	if vectors() {
		liftAVX2(&x[0])
	}
	return vectors()
}

func addEntropyVector(sum, out, in *block) bool {
	if vectors() {
		addEntropyAVX2(&sum[0], &out[0], &in[0])
	}
	return vectors()
}

func beliefsVector(keys []uint8, members []Message, prior, sum, squares *Message) bool {
	if vectors() && len(members) > 0 {
		beliefsAVX2(&keys[0], &members[0][0], len(members), &prior[0], &places[0], &sum[0], &squares[0])
	}
	return vectors()
}

//go:noescape
func gatherAVX2(empty, full, both, pool *float64, inputs *uint32, factors *float64)

//go:noescape
func combineAVX2(dst, a, x, b, y *float64)

//go:noescape
func liftAVX2(x *float64)

//go:noescape
func addEntropyAVX2(sum, out, in *float64)

//go:noescape
func beliefsAVX2(keys *uint8, members *float64, n int, prior, places, sum, squares *float64)
