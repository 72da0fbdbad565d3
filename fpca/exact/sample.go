package exact

import (
	"context"
	"maps"
	"math/big"
	"math/rand/v2"
	"slices"

	"github.com/fixedpoints/fixedpoints/fpca/internal/parallel"
	"github.com/fixedpoints/fixedpoints/fpca/internal/seed"
)

// sample draws n solutions, of which there are total > 0. It keeps every table
// and walks back from the root: each entry is a sum of products, and one of
// them is picked with probability proportional to its value.
func (p *plan) sample(ctx context.Context, total *big.Int, n int, source uint64) ([][]uint8, error) {
	p.placeApart()
	fields := fieldsFor(total.BitLen())
	w := walk{basis: newBasis(fields), memories: make([][]uint64, len(fields)), rng: seed.Rand(source, "exact")}
	err := parallel.For(ctx, len(fields), func(ctx context.Context, i int) (err error) {
		w.memories[i] = make([]uint64, p.words)
		_, err = p.pass(ctx, fields[i], 1, w.memories[i])
		return err
	})
	if err != nil {
		return nil, err
	}
	solutions := make([][]uint8, n)
	for i := range solutions {
		solutions[i] = make([]uint8, p.nodes)
	}
	reached := map[*step]visitors{p.root(): {0: solutions}}
	for _, s := range slices.Backward(p.steps) {
		here := reached[s]
		delete(reached, s)
		if s.a != nil {
			reached[s.a], reached[s.b] = visitors{}, visitors{}
		}
		for _, entry := range slices.Sorted(maps.Keys(here)) {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			if s.a == nil {
				w.settle(s, entry, here[entry])
			} else {
				w.split(s, entry, here[entry], reached[s.a], reached[s.b])
			}
		}
	}
	return solutions, nil
}

// visitors holds the unfinished solutions that have reached each entry of a table.
type visitors map[int][][]uint8

type walk struct {
	basis
	memories [][]uint64 // by field
	rng      *rand.Rand
}

// settle gives the nodes of a leaf their states.
func (w *walk) settle(s *step, entry int, solutions [][]uint8) {
	fills := slices.DeleteFunc(slices.Clone(s.fills), func(f fill) bool { return f.entry != entry })
	for _, solution := range solutions {
		chosen := fills[w.rng.IntN(len(fills))]
		for k, v := range s.nodes {
			solution[v] = chosen.states[k]
		}
	}
}

// split sends each solution on to an entry of each half.
func (w *walk) split(s *step, entry int, solutions [][]uint8, a, b visitors) {
	type draw struct {
		rank     *big.Int
		solution []uint8
	}
	total := w.integer(func(i int) uint64 { return s.table(w.memories[i])[entry] })
	draws := make([]draw, len(solutions))
	for i, solution := range solutions {
		draws[i] = draw{w.below(total), solution}
	}
	slices.SortStableFunc(draws, func(x, y draw) int { return x.rank.Cmp(y.rank) })

	var sum big.Int
	s.halvesOf(entry, func(inA, inB int) bool {
		sum.Add(&sum, w.integer(func(i int) uint64 {
			return w.fields[i].mul(s.a.table(w.memories[i])[inA], s.b.table(w.memories[i])[inB])
		}))
		for ; len(draws) > 0 && draws[0].rank.Cmp(&sum) < 0; draws = draws[1:] {
			a[inA], b[inB] = append(a[inA], draws[0].solution), append(b[inB], draws[0].solution)
		}
		return len(draws) == 0
	})
}

func groupAt(groups []group, offset int) group {
	return groups[slices.IndexFunc(groups, func(g group) bool { return g.offset == offset })]
}

// below returns a uniform integer in [0, n).
func (w *walk) below(n *big.Int) *big.Int {
	var x, word big.Int
	words := (n.BitLen() + 63) / 64
	for {
		x.SetUint64(0)
		for range words {
			x.Or(x.Lsh(&x, 64), word.SetUint64(w.rng.Uint64()))
		}
		if x.Rsh(&x, uint(64*words-n.BitLen())).Cmp(n) < 0 {
			return &x
		}
	}
}
