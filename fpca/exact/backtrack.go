package exact

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/fixedpoints/fixedpoints/fpca/graph"
)

const (
	maxBacktracked = 64  // nodes
	neighbourCost  = 20  // multiply-adds to check a state against one neighbour
	leastChunks    = 256 // for the cores to share
	probes         = 2000
)

// A backtracking is the enumeration for more than two states. It gives the
// nodes their states in a fixed order, and turns back as soon as a node's
// automaton refuses the neighbours that have one.
type backtracking struct {
	constraints []*constraint
	order       []int
	earlier     [][]contact // by place in the order: the neighbours before it
	fixed       int         // The first nodes, whose states name a chunk.
}

// A contact is a neighbour, and how many of its own neighbours it has read.
type contact struct{ node, read int }

func newBacktracking(g *graph.Graph, constraints []*constraint) *backtracking {
	b := &backtracking{constraints: constraints}
	placed, read := make([]bool, g.Nodes()), make([]int, g.Nodes())
	for range g.Nodes() {
		next := slices.Index(placed, false) // the node that is most constrained by now
		for i := range placed {
			if !placed[i] && (read[i] > read[next] || read[i] == read[next] && g.Degree(i) > g.Degree(next)) {
				next = i
			}
		}
		var earlier []contact
		for _, j := range g.Neighbors(next) {
			if placed[j] {
				earlier = append(earlier, contact{int(j), read[j]})
			}
			read[j]++
		}
		placed[next], b.order, b.earlier = true, append(b.order, next), append(b.earlier, earlier)
	}
	for b.fixed < len(b.order) && b.chunks() < leastChunks {
		b.fixed++
	}
	return b
}

func (b *backtracking) states() int { return b.constraints[0].States }

func (b *backtracking) chunks() int {
	chunks := 1
	for range b.fixed {
		chunks *= b.states()
	}
	return chunks
}

// A branch holds the states of the first nodes, and their tallies after each neighbour.
type branch struct {
	*backtracking
	state   []uint8
	tallies [maxBacktracked][maxBacktracked]int32
}

func (b *backtracking) newBranch() *branch {
	return &branch{backtracking: b, state: make([]uint8, len(b.order))}
}

// place gives the node at a depth a state, and reports whether all still accept.
func (b *branch) place(depth, state int) bool {
	i := b.order[depth]
	own, tally := b.constraints[i].Allowed[state], 0
	ok := !own.Never
	for k := 0; ok && k < len(b.earlier[depth]); k++ {
		j, read := b.earlier[depth][k].node, b.earlier[depth][k].read
		theirs, accepted := b.constraints[j].Allowed[b.state[j]].Layers[read].Next(int(b.tallies[j][read]), state)
		b.tallies[j][read+1] = int32(theirs)
		tally, ok = own.Layers[k].Next(tally, int(b.state[j]))
		ok = ok && accepted
	}
	b.state[i], b.tallies[i][len(b.earlier[depth])] = uint8(state), int32(tally)
	return ok
}

func (b *backtracking) solutions(ctx context.Context, chunk int, visit func(size int, states func() []uint8)) {
	at, size, steps, stopped := b.newBranch(), 0, 0, false
	q, occupied := b.states(), b.constraints[0].Occupied
	for depth := range b.fixed {
		if !at.place(depth, chunk%q) {
			return
		}
		size, chunk = size+occupied[chunk%q], chunk/q
	}
	states := func() []uint8 { return at.state }
	var extend func(depth, size int)
	extend = func(depth, size int) {
		if steps++; steps%4096 == 0 {
			stopped = ctx.Err() != nil
		}
		if depth == len(b.order) {
			visit(size, states)
			return
		}
		for s := 0; s < q && !stopped; s++ {
			if at.place(depth, s) {
				extend(depth+1, size+occupied[s])
			}
		}
	}
	extend(b.fixed, size)
}

// work estimates the size of the search from random paths through it: a path
// stands for as many as the product of the choices that it had (Knuth's method).
func (b *backtracking) work() (work float64) {
	at, rng := b.newBranch(), rand.New(rand.NewPCG(1, 1))
	var choices []int
	for range probes {
		for depth, paths := 0, 1.0; depth < len(b.order) && paths > 0; depth++ {
			work += paths * float64(b.states()*(1+len(b.earlier[depth]))*neighbourCost) / probes
			choices = choices[:0]
			for s := range b.states() {
				if at.place(depth, s) {
					choices = append(choices, s)
				}
			}
			if paths *= float64(len(choices)); paths > 0 {
				at.place(depth, choices[rng.IntN(len(choices))])
			}
		}
	}
	return work
}
