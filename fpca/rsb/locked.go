package rsb

import (
	"math"
	"slices"

	"github.com/fixedpoints/fixedpoints/fpca/internal/seed"
	"github.com/fixedpoints/fixedpoints/fpca/rs"
)

// locked reports whether every node is frozen, so that a cluster is a single solution.
func (f *freezing) locked() bool { return f != nil && f.nodes.Value > 1-1e-12 }

// lockedPoint returns the solution at m if the clusters of start are locked. Each then
// weighs e^{mμNρ}, so Ψ(m) is φ_RS at mμ, Σ is its entropy, and φ_int = μρ.
func lockedPoint(start *tree, m float64, s CurveSettings) (p Point, ok bool) {
	at := start.point
	r := Reading{Psi: at.Entropy + m*start.mu*at.Density, PhiInt: start.mu*at.Density + 0, Density: at.Density, Frozen: 1}
	if atTiltedMu := math.Abs(r.Psi-at.Phi) < rs.Tie; !atTiltedMu || s.Noise > 0 || !start.exactFreezing().locked() {
		return p, false
	}
	p = exactPoint(m, r)
	p.Sigma.Value, p.Clustered = at.Entropy, true
	if start.multistate == nil {
		members := newPopulation(start, m, 1<<14, s.Damping, 0, seed.Rand(s.Seed, "locked", start.rule, m))
		for range minRounds {
			members.generation()
		}
		p.Histograms = histogramsOf(members.addTo)
	}
	return p, true
}

// exactPoint returns a point without error bars, and with Σ = 0.
func exactPoint(m float64, r Reading) Point {
	return Point{
		M: m, Psi: Estimate{Value: r.Psi}, PhiInt: Estimate{Value: r.PhiInt}, Density: Estimate{Value: r.Density}, Frozen: Estimate{Value: r.Frozen},
		Precise: true, Replicas: slices.Repeat([]Reading{r}, populations),
	}
}
