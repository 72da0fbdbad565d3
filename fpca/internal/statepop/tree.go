// Package statepop holds the populations of messages that solve the 1RSB
// equation, eq. (18), for a model with any number of states. Package rsb runs
// them and judges what they show.
//
// Everything is measured against a replica-symmetric fixed point ψ̄. A message is
// held as the ratios a = ψ/ψ̄, so that ψ̄ is all ones, and the cavity update is an
// average over the neighbours that a solution grows on a tree:
//
//	a′(s,t) ∝ E[ Π_k a_k(s_k, s) | s, t ].
//
// Neighbours' states that a node does not tell apart share one component. A
// message for q colours therefore has q components and not q².
package statepop

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/fixedpoints/fixedpoints/fpca/internal/model"
)

// Tree is the replica-symmetric measure, as a way to grow a solution on a tree.
// It never changes, so it is safe for concurrent use.
type Tree struct {
	states, degree int
	occupied       []int
	phi, mu        float64   // φ of ψ̄, and the chemical potential of the populations.
	nodes          []float64 // The share of each state.
	tilt           []float64 // The weight of each state, over the one it has in ψ̄.

	kinds  []kind
	kindOf []int   // For the states (s,t), at s·states+t; −1 if no edge joins them.
	turns  []turn  // Sorted by to.
	layers [][]arc // The automata of all states, side by side. Layer 0 leaves from the tally s.
	widths []int   // The number of tallies before each layer, and after the last, where the tally is s again.
	draws  [][]draw

	rotations [][]int // The symmetries that a reweighted population keeps exactly.
}

// kind is a component of a message: a state s, and the states t that it does not tell apart.
type kind struct {
	state  int
	share  float64 // q_k, the share of the edge ends that are of this kind.
	lnMean float64 // ln ψ̄(s,t), which is the same for each t.
	plain  float64 // Σ_t ψ̄(s,t)
	first  int     // The tally after a first neighbour of this kind.
}

// turn is one term of a message as its receiver sees it:
//
//	y(t, class) = E[ a(s,t) | t, s in the class ].
type turn struct {
	to, from int
	weight   float64
}

// arc is a step of the Markov chain that draws a node's neighbours one at a time.
type arc struct {
	from, to, kind int
	p              float64
	opens          bool // It is the layer's first arc to that tally.
}

// NewTree returns the tree of the fixed point psi[s][t], whose free entropy is phi at
// the chemical potential guide. Its populations are at the chemical potential mu.
func NewTree(m *model.Model, psi [][]float64, phi, guide, mu float64) *Tree {
	q := m.States
	t := &Tree{
		states: q, degree: m.Degree, occupied: m.Occupied, phi: phi, mu: mu,
		nodes: make([]float64, q), tilt: m.Field(mu - guide), kindOf: slices.Repeat([]int{-1}, q*q),
	}
	edges := make([]float64, q*q)
	for i := range edges {
		edges[i] = psi[i/q][i%q] * psi[i%q][i/q]
	}
	floats.Scale(1/floats.Sum(edges), edges)
	var example []int      // A neighbour's state, for each kind.
	var incoming []float64 // Σ ψ̄(t,s) over its states t.
	for s := range q {
		t.tilt[s] = math.Exp(t.tilt[s])
		byTally := map[int]int{}
		for other := range q {
			tally, allowed := m.Allowed[s].Layers[0].Next(0, other)
			if !allowed || edges[s*q+other] == 0 {
				continue
			}
			k, known := byTally[tally]
			if !known {
				k, byTally[tally] = len(t.kinds), len(t.kinds)
				t.kinds = append(t.kinds, kind{state: s, lnMean: math.Log(psi[s][other])})
				example, incoming = append(example, other), append(incoming, 0)
			}
			t.kindOf[s*q+other] = k
			t.kinds[k].share += edges[s*q+other]
			t.kinds[k].plain += psi[s][other]
			t.nodes[s] += edges[s*q+other]
			incoming[k] += psi[other][s]
		}
	}
	for i, k := range t.kindOf {
		if k >= 0 {
			t.turns = append(t.turns, turn{k, t.kindOf[i%q*q+i/q], edges[i] / t.kinds[k].share})
		}
	}
	slices.SortStableFunc(t.turns, func(a, b turn) int { return a.to - b.to })
	t.layers, t.widths = make([][]arc, t.degree), make([]int, t.degree+1)
	t.widths[0], t.widths[t.degree] = q, q
	for s, a := range m.Allowed {
		if t.nodes[s] > 0 {
			t.addChain(s, a, example, incoming)
		}
	}
	for _, a := range t.layers[0] {
		t.kinds[a.kind].first = a.to
	}
	t.tabulateDraws(t.turns)
	t.rotations = t.findRotations()
	return t
}

