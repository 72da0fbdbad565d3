package dynamics

import (
	"context"
	"math/bits"
	"runtime"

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
	// Words are posted if they take more than cacheBytes, and a tile still has enough for each block.
	cacheBytes, mostPosted = 1 << 20, 1 << 25
)

func newGatherer[W word](g *graph.Graph) *gatherer[W] {
	n, blockEnds, longest := g.Nodes(), 1<<10, 0
	large := n*bits.Len64(uint64(^W(0)))/8 > cacheBytes && n <= mostPosted
	if large {
		blockEnds = 1 << 15
	}
	t := new(gatherer[W])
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
	for i := range n {
		t.neighbors = append(t.neighbors, g.Neighbors(i)...)
	}
	return t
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
	for _, b := range t.blocks {
		clear(free)
		for i := b.from; i < b.to; i++ {
			for _, j := range g.Neighbors(i) {
				free[j/tileNodes]++
			}
		}
		at := int32(b.first)
		for tile, count := range free {
			t.starts[tile], free[tile], at = append(t.starts[tile], at), at, at+count
		}
		place := 0
		for i := b.from; i < b.to; i++ {
			for _, j := range g.Neighbors(i) {
				tile := j / tileNodes
				t.sources[tile], t.places[free[tile]] = append(t.sources[tile], uint16(j%tileNodes)), uint16(place)
				free[tile]++
				place++
			}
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

func gather[W word, I uint16 | int32](to, from []W, sources []I) {
	for ; len(sources) >= 4 && len(to) >= 4; to, sources = to[4:], sources[4:] {
		to[0], to[1], to[2], to[3] = from[sources[0]], from[sources[1]], from[sources[2]], from[sources[3]]
	}
	for k, j := range sources {
		to[k] = from[j]
	}
}
