package rsb

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
)

// Static describes the largest clusters that exist, where Σ passes through zero.
type Static struct {
	M       Estimate `json:"m"`
	Phi     Estimate `json:"phi"` // φ_s = Ψ/m there, which is the least Ψ/m.
	Density Estimate `json:"density"`

	// PhiFit is the paper's estimate: the zero of a + b·2^φ + c·3^φ, fitted to
	// Σ(φ_int). It is nil if there are too few points or the fit has no zero.
	PhiFit *Estimate `json:"phi_fit"`
}

// FindStatic returns the zero of Σ on a curve that Curve gave, or nil if it
// has none between converged points. phiRS is the exact Ψ(1).
//
// Ψ/m is least at the zero, so an error in its place hardly matters. And Ψ is known
// twice over, directly and as Ψ(1) − ∫ φ_int dm; the two are weighted by their errors.
func FindStatic(points []Point, phiRS float64) *Static {
	if end := slices.IndexFunc(points, func(p Point) bool { return p.Doubt != "" || !p.Clustered }); end >= 0 {
		points = points[:end]
	}
	// Without hard fields Ψ(0) is 0, and Ψ/m there is noise over zero.
	if n := len(points); n > 0 && points[n-1].M == 0 && points[n-1].Sigma.Sign() <= 0 {
		points = points[:n-1]
	}
	zero := slices.IndexFunc(points, func(p Point) bool { return p.Sigma.signAt(significance/2) >= 0 })
	if zero < 0 || len(points) < 2 || points[0].Sigma.Sign() > 0 {
		return nil
	}
	gains := integrationGains(points)
	estimates := jackknife(points, func(readings []Reading) []float64 {
		m, phi, density := leastRatio(points, integrate(points, readings, gains, phiRS))
		return []float64{m, phi, density, fitZero(points, readings, zero)}
	})
	s := &Static{M: estimates[0], Phi: estimates[1], Density: estimates[2]}
	if fit := estimates[3]; !math.IsNaN(fit.Value + fit.Err) {
		s.PhiFit = &fit
	}
	return s
}

// jackknife returns f of the mean readings, with the errors that leaving out
// one replica at a time gives.
func jackknife(points []Point, f func([]Reading) []float64) []Estimate {
	n := len(points[0].Replicas)
	without := func(skipped int) []float64 {
		readings := make([]Reading, len(points))
		for i, p := range points {
			kept := slices.Clone(p.Replicas)
			if skipped < n {
				kept = slices.Delete(kept, skipped, skipped+1)
			}
			for _, r := range kept {
				readings[i].Psi += r.Psi / float64(len(kept))
				readings[i].PhiInt += r.PhiInt / float64(len(kept))
				readings[i].Density += r.Density / float64(len(kept))
			}
		}
		return f(readings)
	}
	whole := without(n)
	partial := mat.NewDense(n, len(whole), nil)
	for skipped := range n {
		partial.SetRow(skipped, without(skipped))
	}
	estimates := make([]Estimate, len(whole))
	for j, value := range whole {
		estimates[j] = Estimate{value, math.Sqrt(float64(n-1) * stat.PopVariance(mat.Col(nil, j, partial), nil))}
	}
	return estimates
}

// integrationGains returns, for each point, the weight of the direct Ψ beside
// the one carried down from the point before: a Kalman filter in one variable.
func integrationGains(points []Point) []float64 {
	gains := make([]float64, len(points))
	variance := 0.0
	for i, p := range points {
		direct := p.Psi.Err * p.Psi.Err
		switch {
		case p.M == 1:
			variance = 0
		case i == 0:
			gains[i], variance = 1, direct
		default:
			// The trapezoid's own error, were the change in φ_int all curvature.
			step, bend := points[i-1].M-p.M, (points[i-1].PhiInt.Value-p.PhiInt.Value)/12
			variance += step * step * (p.PhiInt.Err*p.PhiInt.Err + bend*bend)
			gains[i] = variance / (variance + direct + tiny)
			variance *= 1 - gains[i]
		}
	}
	return gains
}

// integrate returns the readings with the combined Ψ.
func integrate(points []Point, readings []Reading, gains []float64, phiRS float64) []Reading {
	combined := slices.Clone(readings)
	for i, p := range points {
		switch {
		case p.M == 1:
			combined[i].Psi = phiRS
		case i > 0:
			carried := combined[i-1].Psi - (points[i-1].M-p.M)*(readings[i-1].PhiInt+readings[i].PhiInt)/2
			combined[i].Psi = carried + gains[i]*(readings[i].Psi-carried)
		}
	}
	return combined
}

// leastRatio returns the place, value and density of the least Ψ/m. Between two
// points Ψ is the cubic that has their values and their slopes φ_int.
func leastRatio(points []Point, readings []Reading) (at, least, density float64) {
	const parts = 1000
	least = math.Inf(1)
	for i := 1; i < len(points); i++ {
		low, high, width := readings[i], readings[i-1], points[i-1].M-points[i].M
		for part := range parts + 1 {
			t := float64(part) / parts
			m, u := points[i].M+t*width, 1-t
			psi := u*u*((1+2*t)*low.Psi+t*width*low.PhiInt) + t*t*((1+2*u)*high.Psi-u*width*high.PhiInt)
			if m > 0 && psi/m < least {
				at, least, density = m, psi/m, u*low.Density+t*high.Density
			}
		}
		if !seeksZero(points[:i+1]) { // From here on Ψ/m rises, or the branch is unphysical.
			break
		}
	}
	return at, least, density
}

// fitZero fits Σ = a + b·2^φ + c·3^φ to the points down to the greatest Σ, and
// returns its zero near the point with index zero, or NaN.
func fitZero(points []Point, readings []Reading, zero int) float64 {
	n := zero + 1
	for i := n; i < len(points); i++ {
		if points[i].Sigma.Value > points[n-1].Sigma.Value {
			n = i + 1
		}
	}
	if n < 4 {
		return math.NaN()
	}
	origin := readings[zero].PhiInt // Shifting φ only rescales b and c.
	basis, sigmas := mat.NewDense(n, 3, nil), mat.NewVecDense(n, nil)
	for i, r := range readings[:n] {
		basis.SetRow(i, []float64{1, math.Pow(2, r.PhiInt-origin), math.Pow(3, r.PhiInt-origin)})
		sigmas.SetVec(i, r.Psi-points[i].M*r.PhiInt)
	}
	var c mat.VecDense
	if c.SolveVec(basis, sigmas) != nil {
		return math.NaN()
	}
	fit := func(phi float64) float64 {
		return c.AtVec(0) + c.AtVec(1)*math.Pow(2, phi-origin) + c.AtVec(2)*math.Pow(3, phi-origin)
	}
	low, high := readings[n-1].PhiInt, readings[0].PhiInt
	if fit(low) <= 0 || fit(high) >= 0 {
		return math.NaN()
	}
	for range 60 {
		if middle := (low + high) / 2; fit(middle) > 0 {
			low = middle
		} else {
			high = middle
		}
	}
	return low
}
