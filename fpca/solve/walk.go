package solve

import (
	"context"
	"math"
	"math/rand/v2"

	"github.com/fixedpoints/fixedpoints/fpca/graph"
	"github.com/fixedpoints/fixedpoints/fpca/internal/seed"
	"github.com/fixedpoints/fixedpoints/fpca/rule"
)

// A walk is a kind of sweep, and the range of 1/T through which a round cools.
type walk struct {
	sweep     func(*walker)
	hot, cold float64
}

var (
	focused  = walk{(*walker).focusedSweep, 2.5, 5.5}
	annealed = walk{(*walker).plainSweep, 2, 9}
)

func (k walk) run(ctx context.Context, g *graph.Graph, p rule.Problem, s Settings) (*Result, error) {
	w := walker{rng: seed.Rand(s.Seed, "walk")}
	var err error
	if w.state, err = newState(g, p, randomStates(g.Nodes(), w.rng)); err != nil {
		return nil, err
	}
	best, fewest, done := w.states(), len(w.broken), 0
	for _, length := range rounds(s.Sweeps, 4) {
		for t := 1; t <= length && fewest > 0; t++ {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			if s.Temperature > 0 {
				w.setBeta(1 / s.Temperature)
			} else {
				w.setBeta(k.hot + (k.cold-k.hot)*float64(t)/float64(length))
			}
			if k.sweep(&w); len(w.broken) < fewest {
				best, fewest = w.states(), len(w.broken)
			}
			done++
			s.report(done)
		}
	}
	return verified(g, p, best, fewest, w.steps)
}

type walker struct {
	*state
	rng *rand.Rand
	// accept[ΔE] is e^(−ΔE/T) scaled to 2³². Flips that cost more are not taken.
	accept [32]uint32
	steps  int64
}

// setBeta tabulates the Metropolis rule at β = 1/T.
func (w *walker) setBeta(beta float64) {
	weight, factor := float64(math.MaxUint32), math.Exp(-beta)
	for cost := range w.accept {
		w.accept[cost] = uint32(weight)
		weight *= factor
	}
}

func (w *walker) consider(i int32) {
	w.steps++
	if cost := w.cost(i); cost <= 0 || cost < len(w.accept) && w.rng.Uint32() < w.accept[cost] {
		w.flip(i)
	}
}

func (w *walker) focusedSweep() {
	for n := len(w.entry); n > 0 && len(w.broken) > 0; n-- {
		i := w.broken[w.rng.IntN(len(w.broken))]
		neighbours := w.g.Neighbors(int(i))
		if k := w.rng.IntN(len(neighbours) + 1); k < len(neighbours) {
			i = neighbours[k]
		}
		w.consider(i)
	}
}

func (w *walker) plainSweep() {
	for i := int32(0); int(i) < len(w.entry) && len(w.broken) > 0; i++ {
		w.consider(i)
	}
}
