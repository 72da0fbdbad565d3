package exact

import (
	"cmp"
	"context"
	"math"
	"math/big"
	"math/bits"
	"slices"

	"github.com/fixedpoints/fixedpoints/fpca/graph"
	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
	"github.com/fixedpoints/fixedpoints/fpca/internal/parallel"
	"github.com/fixedpoints/fixedpoints/fpca/internal/seed"
	"github.com/fixedpoints/fixedpoints/fpca/rule"
)

// On a small, dense graph the tables have more entries than the graph has
// configurations, and it is quicker to try them all.
const (
	maxEnumerated     = 32  // nodes
	configurationCost = 10  // multiply-adds
	slowElimination   = 1e8 // multiply-adds; below this nothing is worth saving
	chunkBits         = 20
)

// An enumeration lists the solutions, in chunks that cores can share.
type enumeration interface {
	// work returns about the multiply-adds that all chunks take.
	work() float64
	chunks() int
	// solutions calls visit for each solution in one chunk, in order, with its
	// number of occupied nodes and a way to read its states.
	solutions(ctx context.Context, chunk int, visit func(size int, states func() []uint8))
}

// quickerEnumeration returns an enumeration that takes less work than the
// elimination, or nil if there is none.
func quickerEnumeration(g *graph.Graph, p rule.Problem, constraints []*constraint, eliminationWork float64) enumeration {
	var e enumeration
	switch {
	case eliminationWork <= slowElimination:
		return nil
	case p.Multistate() && g.Nodes() <= maxBacktracked:
		e = newBacktracking(g, constraints)
	case g.Nodes() <= maxEnumerated:
		e = newWords(g, p)
	default:
		return nil
	}
	if work := e.work(); work >= eliminationWork || work > MaxOperations {
		return nil
	}
	return e
}

// words is the enumeration for two states. It holds configurations as the bits of a word.
type words struct {
	allows    [][2]uint64 // by node and state: the numbers of occupied neighbours, as bits
	neighbors []uint64
}

func newWords(g *graph.Graph, p rule.Problem) words {
	e := words{make([][2]uint64, g.Nodes()), make([]uint64, g.Nodes())}
	for i := range e.allows {
		r, _ := p.ForDegree(g.Degree(i))
		for k := range 2*g.Degree(i) + 2 {
			if r.Allows(uint8(k%2), k/2) {
				e.allows[i][k%2] |= 1 << (k / 2)
			}
		}
		for _, j := range g.Neighbors(i) {
			e.neighbors[i] |= 1 << j
		}
	}
	return e
}

func (e words) work() float64 { return math.Ldexp(configurationCost, len(e.allows)) }
func (e words) chunks() int   { return 1 << max(0, len(e.allows)-chunkBits) }

func (e words) solutions(_ context.Context, chunk int, visit func(size int, states func() []uint8)) {
	var found uint64
	unpack := func() []uint8 {
		states := make([]uint8, len(e.allows))
		for i := range states {
			states[i] = uint8(found >> i & 1)
		}
		return states
	}
	first := uint64(chunk) << chunkBits
next:
	for states := first; states < first+1<<min(chunkBits, len(e.neighbors)); states++ {
		for i := range e.allows {
			if e.allows[i][states>>i&1]>>(bits.OnesCount64(states&e.neighbors[i])&63)&1 == 0 {
				continue next
			}
		}
		found = states
		visit(bits.OnesCount64(states), unpack)
	}
}

// enumerate fills in a result, for n nodes, whose counts are zero.
func enumerate(ctx context.Context, e enumeration, n int, s Settings, result *Result) error {
	result.Width, result.Memory = n, float64(s.Samples*(n+64))
	if err := input.Memory(result.Memory, "sampling", "draw fewer samples"); err != nil {
		return err
	}
	bySize := make([][maxBacktracked + 1]int64, e.chunks())
	run := runner{progress: s.Progress, total: len(bySize)}
	err := parallel.For(ctx, len(bySize), func(ctx context.Context, chunk int) error {
		defer run.finish(nil)
		e.solutions(ctx, chunk, func(size int, _ func() []uint8) { bySize[chunk][size]++ })
		return ctx.Err()
	})
	if err != nil {
		return err
	}
	ends := make([]int64, len(bySize)) // the number of solutions up to the end of each chunk
	for chunk := range bySize {
		for size, count := range bySize[chunk][:n+1] {
			result.Total.Add(result.Total, big.NewInt(count))
			if !s.TotalOnly {
				result.BySize[size].Add(result.BySize[size], big.NewInt(count))
			}
		}
		ends[chunk] = result.Total.Int64()
	}
	if s.Samples > 0 && result.Total.Sign() > 0 {
		result.Samples, err = sampleEnumerated(ctx, e, n, ends, s)
	}
	return err
}

// sampleEnumerated draws ranks among the solutions, and goes through the chunks that hold them again.
func sampleEnumerated(ctx context.Context, e enumeration, n int, ends []int64, s Settings) ([][]uint8, error) {
	type draw struct {
		rank   int64
		states []uint8
	}
	rng := seed.Rand(s.Seed, "exact")
	samples, draws := make([][]uint8, s.Samples), make([]draw, s.Samples)
	for i := range draws {
		samples[i] = make([]uint8, n)
		draws[i] = draw{rng.Int64N(ends[len(ends)-1]), samples[i]}
	}
	slices.SortFunc(draws, func(x, y draw) int { return cmp.Compare(x.rank, y.rank) })
	rank := int64(0)
	for chunk, end := range ends {
		if len(draws) > 0 && draws[0].rank < end && ctx.Err() == nil {
			e.solutions(ctx, chunk, func(_ int, states func() []uint8) {
				for ; len(draws) > 0 && draws[0].rank == rank; draws = draws[1:] {
					copy(draws[0].states, states())
				}
				rank++
			})
		}
		rank = end
	}
	return samples, ctx.Err()
}
