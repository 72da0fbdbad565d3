package statepop

import (
	"math"
	"slices"
	"unsafe"
)

// Batch is the number of updates that are done at a time.
const Batch = 64

// lanes holds one number for each update of a batch.
type lanes = [Batch]float64

var ones = lanes(slices.Repeat([]float64{1}, Batch))

func flatten(v []lanes) []float64 { return unsafe.Slice(&v[0][0], len(v)*Batch) }

// column fills dst with every stride-th number of from.
func column(dst, from []float64, stride int) {
	for i := range dst {
		dst[i] = from[i*stride]
	}
}

// gatherPortable sets dst[k][i] to component k of the member inputs[i].
func gatherPortable(dst []lanes, members []float64, inputs *[Batch]int) {
	n := len(dst)
	for k := range dst {
		to, from := &dst[k], members[k:]
		for i, member := range inputs {
			to[i] = from[member*n]
		}
	}
}

// productPortable sets to = p·a·b.
func productPortable(to *lanes, p float64, a, b *lanes) {
	for i := 0; i < Batch-3; i += 4 {
		to[i], to[i+1], to[i+2], to[i+3] = p*a[i]*b[i], p*a[i+1]*b[i+1], p*a[i+2]*b[i+2], p*a[i+3]*b[i+3]
	}
}

// addProductPortable adds p·a·b to to. The conversions forbid a fused multiply-add, so all processors agree.
func addProductPortable(to *lanes, p float64, a, b *lanes) {
	for i := 0; i < Batch-3; i += 4 {
		to[i] += float64(p * a[i] * b[i])
		to[i+1] += float64(p * a[i+1] * b[i+1])
		to[i+2] += float64(p * a[i+2] * b[i+2])
		to[i+3] += float64(p * a[i+3] * b[i+3])
	}
}

// raise lifts to the floor what lies between it and zero. It has no branch to mispredict: the
// bits of positive numbers are in their order, and those of zero, less one, wrap round to the top.
func raise(v []float64, floor float64) {
	least := math.Float64bits(floor) - 1
	for i, x := range v {
		v[i] = math.Float64frombits(max(math.Float64bits(x)-1, least) + 1)
	}
}
