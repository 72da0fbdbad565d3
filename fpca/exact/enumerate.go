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
)

// On a small, dense graph the tables have more entries than the graph has
// configurations, and it is quicker to try them all.
const (
	maxEnumerated     = 32  // nodes
	configurationCost = 10  // multiply-adds
	slowElimination   = 1e8 // multiply-adds; below this nothing is worth saving
	chunkBits         = 20
)

func enumerationIsQuicker(nodes int, eliminationWork float64) bool {
	return nodes <= maxEnumerated && eliminationWork > max(slowElimination, math.Ldexp(configurationCost, nodes))
}

// An enumeration holds configurations as the bits of a word.
type enumeration struct {
	constraints []*constraint
	neighbors   []uint64
}

// solutions calls visit for each solution in one chunk of configurations, in order.
func (e enumeration) solutions(chunk int, visit func(states uint64)) {
	first := uint64(chunk) << chunkBits
next:
	for states := first; states < first+1<<min(chunkBits, len(e.neighbors)); states++ {
		for i, c := range e.constraints {
			if !c.allows[states>>i&1][bits.OnesCount64(states&e.neighbors[i])] {
				continue next
			}
		}
		visit(states)
	}
}

// enumerate fills in a result whose counts are zero.
func enumerate(ctx context.Context, g *graph.Graph, constraints []*constraint, s Settings, result *Result) error {
	n := g.Nodes()
	result.Width, result.Memory = n, float64(s.Samples*(n+64))
	if err := input.Memory(result.Memory, "sampling", "draw fewer samples"); err != nil {
		return err
	}
	e := enumeration{constraints, make([]uint64, n)}
	for i, j := range g.AllEdges() {
		e.neighbors[i] |= 1 << j
		e.neighbors[j] |= 1 << i
	}
	bySize := make([][maxEnumerated + 1]int64, 1<<max(0, n-chunkBits))
	run := runner{progress: s.Progress, total: len(bySize)}
	err := parallel.For(ctx, len(bySize), func(_ context.Context, chunk int) error {
		defer run.finish(nil)
		e.solutions(chunk, func(states uint64) { bySize[chunk][bits.OnesCount64(states)]++ })
		return nil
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
		result.Samples, err = e.sample(ctx, ends, s)
	}
	return err
}

// sample draws ranks among the solutions, and goes through the chunks that hold them again.
func (e enumeration) sample(ctx context.Context, ends []int64, s Settings) ([][]uint8, error) {
	type draw struct {
		rank   int64
		states []uint8
	}
	rng := seed.Rand(s.Seed, "exact")
	samples, draws := make([][]uint8, s.Samples), make([]draw, s.Samples)
	for i := range draws {
		samples[i] = make([]uint8, len(e.neighbors))
		draws[i] = draw{rng.Int64N(ends[len(ends)-1]), samples[i]}
	}
	slices.SortFunc(draws, func(x, y draw) int { return cmp.Compare(x.rank, y.rank) })
	rank := int64(0)
	for chunk, end := range ends {
		if len(draws) > 0 && draws[0].rank < end && ctx.Err() == nil {
			e.solutions(chunk, func(states uint64) {
				for ; len(draws) > 0 && draws[0].rank == rank; draws = draws[1:] {
					for i := range draws[0].states {
						draws[0].states[i] = uint8(states >> i & 1)
					}
				}
				rank++
			})
		}
		rank = end
	}
	return samples, ctx.Err()
}
