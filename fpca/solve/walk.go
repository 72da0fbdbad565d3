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
	sweep     func(sweeper)
	hot, cold float64
}

var (
	focused  = walk{sweeper.focusedSweep, 2.5, 5.5}
	annealed = walk{sweeper.plainSweep, 2, 9}
)

// A sweeper is a walker, or a stateWalker.
type sweeper interface {
	focusedSweep()
	plainSweep()
	setBeta(beta float64)
	states() []uint8
	violations() int
	stepsTaken() int64
}

func (k walk) run(ctx context.Context, g *graph.Graph, p rule.Problem, s Settings) (_ *Result, err error) {
	rng := seed.Rand(s.Seed, "walk")
	var w sweeper
	if p.Multistate() {
		w, err = newStateWalker(g, p, nil, rng)
	} else {
		two := &walker{metropolis: metropolis{rng: rng}}
		two.state, err = newState(g, p, randomStates(g.Nodes(), rng))
		w = two
	}
	if err != nil {
		return nil, err
	}
	return k.cool(ctx, g, p, w, s)
}

// cool sweeps until no node is violated, and returns the best that it saw.
func (k walk) cool(ctx context.Context, g *graph.Graph, p rule.Problem, w sweeper, s Settings) (*Result, error) {
	best, fewest, done := w.states(), w.violations(), 0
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
			if k.sweep(w); w.violations() < fewest {
				best, fewest = w.states(), w.violations()
			}
			done++
			s.report(done)
		}
	}
	return verified(g, p, best, fewest, w.stepsTaken())
}

// metropolis decides which moves are taken, and counts those that are offered.
type metropolis struct {
	rng *rand.Rand
	// accept[ΔE] is e^(−ΔE/T) scaled to 2³². Flips that cost more are not taken.
	accept [32]uint32
	steps  int64
}

// setBeta tabulates the Metropolis rule at β = 1/T.
func (w *metropolis) setBeta(beta float64) {
	weight, factor := float64(math.MaxUint32), math.Exp(-beta)
	for cost := range w.accept {
		w.accept[cost] = uint32(weight)
		weight *= factor
	}
}

func (w *metropolis) takes(cost int) bool {
	w.steps++
	return cost <= 0 || cost < len(w.accept) && w.rng.Uint32() < w.accept[cost]
}

func (w *metropolis) stepsTaken() int64 { return w.steps }

// near draws one of the violated nodes or of its neighbours.
func (w *metropolis) near(g *graph.Graph, broken []int32) int32 {
	i := broken[w.rng.IntN(len(broken))]
	neighbours := g.Neighbors(int(i))
	if k := w.rng.IntN(len(neighbours) + 1); k < len(neighbours) {
		return neighbours[k]
	}
	return i
}

type walker struct {
	*state
	metropolis
}

func (w *walker) violations() int { return len(w.broken) }

func (w *walker) consider(i int32) {
	if w.takes(w.cost(i)) {
		w.flip(i)
	}
}

func (w *walker) focusedSweep() {
	for n := len(w.entry); n > 0 && len(w.broken) > 0; n-- {
		w.consider(w.near(w.g, w.broken))
	}
}

func (w *walker) plainSweep() {
	for i := int32(0); int(i) < len(w.entry) && len(w.broken) > 0; i++ {
		w.consider(i)
	}
}
