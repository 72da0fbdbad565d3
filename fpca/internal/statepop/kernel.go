package statepop

import (
	"slices"
)

// A component that is not zero is kept above a floor, so that no product of them
// underflows. A zero therefore always means that the state is excluded.
const (
	messageFloor = 1e-35
	tallyFloor   = 1e-75 // Applied after every other layer.
)

// pool holds messages, each as its sender has it and as its receiver sees it.
type pool struct {
	kinds      int
	sent, seen []float64 // a and y of member i, at i·kinds.
}

func (t *Tree) newPool(size int) pool {
	n := len(t.kinds)
	return pool{n, make([]float64, size*n), make([]float64, size*n)}
}

func (p pool) size() int                { return len(p.sent) / p.kinds }
func (p pool) message(i int) []float64  { return p.sent[i*p.kinds:][:p.kinds] }
func (p pool) received(i int) []float64 { return p.seen[i*p.kinds:][:p.kinds] }

// publish applies the floor to member i, and works out how it is seen.
func (t *Tree) publish(p pool, i int) {
	a, y := p.message(i), p.received(i)
	raise(a, messageFloor)
	clear(y)
	for _, turn := range t.turns {
		y[turn.to] += turn.weight * a[turn.from]
	}
}

// kernel is the update of model.Cavity, for a batch of nodes at once.
type kernel struct {
	*Tree
	inputs [][Batch]int // The member that each neighbour sends.
	seen   [][]lanes    // By neighbour and kind.
	alpha  [][]lanes    // By layer and tally.
	beta   [2][]lanes
	out    []lanes // By kind.
	norm   lanes   // z = Σ q_k out_k, which is Z^{i→j} over that of ψ̄.
}

func newKernel(t *Tree) *kernel {
	k := &kernel{Tree: t, inputs: make([][Batch]int, t.degree), out: make([]lanes, len(t.kinds))}
	for _, width := range t.widths {
		k.seen, k.alpha = append(k.seen, make([]lanes, len(t.kinds))), append(k.alpha, make([]lanes, width))
	}
	for s, tilt := range t.tilt {
		product(&k.alpha[0][s], tilt, &ones, &ones)
	}
	k.beta = [2][]lanes{make([]lanes, slices.Max(t.widths)), make([]lanes, slices.Max(t.widths))}
	return k
}

// forward reads the first n neighbours from the members, as their receivers see them.
func (k *kernel) forward(members []float64, n int) {
	for j := range n {
		k.read(members, j)
	}
}

// read takes α through layer j.
func (k *kernel) read(members []float64, j int) {
	from, to, seen := k.alpha[j], k.alpha[j+1], k.seen[j]
	gather(seen, members, &k.inputs[j])
	for _, a := range k.layers[j] {
		if a.opens {
			product(&to[a.to], a.p, &from[a.from], &seen[a.kind])
		} else {
			addProduct(&to[a.to], a.p, &from[a.from], &seen[a.kind])
		}
	}
	if j%2 == 1 {
		raiseLanes(to)
	}
}

// total follows a forward pass over all neighbours. It returns z_n, the sum over the states.
func (k *kernel) total() (z lanes) {
	for state, share := range k.nodes {
		addProduct(&z, share, &k.alpha[k.degree][state], &ones)
	}
	return z
}

// join sets out to the message to neighbour j, not normalised, given β after layer j.
func (k *kernel) join(j int, beta []lanes) {
	clear(k.out)
	for _, a := range k.layers[j] {
		addProduct(&k.out[a.kind], a.p/k.given(a.kind), &k.alpha[j][a.from], &beta[a.to])
	}
	k.norm = lanes{}
	for c, kind := range k.kinds {
		addProduct(&k.norm, kind.share, &k.out[c], &ones)
	}
}

// lastBeta returns β after the last layer.
func (k *kernel) lastBeta() []lanes {
	for s := range k.states {
		k.beta[0][s] = ones
	}
	return k.beta[0]
}

// update sets out and norm from the first d−1 inputs.
func (k *kernel) update(p pool) {
	k.forward(p.seen, k.degree-1)
	k.join(k.degree-1, k.lastBeta())
}

// backward follows a forward pass over all neighbours. It calls visit for each
// neighbour j, with out and norm set to the message to j.
func (k *kernel) backward(visit func(j int)) {
	beta, before := k.lastBeta(), k.beta[1]
	for j := k.degree - 1; j >= 0; j-- {
		k.join(j, beta)
		visit(j)
		clear(before[:k.widths[j]])
		for _, a := range k.layers[j] {
			addProduct(&before[a.from], a.p, &beta[a.to], &k.seen[j][a.kind])
		}
		if beta, before = before, beta; j%2 == 0 {
			raiseLanes(beta[:k.widths[j]])
		}
	}
}

// result writes the normalised message of update i to dst.
func (k *kernel) result(dst []float64, i int) {
	scale := 1 / k.norm[i]
	for c := range dst {
		dst[c] = k.out[c][i] * scale
	}
}
