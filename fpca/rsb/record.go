package rsb

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// dynamics is a reweighted population, for two states or for more.
type dynamics interface {
	generation() bool
	grow(size int)
	size() int
	observe(blocks int) observation
	reading([]observation) Reading
	meanAt(t *tree) []float64
	addTo(histograms [4][]float64)
}

// record is a population with what has been observed of it.
type record struct {
	dynamics
	m, mu        float64
	history      []observation // One for each round at the present size.
	smaller      []observation // The second half of those at the size before.
	yield        float64       // The share of updates that count.
	contradicted bool          // Some step found no update with a weight.
}

func (r *record) grow(size int) {
	r.smaller, r.history = r.late(), nil
	r.dynamics.grow(size)
}

// The second quarter of the history, its second half, and the two together.
func (r *record) early() []observation   { return r.history[len(r.history)/4 : len(r.history)/2] }
func (r *record) late() []observation    { return r.history[len(r.history)/2:] }
func (r *record) settled() []observation { return r.history[len(r.history)/4:] }

// quantity is a number that some observations of a population give.
type quantity func(*record, []observation) float64

func psiOf(r *record, seen []observation) float64     { return r.reading(seen).Psi }
func phiIntOf(r *record, seen []observation) float64  { return r.reading(seen).PhiInt }
func densityOf(r *record, seen []observation) float64 { return r.reading(seen).Density }
func frozenOf(r *record, seen []observation) float64  { return r.reading(seen).Frozen }

// entropyOf returns the internal entropy, φ_int − μρ.
func entropyOf(r *record, seen []observation) float64 {
	return phiIntOf(r, seen) - r.mu*densityOf(r, seen)
}

// mismatchOf returns the density that stars give less that of edges. It is zero at a
// solution, so it shows how far the population has jittered off.
func mismatchOf(_ *record, seen []observation) float64 {
	sum := pooled(seen)
	return sum[sumNOccupied]/sum[sumNWhole] - sum[sumEOccupied]/sum[sumE]
}

// asymmetryOf returns the mean of popkernel.Stars.Asymmetry, which is zero at a solution too.
func asymmetryOf(_ *record, seen []observation) float64 {
	sum := pooled(seen)
	return sum[sumNAsymmetry] / sum[sumNWhole]
}

func varianceOf(_ *record, seen []observation) (variance float64) {
	for i := range seen {
		variance += seen[i].variance / float64(len(seen))
	}
	return variance
}

// died reports whether updates or stars were so often contradictory that they give no number.
func (r *record) died() bool {
	sum := psiOf(r, r.early()) + phiIntOf(r, r.early()) + psiOf(r, r.late()) + phiIntOf(r, r.late())
	return r.contradicted || math.IsNaN(sum) || math.IsInf(sum, 0)
}

// collapsed reports whether the population has shrunk to a single message.
func (r *record) collapsed() bool { return r.history[len(r.history)-1].variance < 1e-8 }

// stuck reports whether that message has come to rest.
func (r *record) stuck() bool {
	n := len(r.history)
	return r.collapsed() && floats.Distance(r.history[n-1].mean, r.history[n-2].mean, 2) < 1e-9
}

// relaxedTo reports whether the population is so close to a fixed point that only
// the linear part of the update is left, and that part contracts.
func (r *record) relaxedTo(t *tree) bool {
	last := r.history[len(r.history)-1]
	distance := floats.Distance(last.mean, r.meanAt(t), 2)
	if t.marginal() {
		return last.variance+distance*distance < marginalOverlap/float64(len(last.mean))
	}
	return last.variance+distance*distance < max(1e-4*(1-t.point.Growth), 1e-12)
}

// swings reports whether the mean message moves more than its size explains. An
// endless population would stand still, and a finite one jitters as 1/√M.
func (r *record) swings(seen []observation) bool {
	variance, values := 0.0, make([]float64, len(seen))
	for a := range seen[0].mean {
		for i := range seen {
			values[i] = seen[i].mean[a]
		}
		variance += stat.Variance(values, nil)
	}
	return math.Sqrt(variance) > 0.02+2/math.Sqrt(r.yield*float64(r.size()))
}
