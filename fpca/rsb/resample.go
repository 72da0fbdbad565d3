package rsb

import "gonum.org/v1/gonum/floats"

// resample sets parents[:n] to n = len(weights) indices, each drawn in proportion
// to its weight, in the order of their keys, and returns the total weight. It lays
// the weights end to end and steps along them evenly from the random offset u,
// which is less noisy than n draws. parents needs n+1 entries. If the total is
// zero, the indices mean nothing.
func resample(parents []uint32, weights []float64, keys []uint8, u uint32) (total float64) {
	n := len(weights)
	if total = floats.Sum(weights); !(total > 0) {
		return 0
	}
	// Places along the line are whole numbers, with 2³² to a step.
	var places [256]int64
	scale := float64(n) * (1 << 32) / total
	keys = keys[:n]
	for i, w := range weights {
		places[keys[i]] += int64(w * scale)
	}
	place := int64(u)
	for key, length := range places {
		places[key], place = place, place+length
	}
	// Mark where the offspring of each begin, with its index plus one.
	clear(parents)
	for i, w := range weights {
		from := places[keys[i]]
		to := from + int64(w*scale)
		places[keys[i]] = to
		slot := n
		if first := int(from >> 32); first != int(to>>32) {
			slot = first
		}
		parents[min(slot, n)] = uint32(i + 1)
	}
	parent := uint32(0)
	for i, mark := range parents[:n] {
		if mark != 0 {
			parent = mark
		}
		parents[i] = parent - 1
	}
	return total
}

// sortInto puts the members into dst in the order of their keys, each
// component times its factor.
func sortInto(dst, members []message, keys []uint8, factors message) {
	var places [256]int32
	for _, key := range keys[:len(members)] {
		places[key]++
	}
	place := int32(0)
	for key, count := range places {
		places[key], place = place, place+count
	}
	f0, f1, f2, f3 := factors[0], factors[1], factors[2], factors[3]
	for i := range members {
		psi, to := &members[i], &dst[places[keys[i]]]
		places[keys[i]]++
		to[0], to[1], to[2], to[3] = psi[0]*f0, psi[1]*f1, psi[2]*f2, psi[3]*f3
	}
}
