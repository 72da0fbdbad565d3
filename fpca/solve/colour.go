package solve

import "slices"

// colourSmallestLast recolours the nodes one by one, each with the first colour
// that fewest of its neighbours have by then. Their order is the reverse of
// removing a node of least degree again and again. So
// k + 1 colours suffice if every subgraph has a node of degree k or less, as in
// most networks with hubs.
func (w *stateWalker) colourSmallestLast() {
	n := len(w.state)
	left, byLeft := make([]int, n), make([][]int32, n) // the neighbours not yet removed; −1 once the node is
	for _, i := range w.rng.Perm(n) {
		left[i] = w.g.Degree(i)
		byLeft[left[i]] = append(byLeft[left[i]], int32(i))
	}
	var order []int32
	for k := 0; len(order) < n; {
		if len(byLeft[k]) == 0 {
			k++
			continue
		}
		i := byLeft[k][len(byLeft[k])-1]
		if byLeft[k] = byLeft[k][:len(byLeft[k])-1]; left[i] != k {
			continue // It was listed again at a lower degree.
		}
		order, left[i], k = append(order, i), -1, max(k-1, 0)
		for _, j := range w.g.Neighbors(int(i)) {
			if left[j] > 0 {
				left[j]--
				byLeft[left[j]] = append(byLeft[left[j]], j)
			}
		}
	}
	coloured, taken := make([]bool, n), make([]int, w.rule.States)
	for _, i := range slices.Backward(order) {
		clear(taken)
		for _, j := range w.g.Neighbors(int(i)) {
			if coloured[j] {
				taken[w.state[j]]++
			}
		}
		w.move(i, uint8(slices.Index(taken, slices.Min(taken))))
		coloured[i] = true
	}
	w.steps += int64(n)
}
