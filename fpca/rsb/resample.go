package rsb

import "gonum.org/v1/gonum/floats"

// resample sets parents[:n] to n = len(weights) indices, each drawn in proportion
// to its weight, and returns the total weight. It lays the weights end to end and
// steps along them evenly from the uniform offset u, which is less noisy than n
// draws. parents needs n+1 entries. If the total is zero, the indices mean nothing.
func resample(parents []uint32, weights []float64, u float64) (total float64) {
	n := len(weights)
	total = floats.Sum(weights)
	clear(parents)
	if !(total > 0) {
		return 0
	}
	// Mark where each one's offspring begin. One with none is overwritten by the
	// next, and the last that has a weight takes up any rounding.
	last := n - 1
	for weights[last] == 0 {
		last--
	}
	scale := float64(n) / total
	for i, w := range weights[:last+1] {
		parents[min(int(u), n)] = uint32(i)
		u += w * scale
	}
	parent := uint32(0)
	for i, mark := range parents[:n] {
		parent = max(parent, mark)
		parents[i] = parent
	}
	return total
}
