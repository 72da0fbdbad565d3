package trajectory

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// An arithmetic holds the inner loops of the update, for sums of products or for
// maxima of sums.
type arithmetic struct {
	zero, one float64
	// add adds rows of one length, which lie a stride apart.
	add func(to, from []float64, rows, length, toStride, fromStride int)
	// spread adds weight·from[k] to to[targets[k]]. The targets come in consecutive runs of that length.
	spread func(to, from []float64, targets []int32, run int, weight float64)
	// collect returns Σ a[k]·b[targets[k]].
	collect func(a, b []float64, targets []int32) float64
}

var sumProduct = arithmetic{
	zero: 0, one: 1,
	add: func(to, from []float64, rows, length, toStride, fromStride int) {
		if length < rows { // The longer loop goes inside.
			for k := range length {
				for i, j, end := k, k, rows*toStride; i < end; i, j = i+toStride, j+fromStride {
					to[i] += from[j]
				}
			}
			return
		}
		for row := range rows {
			to := to[row*toStride:][:length]
			for k, v := range from[row*fromStride:][:length] {
				to[k] += v
			}
		}
	},
	spread: func(to, from []float64, targets []int32, run int, weight float64) {
		if run >= 8 { // Long enough for vector instructions.
			for k := 0; k < len(targets); k += run {
				floats.AddScaled(to[targets[k]:][:run], weight, from[k:k+run])
			}
			return
		}
		for k, v := range from[:len(targets)] {
			to[targets[k]] += weight * v
		}
	},
	collect: func(a, b []float64, targets []int32) float64 {
		var even, odd float64
		a = a[:len(targets)]
		for k := 1; k < len(a); k += 2 {
			even, odd = even+a[k-1]*b[targets[k-1]], odd+a[k]*b[targets[k]]
		}
		if k := len(a) - 1; k%2 == 0 {
			even += a[k] * b[targets[k]]
		}
		return even + odd
	},
}

var maxPlus = arithmetic{
	zero: math.Inf(-1), one: 0,
	add: func(to, from []float64, rows, length, toStride, fromStride int) {
		for row := range rows {
			to := to[row*toStride:][:length]
			for k, v := range from[row*fromStride:][:length] {
				to[k] = max(to[k], v)
			}
		}
	},
	spread: func(to, from []float64, targets []int32, _ int, weight float64) {
		for k, target := range targets {
			to[target] = max(to[target], weight+from[k])
		}
	},
	collect: func(a, b []float64, targets []int32) float64 {
		best := math.Inf(-1)
		for k, target := range targets {
			best = max(best, a[k]+b[target])
		}
		return best
	},
}

func (r *arithmetic) clear(x []float64) []float64 {
	if r.zero == 0 {
		clear(x)
		return x
	}
	for k := range x {
		x[k] = r.zero
	}
	return x
}
