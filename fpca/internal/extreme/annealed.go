package extreme

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/combin"

	"github.com/fixedpoints/fixedpoints/fpca/rs"
	"github.com/fixedpoints/fixedpoints/fpca/rule"
)

// countingBound returns the density that no solution exceeds on any regular
// graph, or NaN if there is no solution on any. Unless all nodes agree, as many
// edges lead from empty to occupied nodes as back:
//
//	(1 − ρ) ⟨k⟩_empty = ρ ⟨d − k⟩_occupied.
func countingBound(r rule.Rule) float64 {
	most := [2]int{-1, -1}
	for k := range r.Degree() + 1 {
		for s := range uint8(2) {
			if r.Allows(s, k) {
				most[s] = k
			}
		}
	}
	switch empty, full := r.Homogeneous(); {
	case full:
		return 1
	case most[0] > 0 && most[1] >= 0:
		return float64(most[0]) / float64(most[0]+r.Degree()-most[1])
	case empty:
		return 0
	}
	return math.NaN()
}

// firstMoment is the density beyond which the expected number of solutions is
// exponentially small, and the RS entropy negative.
type firstMoment struct {
	density float64 // NaN if that holds at every density
	mu      float64 // −∂s/∂ρ there; zero if the entropy only touches zero
	message rs.Message
}

// newFirstMoment works at fixed densities, since the entropy may vanish where
// it is not concave, and no μ selects that.
func newFirstMoment(r rule.Rule) (firstMoment, error) {
	m, err := rs.NewModel(r, 0)
	if err != nil {
		return firstMoment{}, err
	}
	// The peaks of the entropy are fixed points at μ = 0, attracting or not.
	peaks, err := m.FixedPoints(rs.DefaultIteration())
	peaks = slices.DeleteFunc(peaks, func(p rs.FixedPoint) bool { return p.Phi < -rs.Tie })
	if err != nil || len(peaks) == 0 {
		return firstMoment{density: math.NaN()}, err
	}
	peak := peaks[0]
	for _, p := range peaks {
		if p.Density > peak.Density {
			peak = p
		}
	}
	if peak.Phi <= rs.Tie {
		return firstMoment{density: peak.Density}, nil
	}
	// No peak further on reaches zero, so the entropy changes sign once.
	sides := [2]side{newSide(r, 0), newSide(r, 1)}
	low, high := peak.Density, countingBound(r)
	for high-low > 1e-12 {
		if s, _ := entropy(sides, (low+high)/2); s > 0 {
			low = (low + high) / 2
		} else {
			high = (low + high) / 2
		}
	}
	const step = 1e-6
	s, message := entropy(sides, low)
	before, _ := entropy(sides, low-step)
	return firstMoment{high, (before - s) / step, message}, nil
}

// A side holds the numbers j of unlike neighbours that one state allows.
type side struct {
	degree        float64
	unlike, lnWay []float64 // j, ascending, and ln C(d, j)
}

func newSide(r rule.Rule, state uint8) side {
	d := r.Degree()
	s := side{degree: float64(d)}
	for j := range d + 1 {
		if state == 0 && r.Allows(0, j) || state == 1 && r.Allows(1, d-j) {
			s.unlike, s.lnWay = append(s.unlike, float64(j)), append(s.lnWay, combin.LogGeneralizedBinomial(s.degree, float64(j)))
		}
	}
	return s
}

// entropy returns the logarithm of the number of ways, for each node, to have
// x unlike neighbours on average: the least ln Σ C(d, j) e^(t(j−x)), and that t.
func (s side) entropy(x float64) (entropy, t float64) {
	terms := make([]float64, len(s.unlike))
	low, high := -100.0, 100.0
	for range 100 {
		floats.AddScaledTo(terms, s.lnWay, t, s.unlike)
		top := floats.Max(terms)
		var sum, first, second float64
		for k, j := range s.unlike {
			w := math.Exp(terms[k] - top)
			sum, first, second = sum+w, first+w*(j-x), second+w*(j-x)*(j-x)
		}
		entropy, first, second = top+math.Log(sum)-t*x, first/sum, second/sum
		if math.Abs(first) < 1e-11 {
			break
		}
		if first > 0 {
			high = t
		} else {
			low = t
		}
		if t -= first / (second - first*first); !(low < t && t < high) {
			t = (low + high) / 2
		}
	}
	return entropy, t
}

// entropy returns the annealed entropy at the density ρ, and the RS message that
// has it. With e the edges between unlike nodes, for each node, it is the largest
//
//	H(ρ) + (1−ρ) g₀(e/(1−ρ)) + ρ g₁(e/ρ) − (d/2) H(edge frequencies),
//
// where g is [side.entropy].
func entropy(sides [2]side, rho float64) (float64, rs.Message) {
	shares, d := [2]float64{1 - rho, rho}, sides[0].degree
	low, high := 0.0, math.Inf(1)
	for k, s := range sides {
		low, high = max(low, shares[k]*s.unlike[0]), min(high, shares[k]*s.unlike[len(s.unlike)-1])
	}
	var psi rs.Message
	at := func(e float64) float64 {
		sum := -d * plogp(e/d)
		for k, s := range sides {
			g, t := s.entropy(e / shares[k])
			alike := max(0, shares[k]-e/d)
			sum += plogp(shares[k]) + shares[k]*g - d/2*plogp(alike)
			psi[k][k], psi[1-k][k] = math.Sqrt(alike), math.Sqrt(alike)*math.Exp(t)
		}
		for k, s := range sides {
			if len(s.unlike) == 1 { // Its t is arbitrary.
				psi[1-k][k] = e / d / psi[k][1-k]
			}
		}
		return sum
	}
	best := at(highest(at, low, high))
	return best, psi
}

// plogp returns −p ln p.
func plogp(p float64) float64 {
	if p == 0 {
		return 0
	}
	return -p * math.Log(p)
}

// highest returns where f is largest. It follows every peak of a grid, which is
// finer at both ends: a narrow peak there has nearly all nodes of a state alike.
func highest(f func(float64) float64, low, high float64) float64 {
	const points = 24
	if high-low < 1e-12 {
		return low
	}
	width := (high - low) / points
	grid := []float64{low}
	for _, k := range []float64{1e-9, 1e-5, 1e-3, 0.03} {
		grid = append(grid, low+k*width, high-k*width)
	}
	for k := range points {
		grid = append(grid, low+(float64(k)+0.5)*width)
	}
	grid = append(grid, high)
	slices.Sort(grid)
	heights := slices.Repeat([]float64{math.Inf(-1)}, len(grid))
	for k := 1; k < len(grid)-1; k++ {
		heights[k] = f(grid[k])
	}
	best, top := low, math.Inf(-1)
	for k := 1; k < len(grid)-1; k++ {
		if heights[k] > heights[k-1] && heights[k] >= heights[k+1] {
			if x, height := climb(f, grid[k-1], grid[k], grid[k+1], max(1e-6*(grid[k+1]-grid[k-1]), 1e-13)); height > top {
				best, top = x, height
			}
		}
	}
	return best
}

// climb returns the peak of f beside x, and its height, by golden sections.
func climb(f func(float64) float64, low, x, high, tolerance float64) (peak, top float64) {
	const golden = 0.3819660112501051
	for top = f(x); high-low > tolerance; {
		near, far := &low, &high
		if x-low > high-x {
			near, far = far, near
		}
		trial := x + golden*(*far-x)
		if height := f(trial); height > top {
			*near, x, top = x, trial, height
		} else {
			*far = trial
		}
	}
	return x, top
}
