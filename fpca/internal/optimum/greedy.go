package optimum

import (
	"math/rand/v2"
	"slices"

	"github.com/fixedpoints/fixedpoints/fpca/graph"
)

// buckets is a queue of nodes by a small rank, least first. A node whose rank
// changes is pushed again, and its older entries are passed over.
type buckets struct {
	nodes [][]int32
	rank  []int32
	least int32
}

func newBuckets(rank []int32, rng *rand.Rand) *buckets {
	b := &buckets{rank: rank}
	for _, i := range rng.Perm(len(rank)) {
		b.shift(int32(i), 0)
	}
	return b
}

func (b *buckets) shift(i, by int32) {
	b.rank[i] += by
	for len(b.nodes) <= int(b.rank[i]) {
		b.nodes = append(b.nodes, nil)
	}
	b.nodes[b.rank[i]], b.least = append(b.nodes[b.rank[i]], i), min(b.least, b.rank[i])
}

func (b *buckets) pop() (node int32, ok bool) {
	for int(b.least) < len(b.nodes) {
		list := b.nodes[b.least]
		if len(list) == 0 {
			b.least++
			continue
		}
		if node, b.nodes[b.least] = list[len(list)-1], list[:len(list)-1]; b.rank[node] == b.least {
			return node, true
		}
	}
	return 0, false
}

// greedyPacking keeps occupying a node with the fewest undecided neighbours.
func greedyPacking(g *graph.Graph, rng *rand.Rand) []uint8 {
	states, decided, degrees := make([]uint8, g.Nodes()), make([]bool, g.Nodes()), make([]int32, g.Nodes())
	for i := range degrees {
		degrees[i] = int32(g.Degree(i))
	}
	queue := newBuckets(degrees, rng)
	for i, ok := queue.pop(); ok; i, ok = queue.pop() {
		if decided[i] {
			continue
		}
		states[i], decided[i] = 1, true
		for _, j := range g.Neighbors(int(i)) {
			if decided[j] {
				continue
			}
			decided[j] = true
			for _, k := range g.Neighbors(int(j)) {
				if !decided[k] {
					queue.shift(k, -1)
				}
			}
		}
	}
	return states
}

// greedyCovering keeps emptying a node that meets the most needs.
func greedyCovering(in instance, rng *rand.Rand) []uint8 {
	n, most := in.g.Nodes(), int32(0)
	around := func(i int32, visit func(j int32)) {
		visit(i)
		for _, j := range in.g.Neighbors(int(i)) {
			visit(j)
		}
	}
	needy := make([]bool, n)
	for i, r := range in.rules {
		needy[i], most = !r.Allows(1, r.Degree()), max(most, int32(len(r)))
	}
	queue := newBuckets(slices.Repeat([]int32{most}, n), rng) // A rank is most less the needs met.
	count := func(j, by int32) { around(j, func(k int32) { queue.shift(k, by) }) }
	for _, j := range rng.Perm(n) {
		if needy[j] {
			count(int32(j), -1)
		}
	}
	states := slices.Repeat([]uint8{1}, n)
	for i, ok := queue.pop(); ok && queue.rank[i] < most; i, ok = queue.pop() {
		if !in.rules[i].Allows(0, 0) {
			continue
		}
		states[i] = 0
		around(i, func(j int32) {
			if needy[j] {
				needy[j] = false
				count(j, 1)
			}
		})
	}
	return states
}
