package dynamics

import (
	"context"
	"math/bits"
	"runtime"
	"slices"

	"github.com/fixedpoints/fixedpoints/fpca/graph"
	"github.com/fixedpoints/fixedpoints/fpca/internal/pages"
	"github.com/fixedpoints/fixedpoints/fpca/internal/parallel"
)

// A block is consecutive nodes, whose neighbours' words are gathered into one list.
type block struct {
	from, to    int // The nodes.
	first, last int // The ends of their edges, counted node by node.
}

// A gatherer fetches the words of all nodes' neighbours, block by block.
//
// On a large graph nearly every such read would miss the cache. So there the words
// travel in two stages, each of which jumps about only within the cache: each tile
// of nodes posts its words to the blocks that need them, and each block sorts its own.
type gatherer[W word] struct {
	blocks []block
	across bool  // A list has every node's first neighbour, then every second, and so on. Else it goes node by node.
	rooms  [][]W // One list for each thread.

	neighbors []int32 // Of all nodes, if they are read directly.

	posted  []W        // By block, and then by tile.
	places  []uint16   // Where each posted word belongs in its block's list.
	sources [][]uint16 // The nodes whose words each tile posts, in that order.
	starts  [][]int32  // starts[tile][b] is the first word that a tile posts to block b.
}

const (
	tileNodes = 1 << 15
	// leastShared is the fewest nodes that are worth several threads.
	leastShared = 1 << 17
	// mostPosted is the most nodes at which a tile still has enough words for each block.
	mostPosted = 1 << 25
)

// cacheBytes is the size of all words above which they are posted. Tests lower it.
var cacheBytes = 1 << 23

func newGatherer[W word](g *graph.Graph, across bool) *gatherer[W] {
	n, blockEnds, longest := g.Nodes(), 1<<10, 0
	large := n*bits.Len64(uint64(^W(0)))/8 > cacheBytes && n <= mostPosted
	if large {
		blockEnds = 1 << 15
	}
	t := &gatherer[W]{across: across}
	for b := (block{}); b.to < n; t.blocks = append(t.blocks, b) {
		b.from, b.first = b.to, b.last
		for ; b.to == b.from || b.to < n && b.last-b.first+g.Degree(b.to) <= blockEnds; b.to++ {
			b.last += g.Degree(b.to)
		}
		longest = max(longest, b.last-b.first)
	}
	threads := 1
	if n >= leastShared {
		threads = runtime.GOMAXPROCS(0)
	}
	for range threads {
		t.rooms = append(t.rooms, make([]W, longest))
	}
	if large && longest <= 1<<16 {
		t.route(g)
		return t
	}
	t.neighbors = make([]int32, 0, 2*g.Edges())
	for _, b := range t.blocks {
		t.neighbors = t.list(t.neighbors, g, b)
	}
	return t
}

// list appends the neighbours of a block's nodes.
func (t *gatherer[W]) list(to []int32, g *graph.Graph, b block) []int32 {
	first := len(to)
	to = slices.Grow(to, b.last-b.first)
	for i := b.from; i < b.to; i++ {
		if !t.across {
			to = append(to, g.Neighbors(i)...)
			continue
		}
		to = to[:first+b.last-b.first]
		for k, j := range g.Neighbors(i) {
			to[first+k*(b.to-b.from)+i-b.from] = j
		}
	}
	return to
}

// route works out which word goes where, by sorting each block's edges by tile.
func (t *gatherer[W]) route(g *graph.Graph) {
	tiles := (g.Nodes() + tileNodes - 1) / tileNodes
	t.posted, t.places = pages.Make[W](2*g.Edges()), make([]uint16, 2*g.Edges())
	t.sources, t.starts = make([][]uint16, tiles), make([][]int32, tiles+1)
	for tile := range t.sources {
		t.sources[tile] = make([]uint16, 0, 2*g.Edges()/tiles)
	}
	free := make([]int32, tiles+1)
	var list []int32
	for _, b := range t.blocks {
		clear(free)
		list = t.list(list[:0], g, b)
		for _, j := range list {
			free[j/tileNodes]++
		}
		at := int32(b.first)
		for tile, count := range free {
			t.starts[tile], free[tile], at = append(t.starts[tile], at), at, at+count
		}
		for place, j := range list {
			tile := j / tileNodes
			t.sources[tile], t.places[free[tile]] = append(t.sources[tile], uint16(j%tileNodes)), uint16(place)
			free[tile]++
		}
	}
}

// share calls f with every number below n, and with a list that no other call has meanwhile.
func (t *gatherer[W]) share(ctx context.Context, n int, f func(k int, room []W)) error {
	return parallel.For(ctx, len(t.rooms), func(_ context.Context, thread int) error {
		for k := thread; k < n; k += len(t.rooms) {
			f(k, t.rooms[thread])
		}
		return nil
	})
}

// post is the first stage for one tile.
func (t *gatherer[W]) post(tile int, now []W) {
	sources := t.sources[tile]
	for b, start := range t.starts[tile] {
		to := t.posted[start:t.starts[tile+1][b]]
		gather(to, now[tile*tileNodes:], sources[:len(to)])
		sources = sources[len(to):]
	}
}

// fetch fills around with the words of a block's neighbours. All tiles must have posted theirs.
func (t *gatherer[W]) fetch(around, now []W, b block) {
	if t.posted == nil {
		gather(around, now, t.neighbors[b.first:b.last])
		return
	}
	posted, places := t.posted[b.first:b.last], t.places[b.first:b.last]
	for ; len(places) >= 4 && len(posted) >= 4; posted, places = posted[4:], places[4:] {
		around[places[0]], around[places[1]], around[places[2]], around[places[3]] = posted[0], posted[1], posted[2], posted[3]
	}
	for k, place := range places {
		around[place] = posted[k]
	}
}

// gather sets to[k] = from[sources[k]]. Unrolled, it has more reads under way at once.
func gather[W word, I uint16 | int32](to, from []W, sources []I) {
	k := 0
	for ; k+8 <= len(sources); k += 8 {
		t, s := (*[8]W)(to[k:k+8]), (*[8]I)(sources[k:k+8])
		t[0], t[1], t[2], t[3] = from[s[0]], from[s[1]], from[s[2]], from[s[3]]
		t[4], t[5], t[6], t[7] = from[s[4]], from[s[5]], from[s[6]], from[s[7]]
	}
	for ; k < len(sources); k++ {
		to[k] = from[sources[k]]
	}
}
