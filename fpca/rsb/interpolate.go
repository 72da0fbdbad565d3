package rsb

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
)

// propagateErrors returns f of the points, with the errors that moving each input by
// its own gives. The inputs are the readings, and the slip of each trapezoid.
func propagateErrors(points []Point, f func(readings []Reading, slips []float64) []float64) []Estimate {
	readings, slips := make([]Reading, len(points)), make([]float64, len(points))
	for i, p := range points {
		readings[i] = Reading{Psi: p.Psi.Value, PhiInt: p.PhiInt.Value, Density: p.Density.Value}
	}
	var estimates []Estimate
	for _, value := range f(readings, slips) {
		estimates = append(estimates, Estimate{Value: value})
	}
	move := func(input *float64, err float64) {
		value := *input
		*input += err
		for j, moved := range f(readings, slips) {
			estimates[j].Err = math.Hypot(estimates[j].Err, moved-estimates[j].Value)
		}
		*input = value
	}
	for i, p := range points {
		move(&readings[i].Psi, p.Psi.Err)
		move(&readings[i].PhiInt, p.PhiInt.Err)
		move(&readings[i].Density, p.Density.Err)
		move(&slips[i], trapezoidError(points, i))
	}
	return estimates
}

// coarseness returns the share by which Ψ″ may change in the step down to point i. It is
// near 1 for a long step, and for one that holds a kink, where the leading branch changes.
func coarseness(points []Point, i int) float64 {
	curvature := func(i int) float64 {
		return math.Abs(points[i-1].PhiInt.Value-points[i].PhiInt.Value) / (points[i-1].M - points[i].M)
	}
	share := 1 - points[i].M/points[i-1].M
	if i > 1 {
		share = max(share, 1-curvature(i-1)/(curvature(i)+tiny))
	}
	return share
}

// trapezoidError returns the likely error of ∫ φ_int dm down to point i: Δm³ Ψ‴/12.
func trapezoidError(points []Point, i int) float64 {
	if i == 0 {
		return 0
	}
	return (points[i-1].M - points[i].M) * math.Abs(points[i-1].PhiInt.Value-points[i].PhiInt.Value) * coarseness(points, i) / 12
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
			carried := math.Hypot((points[i-1].M-p.M)*p.PhiInt.Err, trapezoidError(points, i))
			variance += carried * carried
			gains[i] = variance / (variance + direct + tiny)
			variance *= 1 - gains[i]
		}
	}
	return gains
}

// integrate returns the readings with the combined Ψ.
func integrate(points []Point, readings []Reading, slips, gains []float64, phiRS float64) []Reading {
	combined := slices.Clone(readings)
	for i, p := range points {
		switch {
		case p.M == 1:
			combined[i].Psi = phiRS
		case i > 0:
			carried := combined[i-1].Psi - (points[i-1].M-p.M)*(readings[i-1].PhiInt+readings[i].PhiInt)/2 + slips[i]
			combined[i].Psi = carried + gains[i]*(readings[i].Psi-carried)
		}
	}
	return combined
}

// leastRatio returns the place, value and density of the least Ψ/m, and then what
// interpolating may add to each. Between two points Ψ is the cubic that has their
// values and their slopes φ_int.
func leastRatio(points []Point, readings []Reading) []float64 {
	parts := max(20, 10_000/len(points))
	best := []float64{0, math.Inf(1), 0, 0, 0, 0}
	for i := 1; i < len(points); i++ {
		low, high, width := readings[i], readings[i-1], points[i-1].M-points[i].M
		for part := range parts + 1 {
			t := float64(part) / float64(parts)
			m, u := points[i].M+t*width, 1-t
			psi := u*u*((1+2*t)*low.Psi+t*width*low.PhiInt) + t*t*((1+2*u)*high.Psi-u*width*high.PhiInt)
			if m > 0 && psi/m < best[1] {
				// Were Ψ two straight lines, it would lie lower by reach² Δm Δφ_int / 2.
				reach, share := min(t, u), coarseness(points, i)
				if i == len(points)-1 && part == 0 { // The least may lie a step further.
					reach, share = 0.5, 1
				}
				copy(best, []float64{
					m, psi / m, u*low.Density + t*high.Density,
					share * reach * width, share * reach * reach * width * (high.PhiInt - low.PhiInt) / (2 * m), share * reach * (high.Density - low.Density),
				})
			}
		}
		if !seeksZero(points[:i+1]) { // From here on Ψ/m rises, or the branch is unphysical.
			break
		}
	}
	return best
}

// fitZero fits Σ = a + b·2^φ + c·3^φ to the points down to the greatest Σ, and
// returns its zero near the point with index zero, then a, b and c; or four times NaN.
func fitZero(points []Point, readings []Reading, zero int) []float64 {
	none := slices.Repeat([]float64{math.NaN()}, 4)
	n := zero + 1
	for i := n; i < len(points); i++ {
		if points[i].Sigma.Value > points[n-1].Sigma.Value {
			n = i + 1
		}
	}
	if n < 4 {
		return none
	}
	origin := readings[zero].PhiInt // Shifting φ only rescales b and c.
	basis, sigmas := mat.NewDense(n, 3, nil), mat.NewVecDense(n, nil)
	for i, r := range readings[:n] {
		basis.SetRow(i, []float64{1, math.Pow(2, r.PhiInt-origin), math.Pow(3, r.PhiInt-origin)})
		sigmas.SetVec(i, r.Psi-points[i].M*r.PhiInt)
	}
	var c mat.VecDense
	if c.SolveVec(basis, sigmas) != nil {
		return none
	}
	fit := func(phi float64) float64 {
		return c.AtVec(0) + c.AtVec(1)*math.Pow(2, phi-origin) + c.AtVec(2)*math.Pow(3, phi-origin)
	}
	low, high := readings[n-1].PhiInt, readings[0].PhiInt
	if fit(low) <= 0 || fit(high) >= 0 {
		return none
	}
	for range 60 {
		if middle := (low + high) / 2; fit(middle) > 0 {
			low = middle
		} else {
			high = middle
		}
	}
	return []float64{low, c.AtVec(0), c.AtVec(1) * math.Pow(2, -origin), c.AtVec(2) * math.Pow(3, -origin)}
}
