package exact

import (
	"context"
	"math"
	"math/rand/v2"
)

const (
	moveCost    = 300  // one annealing move takes about as long as this many multiply-adds
	maxMoves    = 4e6  // a second or two
	hopeless    = 1e19 // the cost of a pass that no further round will rescue
	firstSweeps = 16
	hotBeta     = 2.0
	coldBeta    = 12.0
)

// improve lowers the cost of the tree by rounds of simulated annealing, each
// twice as long as the last. It stops when another round would take longer
// than the given number of passes over the best tree so far. Effort is counted
// in moves, not in seconds, so that a graph has one plan on every machine.
func (t *tree) improve(ctx context.Context, passes float64) error {
	rng := rand.New(rand.NewPCG(1, 1))
	joins := t.parts[len(t.leaves):]
	var best [][2]int32
	bestCost := math.Inf(1)
	keepIfBest := func() {
		if cost := t.cost(); best == nil || cost < bestCost {
			best, bestCost = t.shape(), cost
		}
	}
	keepIfBest()
	var trial [2]part
	spent := 0.0
	for sweeps := firstSweeps; len(joins) > 1; sweeps *= 2 {
		moves := float64(sweeps * len(joins))
		spent += moves
		if spent > maxMoves || spent*moveCost > passes*bestCost || spent > maxMoves/16 && bestCost > hopeless {
			break
		}
		for sweep := range sweeps {
			if err := ctx.Err(); err != nil {
				return err
			}
			beta := hotBeta + (coldBeta-hotBeta)*float64(sweep)/float64(sweeps)
			for i := range joins {
				t.rotate(&joins[i], beta, rng, &trial)
			}
			keepIfBest()
		}
		t.reshape(best)
	}
	return nil
}

// rotate tries to turn top = (x + y) + z into (x + z) + y, which changes no
// other part. It accepts with probability min(1, (old cost / new cost)^β).
func (t *tree) rotate(top *part, beta float64, rng *rand.Rand, trial *[2]part) {
	coins := rng.Uint64()
	side, moved := coins&1, coins>>1&1
	if t.isLeaf(top.halves[side]) {
		if side ^= 1; t.isLeaf(top.halves[side]) {
			return
		}
	}
	inner := &t.parts[top.halves[side]]
	x, y, z := inner.halves[moved^1], inner.halves[moved], top.halves[side^1]
	t.measure(&trial[0], &t.parts[x], &t.parts[z])
	t.measure(&trial[1], &trial[0], &t.parts[y])
	gain := (inner.cost + top.cost) / (trial[0].cost + trial[1].cost)
	if gain >= 1 || rng.ExpFloat64() > -beta*math.Log(gain) {
		trial[0].halves = [2]int32{x, z}
		*inner, trial[0] = trial[0], *inner
		top.halves[side^1], top.cost = y, trial[1].cost
	}
}
