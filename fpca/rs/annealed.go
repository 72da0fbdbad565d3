package rs

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/optimize"
)

// Annealed returns the annealed free entropy lim (1/N) ln E[Z] of eq. (5), or −∞ if
// the rule is locally contradictory. It uses no messages, yet equals the largest φ of any
// fixed point (Section 2). It is the maximum, over frequencies p(s,k) of allowed node types
// with as many 0→1 as 1→0 edge ends, of
//
//	H(p) + Σ p ln C(d,k) + μρ − (d/2) H(edge frequencies).
//
// For a multistate rule it is NaN if the node types are too many to list.
func (m *Model) Annealed() float64 {
	if m.multistate != nil {
		return m.multistate.annealed()
	}
	best := math.Inf(-1)
	allEmpty, allOccupied := m.rule.Homogeneous()
	if allEmpty {
		best = 0
	}
	if allOccupied {
		best = max(best, m.mu)
	}
	if allEmpty && allOccupied && m.rule.Degree() == 1 { // Only separate edges gain by mixing the two.
		best = math.Log1p(math.Exp(2*m.mu)) / 2
	}
	empty, occupied := m.side(0), m.side(1)
	if !empty.mixes() || !occupied.mixes() {
		return best
	}
	loss := func(t []float64) float64 { return -m.mixture(empty.entropy(t[0]), occupied.entropy(t[1])) }
	for _, peak := range m.peaks(empty, occupied) {
		best = max(best, peak.height)
		result, err := optimize.Minimize(optimize.Problem{Func: loss}, peak.tilts,
			&optimize.Settings{FuncEvaluations: 2000, Converger: &optimize.FunctionConverge{Absolute: 1e-14, Iterations: 40}},
			&optimize.NelderMead{SimplexSize: 0.05})
		if err == nil {
			best = max(best, -result.F)
		}
	}
	return best
}

// sideEntropy is one side's part of the annealed free entropy.
type sideEntropy struct {
	unlike  float64 // E[j]
	entropy float64 // H(p) + Σ p ln C(d,j) − (d/2) h(E[j]/d), with h the binary entropy
}

func (s side) entropy(t float64) sideEntropy {
	t = max(-maxTilt, min(t, maxTilt))
	p, d := s.at(t), float64(s.degree)
	unlike := math.Exp(p.lnUnlike)
	return sideEntropy{unlike, p.lnSum - t*unlike - d/2*binaryEntropy(unlike/d)}
}

// mixture returns the free entropy of two sides. Their edge ends match if
// (1−ρ) E₀[j] = ρ E₁[j], which sets ρ.
func (m *Model) mixture(empty, occupied sideEntropy) float64 {
	if empty.unlike+occupied.unlike == 0 { // Homogeneous, and counted as such.
		return math.Inf(-1)
	}
	rho := empty.unlike / (empty.unlike + occupied.unlike)
	return (1-float64(m.rule.Degree())/2)*binaryEntropy(rho) + (1-rho)*empty.entropy + rho*(occupied.entropy+m.mu)
}

type peak struct {
	height float64
	tilts  []float64
}

// peaks returns the highest points of the grid of tilts, one for each band of density.
func (m *Model) peaks(empty, occupied side) []peak {
	const bands, kept = 16, 4
	peaks := slices.Repeat([]peak{{height: math.Inf(-1)}}, bands+1)
	ys := occupied.tilts()
	entropies := make([]sideEntropy, len(ys))
	for j, y := range ys {
		entropies[j] = occupied.entropy(y)
	}
	for _, x := range empty.tilts() {
		first := empty.entropy(x)
		for j, second := range entropies {
			height := m.mixture(first, second)
			if math.IsInf(height, -1) {
				continue
			}
			if band := &peaks[int(bands*first.unlike/(first.unlike+second.unlike))]; height > band.height+1e-14 {
				*band = peak{height, []float64{x, ys[j]}}
			}
		}
	}
	peaks = slices.DeleteFunc(peaks, func(p peak) bool { return p.tilts == nil })
	slices.SortStableFunc(peaks, func(a, b peak) int { return cmp.Compare(b.height, a.height) })
	return peaks[:min(kept, len(peaks))]
}

func binaryEntropy(p float64) float64 {
	if p <= 0 || p >= 1 {
		return 0
	}
	return -p*math.Log(p) - (1-p)*math.Log1p(-p)
}
