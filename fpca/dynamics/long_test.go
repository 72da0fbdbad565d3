//go:build long

package dynamics

import (
	"math/rand/v2"
	"testing"
)

func TestEntropyGrowsForRandomRules(t *testing.T) {
	rng, failed := rand.New(rand.NewPCG(7, 8)), 0
	for try := range 12 {
		goals := []goal{{0, 1, Any}, {1, 1, Any}, {1 + try%2, 2 - try%2, Any}}
		failed += checkOrder(t, randomRule(rng, 3+try%3), goals, rng.Float64(), rng.Float64(), rng.Float64())
	}
	if failed > 2 {
		t.Errorf("%d of 108 rows did not converge", failed)
	}
}

func TestMoreEffortFindsNoHigherFixedPoint(t *testing.T) {
	rng := rand.New(rand.NewPCG(9, 10))
	for try := range 12 {
		r, aim := randomRule(rng, 3+try%2), someGoals[try%3]
		usual := basin(r, aim).Rows[0]
		more := must(Attractors(t.Context(), r, BasinSettings{Transient: aim.transient, Period: aim.period, End: aim.end, Effort: 5, MaxCost: 1e7})).Rows[0]
		if !near(entropyOf(usual), entropyOf(more), 1e-6) {
			t.Errorf("%s, %v: got %v, and with more effort %v", r, aim, entropyOf(usual), entropyOf(more))
		}
	}
}

func TestConsensusAtHighDegrees(t *testing.T) {
	for degree, transient := range map[int]int{127: 1, 15: 2, 9: 3} {
		b, fewer := basin(majority(degree), goal{transient, 1, Ones}), basin(majority(degree), goal{transient - 1, 1, Ones})
		if !b.LeastConverged || *b.LeastDensity >= *fewer.LeastDensity || !(entropyOf(b.Rows[0]) > 0.6) {
			t.Errorf("degree %d: got %+v", degree, b)
		}
	}
}

// The uniform message does not balance here. This rule has no cycles of three steps.
func TestFixedPointsOfADivisorAreFound(t *testing.T) {
	three, one := basin("001+", goal{2, 3, Any}).Rows[0], basin("001+", goal{2, 1, Any}).Rows[0]
	if !three.Converged || !near(entropyOf(three), entropyOf(one), 1e-6) {
		t.Errorf("got %+v, and with the period 1 the entropy %v", three, entropyOf(one))
	}
}
