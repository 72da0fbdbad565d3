package rsb

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
	"github.com/fixedpoints/fixedpoints/fpca/internal/seed"
	"github.com/fixedpoints/fixedpoints/fpca/rs"
)

// This file chooses where the populations of one m start, and at what size.

const (
	minPopulation = 1 << 11 // The least M that can be asked for.
	stepYield     = 32      // The least number of updates that should count in a step.

	// Members of one population at the start.
	smallestStart, largestStart = 1 << 9, 1 << 14

	growth = 4 // The factor from one size to the next.
)

// ladder returns the sizes through which each population may grow: two or more.
func ladder(s CurveSettings, yield float64) (sizes []int) {
	least := smallestStart
	for ; float64(least)*(1-s.Damping)*yield < stepYield && least < largestStart; least *= 2 {
	}
	if s.Population == 0 {
		for size := least; len(sizes) < 2 || size*populations <= s.mostMembers(); size *= growth {
			sizes = append(sizes, size)
		}
		return sizes
	}
	for size := s.Population / populations; len(sizes) < 2 || size >= least && len(sizes) < 4; size /= growth {
		sizes = append(sizes, roundUp(size, batch))
	}
	slices.Reverse(sizes)
	return sizes
}

// startFor returns the tree whose hard fields start the populations. A frozen cluster
// weighs e^{mμ} for each occupied node, so it is the leading mixed one at mμ.
func startFor(model *rs.Model, point rs.FixedPoint, m float64) (*tree, error) {
	t := newTree(model, point)
	if model.Mu() == 0 || m == 1 {
		return t, nil
	}
	tilted, err := rs.NewAnyModel(model.Rule(), max(-input.MaxMu, min(m*model.Mu(), input.MaxMu)))
	if err != nil {
		return nil, err
	}
	var it rs.Iteration // For two states, the plane curves alone give all fixed points.
	if t.multistate != nil {
		it = rs.DefaultIteration()
		it.Damping = max(it.Damping, 1-1/float64(t.degree))
	}
	points, err := tilted.FixedPoints(it)
	if i := slices.IndexFunc(points, func(p rs.FixedPoint) bool { return !p.Homogeneous }); i >= 0 {
		t = newTree(tilted, points[i])
		if t.mu = model.Mu(); t.multistate != nil {
			t.plantMultistate(tilted.Mu())
		}
	}
	return t, err
}

// tuneGauge sets the steepness of the tree's gauge, and returns its yield. Hard fields
// are most even at 1/m, and soft ones at 1.
func tuneGauge(t *tree, m float64, s CurveSettings) float64 {
	if t.multistate != nil { // It has one gauge.
		return t.multistate.Yield(m, s.Noise)
	}
	steep := *t
	steep.steepness = 1 / max(m, 0.1)
	yield := yieldOf(t, m, s)
	if better := yieldOf(&steep, m, s); better > 1.5*yield {
		t.steepness, yield = steep.steepness, better
	}
	return yield
}

// yieldOf returns (E w)²/E w² for the weights w = Z^m after a few generations: the share
// of updates that count. Where most sets of messages are contradictory, it is small.
func yieldOf(t *tree, m float64, s CurveSettings) float64 {
	const size, generations = 1 << 12, 3
	p := newPopulation(t, m, size, s.Damping, s.Noise, seed.Rand(0, "yield"))
	for range generations {
		p.generation()
	}
	var sum, squares, n float64
	for ; n < size; n += float64(len(p.fitness)) {
		p.update()
		sum, squares = sum+floats.Sum(p.fitness), squares+floats.Dot(p.fitness, p.fitness)
	}
	return max(sum*sum/(squares+tiny), 1) / n
}