// addChain adds the arcs of the state s. An arc has the probability ψ̄ β(to)/β(from),
// where β is the weight with which a tally leads to acceptance.
func (t *Tree) addChain(s int, a *model.Automaton, example []int, incoming []float64) {
	d := t.degree
	kindOf := func(arc model.Arc) (int, bool) {
		k := t.kindOf[s*t.states+int(arc.State)]
		return k, k >= 0 && example[k] == int(arc.State)
	}
	lnBeta := make([][]float64, d+1)
	lnBeta[d] = []float64{0}
	for j := d - 1; j >= 0; j-- {
		lnBeta[j] = slices.Repeat([]float64{math.Inf(-1)}, a.Layers[j].Before())
		for _, arc := range a.Layers[j].Arcs {
			if k, ok := kindOf(arc); ok {
				lnBeta[j][arc.From] = model.LogSumProduct.Add(lnBeta[j][arc.From], math.Log(incoming[k])+lnBeta[j+1][arc.To])
			}
		}
	}
	places := map[int32]int{0: s}
	for j := range d {
		next := map[int32]int{}
		for _, step := range a.Layers[j].Arcs {
			k, ok := kindOf(step)
			from, reached := places[step.From]
			if !ok || !reached || math.IsInf(lnBeta[j+1][step.To], -1) {
				continue
			}
			to, known := next[step.To]
			if !known && j == d-1 {
				to = s
			} else if !known {
				to = t.widths[j+1]
				t.widths[j+1]++
			}
			next[step.To] = to
			p := incoming[k] * math.Exp(lnBeta[j+1][step.To]-lnBeta[j][step.From])
			t.layers[j] = append(t.layers[j], arc{from, to, k, p, !known})
		}
		places = next
	}
}

// PlantedBytes returns about the memory that a [Planted] of that size takes.
func (t *Tree) PlantedBytes(size int) float64 {
	return 8*8*float64(len(t.kinds))*float64(max(size, len(t.kinds)*Batch)) + t.kernelBytes()
}

// ReweightedBytes returns about the memory that a [Reweighted] of that size takes.
func (t *Tree) ReweightedBytes(size int) float64 {
	return 8*8*float64(len(t.kinds)*len(t.rotations))*float64(size) + 3*t.kernelBytes()
}

func (t *Tree) kernelBytes() (bytes float64) {
	for _, width := range t.widths {
		bytes += 8 * Batch * float64(width+len(t.kinds))
	}
	return bytes
}

// Cost returns about how many multiplications one update takes.
func (t *Tree) Cost() int {
	cost := len(t.turns)
	for _, layer := range t.layers {
		cost += len(layer) + len(t.kinds)
	}
	return cost
}

// given returns the probability of a neighbour of kind k, given the node's state.
func (t *Tree) given(k int) float64 { return t.kinds[k].share / t.nodes[t.kinds[k].state] }

// shares returns q_k for each kind.
func (t *Tree) shares() []float64 {
	shares := make([]float64, len(t.kinds))
	for k := range shares {
		shares[k] = t.kinds[k].share
	}
	return shares
}

// Beliefs returns q_k a_k for the message psi[s][t], normalised as members are.
func (t *Tree) Beliefs(psi [][]float64) []float64 {
	beliefs := make([]float64, len(t.kinds))
	for i, k := range t.kindOf {
		if k >= 0 {
			beliefs[k] = t.kinds[k].share * psi[i/t.states][i%t.states] / math.Exp(t.kinds[k].lnMean)
		}
	}
	floats.Scale(1/floats.Sum(beliefs), beliefs)
	return beliefs
}
