package rsb

import (
	"math"
)

// Which components of a message are zero depends only on the zeros of its
// inputs. So at m = 1 the joint law of an edge's planted state and its message's
// support obeys a closed recursion, and frozen fractions need no sampling.

// maxExactDegree bounds that recursion, whose cost grows as d⁶.
const maxExactDegree = 10

// freezing describes the hard fields of a solution at m = 1.
type freezing struct {
	nodes    Estimate // The share of nodes with one state throughout their cluster.
	messages Estimate // The share of messages that fix their sender's state.
	hard     float64  // The share of edges whose message has a zero that ψ̄ lacks.
}

// support has bit a set if component a of a message is not zero.
type support uint8

func supportOf(psi *message, least float64) (s support) {
	for a, v := range psi {
		if v > least {
			s |= 1 << a
		}
	}
	return s
}

func (s support) fixesSender() bool { return s&0b0011 == 0 || s&0b1100 == 0 }

// reach is what some neighbours of a node leave open.
type reach struct {
	planted int // How many of them are occupied in the planted solution.

	// For each state of the node, from least to most of them can be occupied.
	// If they rule the state out, most is −1.
	least, most [2]int
}

// with adds a neighbour in the planted state u whose message has the support sup.
func (r reach) with(u int, sup support) reach {
	r.planted += u
	for s := range 2 {
		empty, occupied := int(sup>>s&1), int(sup>>(2+s)&1)
		if r.most[s] < 0 || empty+occupied == 0 {
			r.least[s], r.most[s] = 0, -1
			continue
		}
		r.least[s] += 1 - empty
		r.most[s] += occupied
	}
	return r
}

// supportOf returns the support of the message that such neighbours give.
// For all d neighbours, only its components (s, 0) have a meaning.
func (t *tree) supportOf(r reach) (sup support) {
	for a := range 4 {
		for k := r.least[a/2] + a%2; k <= min(r.most[a/2]+a%2, t.degree); k++ {
			if t.rule.Allows(uint8(a/2), k) {
				sup |= 1 << a
			}
		}
	}
	return sup
}

// reachTable lists, for a node in one planted state, the reaches of 0 to d
// neighbours and how each leads to the next.
type reachTable struct {
	reaches [][]reach
	steps   [][]reachStep
}

type reachStep struct {
	from, to int32
	edge     uint8
	support  support
}

func (t *tree) reachTable(s int) reachTable {
	table := reachTable{reaches: [][]reach{{{}}}}
	for n := range t.degree {
		var reaches []reach
		var steps []reachStep
		index := map[reach]int32{}
		for from, r := range table.reaches[n] {
			for u := range 2 {
				for sup := range support(16) {
					if sup>>(2*u+s)&1 == 0 { // No message excludes the planted state.
						continue
					}
					next := r.with(u, sup)
					if _, ok := index[next]; !ok {
						index[next] = int32(len(reaches))
						reaches = append(reaches, next)
					}
					steps = append(steps, reachStep{int32(from), index[next], uint8(2*u + s), sup})
				}
			}
		}
		table.reaches, table.steps = append(table.reaches, reaches), append(table.steps, steps)
	}
	return table
}

// supportLaw holds the probability of each support, given the planted edge state.
type supportLaw [4][16]float64

// spread returns the law of the reach of n neighbours, given how many are planted occupied.
func (table reachTable) spread(law *supportLaw, n int) []float64 {
	mass := []float64{1}
	for layer, steps := range table.steps[:n] {
		next := make([]float64, len(table.reaches[layer+1]))
		for _, step := range steps {
			next[step.to] += mass[step.from] * law[step.edge][step.support]
		}
		mass = next
	}
	totals := make([]float64, n+1)
	for i, r := range table.reaches[n] {
		totals[r.planted] += mass[i]
	}
	for i, r := range table.reaches[n] {
		if mass[i] > 0 {
			mass[i] /= totals[r.planted]
		}
	}
	return mass
}

// exactFreezing returns the limit of the recursion, or nil if the degree is too high for it.
func (t *tree) exactFreezing() *freezing {
	switch {
	case t.exact != nil:
	case t.multistate != nil:
		t.exact = t.exactMultistateFreezing()
	case t.degree <= maxExactDegree:
		t.exact = new(t.iterateSupports())
	}
	return t.exact
}

// iterateSupports runs the recursion from hard fields to its limit.
func (t *tree) iterateSupports() freezing {
	const maxSteps = 5000
	tables := [2]reachTable{t.reachTable(0), t.reachTable(1)}
	var law supportLaw
	for _, a := range t.states {
		law[a][1<<a] = 1
	}
	for step, last := 0, 2.0; ; step++ {
		f := t.freezingOf(&law)
		// At a threshold the hard fields vanish as 1/step.
		if f.hard < 1e-9 || step == maxSteps && f.hard < 10.0/maxSteps {
			return freezing{}
		}
		// Supports only grow, so their mean size tells when they have stopped.
		size := t.meanSize(&law)
		if math.Abs(size-last) < 1e-14 || step == maxSteps {
			f.nodes.Value = t.frozenNodes(tables, &law)
			return f
		}
		last, law = size, t.nextSupports(tables, &law)
	}
}

func (t *tree) nextSupports(tables [2]reachTable, law *supportLaw) (next supportLaw) {
	for s, table := range tables {
		for i, p := range table.spread(law, t.degree-1) {
			if p > 1e-100 { // Less would only slow the arithmetic.
				r := table.reaches[t.degree-1][i]
				sup := t.supportOf(r)
				next[2*s][sup] += p * t.children[2*s][r.planted]
				next[2*s+1][sup] += p * t.children[2*s+1][r.planted]
			}
		}
	}
	return next
}

func (t *tree) meanSize(law *supportLaw) (size float64) {
	for _, a := range t.states {
		for sup, p := range law[a] {
			size += p * float64(sup)
		}
	}
	return size
}

// freezingOf returns the shares of messages. Those in the paper's population
// come from the planted state a with probability ψ̄(a).
func (t *tree) freezingOf(law *supportLaw) (f freezing) {
	for _, a := range t.states {
		for sup, p := range law[a] {
			if support(sup).fixesSender() {
				f.messages.Value += t.mean[a] * p
			}
			if support(sup) != supportOf(&t.mean, 0) {
				f.hard += t.edges[a] * p
			}
		}
	}
	f.messages.Value = min(f.messages.Value, 1)
	return f
}

func (t *tree) frozenNodes(tables [2]reachTable, law *supportLaw) float64 {
	free := 0.0
	for s, table := range tables {
		for i, p := range table.spread(law, t.degree) {
			if r := table.reaches[t.degree][i]; t.supportOf(r)&0b0101 == 0b0101 {
				free += p * t.nodes[s][r.planted]
			}
		}
	}
	return 1 - free
}
