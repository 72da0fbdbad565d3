package rsb

import (
	"fmt"
	"math"
	"slices"

	"github.com/fixedpoints/fixedpoints/fpca/rs"
)

// Static describes the largest clusters that exist, where Σ passes through zero.
type Static struct {
	M       Estimate `json:"m"`
	Phi     Estimate `json:"phi"` // φ_s = Ψ/m there, which is the least Ψ/m.
	Density Estimate `json:"density"`

	// PhiFit is the paper's estimate: the zero of a + b·2^φ + c·3^φ, fitted to
	// Σ(φ_int). It is nil if there are too few points or the fit has no zero.
	PhiFit *Estimate `json:"phi_fit"`

	// Fit holds a, b and c, or is nil if PhiFit is.
	Fit *[3]float64 `json:"fit,omitempty"`
}

// StaticOf returns the largest clusters that exist, given points that Curve gave for the
// model's dominant fixed point. If they are not at a zero of Σ, the note says why.
func StaticOf(model *rs.Model, point rs.FixedPoint, points []Point) (static *Static, note string) {
	for _, p := range points {
		switch {
		case !p.Converged():
		case p.M == 1 && !p.Clustered:
			return nil, "typical solutions are not clustered, so φ_RS holds"
		case p.M >= 1 && p.Sigma.Sign() > 0: // Σ does not rise with m.
			return nil, "Σ is positive at m = 1, so φ_RS holds: φ_s = φ_RS"
		}
	}
	if static = FindStatic(points, point.Phi); static == nil {
		if note = whyNoZero(points); !NoClusters(points) {
			return nil, "φ_s is unknown: " + note
		}
		note = "Σ is negative at every m, so no cluster exists"
	}
	empty, full := model.Rule().Homogeneous()
	for state, exists := range []bool{empty, full} {
		if phi := model.Mu()*float64(state) + 0; exists && (static == nil || phi > static.Phi.Value) {
			static = &Static{Phi: Estimate{Value: phi}, Density: Estimate{Value: float64(state)}}
			note = "φ_s is that of a homogeneous solution, which outweighs every cluster that exists"
		}
	}
	return static, note
}

// NoClusters reports whether the points show Σ to be negative at every m. They do if
// it is so at m = 0, where it counts all clusters, and no other point is above zero.
func NoClusters(points []Point) bool {
	return slices.ContainsFunc(points, func(p Point) bool { return p.M == 0 && p.Converged() && p.Sigma.Sign() < 0 }) &&
		!slices.ContainsFunc(points, func(p Point) bool { return p.Converged() && p.Sigma.Sign() > 0 })
}

func whyNoZero(points []Point) string {
	for _, p := range points {
		if p.M <= 1 && !p.Converged() && !p.Unphysical {
			return fmt.Sprintf("at m = %.3g, %s", p.M, p.Doubt)
		}
	}
	switch usable := clusteredUpToOne(points); {
	case len(usable) == 0:
		return "it needs clusters at values of m up to 1"
	case usable[0].Sigma.Sign() > 0:
		return fmt.Sprintf("Σ is still positive at m = %.3g, so add values of m up to 1", usable[0].M)
	case len(usable) == 1:
		return "it needs values of m on both sides of the zero of Σ"
	}
	return "Σ does not pass through zero at these m"
}

// clusteredUpToOne returns the converged points with m ≤ 1, down to the end of their clusters.
func clusteredUpToOne(points []Point) []Point {
	points = slices.DeleteFunc(slices.Clone(points), func(p Point) bool { return p.M > 1 || !p.Converged() })
	if end := slices.IndexFunc(points, func(p Point) bool { return !p.Clustered }); end >= 0 {
		points = points[:end]
	}
	return points
}

// FindStatic returns the zero of Σ on a curve that Curve gave, or nil if it has
// none between converged points with m ≤ 1. phiRS is the exact Ψ(1).
//
// Ψ/m is least at the zero, so an error in its place hardly matters. And Ψ is known
// twice over, directly and as Ψ(1) − ∫ φ_int dm; the two are weighted by their errors.
func FindStatic(points []Point, phiRS float64) *Static {
	points = clusteredUpToOne(points)
	// Without hard fields Ψ(0) is 0, and Ψ/m there is noise over zero.
	if n := len(points); n > 0 && points[n-1].M == 0 && points[n-1].Sigma.Sign() <= 0 {
		points = points[:n-1]
	}
	zero := slices.IndexFunc(points, func(p Point) bool { return p.Sigma.signAt(significance/2) >= 0 })
	if zero < 0 || len(points) < 2 || points[0].Sigma.Sign() > 0 {
		return nil
	}
	gains := integrationGains(points)
	estimates := propagateErrors(points, func(readings []Reading, slips []float64) []float64 {
		return append(leastRatio(points, integrate(points, readings, slips, gains, phiRS)), fitZero(points, readings, zero)...)
	})
	for i := range 3 {
		estimates[i].Err = math.Hypot(estimates[i].Err, estimates[3+i].Value)
	}
	s := &Static{M: estimates[0], Phi: estimates[1], Density: estimates[2]}
	if fit := estimates[6]; !math.IsNaN(fit.Value + fit.Err) {
		s.PhiFit, s.Fit = &fit, &[3]float64{estimates[7].Value, estimates[8].Value, estimates[9].Value}
	}
	return s
}
