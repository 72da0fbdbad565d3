package rsb

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/fixedpoints/fixedpoints/fpca/rs"
)

// bins is prime, so that common values such as ½ and ⅓ lie inside a bin.
const bins = 41

// Point is the 1RSB solution at one Parisi parameter.
type Point struct {
	M       float64  `json:"m"`
	Psi     Estimate `json:"psi"`     // The replicated free entropy Ψ.
	PhiInt  Estimate `json:"phi_int"` // φ_int = ∂Ψ/∂m
	Sigma   Estimate `json:"sigma"`   // Σ = Ψ − m φ_int
	Density Estimate `json:"density"`
	Frozen  Estimate `json:"frozen"` // The share of frozen nodes.

	// Clustered is false if the population shrank to one replica-symmetric message.
	Clustered bool `json:"clustered"`

	// Unphysical is true if the point breaks the convexity of Ψ(m), so that it solves
	// the equation but counts no clusters. Only a curve can show that. Doubt is then set too.
	Unphysical bool `json:"unphysical,omitempty"`

	// Doubt is the reason why the point did not converge. Unless it is empty, the numbers are no answer.
	Doubt       string `json:"doubt,omitempty"`
	Precise     bool   `json:"precise"` // The error of Σ is as small as was asked.
	Generations int    `json:"generations"`
	Population  int    `json:"population"` // The M that gave the numbers.

	// Histograms[2s_i+s_j] holds the share of members with ψ(s_i,s_j) in each of
	// the equal bins that divide [0, 1]. They are empty for a multistate rule.
	Histograms [4][]float64 `json:"histograms"`

	// Replicas holds what each independent population gave. They are no replicas in the
	// sense of spin glasses.
	Replicas []Reading `json:"replicas"`
}

// Converged reports whether the numbers are an answer.
func (p Point) Converged() bool { return p.Doubt == "" }

// Reading is one population's average over time.
type Reading struct {
	Psi     float64 `json:"psi"`
	PhiInt  float64 `json:"phi_int"`
	Density float64 `json:"density"`
	Frozen  float64 `json:"frozen"`
}

// solveAt returns the solution that hard fields give at one m.
func solveAt(ctx context.Context, model *rs.Model, point rs.FixedPoint, m float64, s CurveSettings, enough func(Point) bool) (Point, error) {
	if point.Homogeneous {
		return symmetricPoint(point, m), nil
	}
	start, err := startFor(model, point, m)
	if err != nil {
		return Point{}, err
	}
	if p, ok := lockedPoint(start, m, s); ok {
		return p, nil
	}
	return sampleAt(ctx, start, newTree(model, point), m, s, enough)
}

// sampleAt runs the populations. Small ones do the long descent, and larger ones measure
// until that is enough. If they are too small for it, everything starts again with larger ones.
func sampleAt(ctx context.Context, start, dominant *tree, m float64, s CurveSettings, enough func(Point) bool) (Point, error) {
	const attempts = 3
	yield := tuneGauge(start, m, s)
	sizes := ladder(s, yield)
	for s.Population == 0 && len(sizes) > 2 && populations*sizes[len(sizes)-1] > start.affordable(s.mostMembers()) {
		sizes = sizes[:len(sizes)-1]
	}
	if err := start.checkMemory(populations*sizes[len(sizes)-1], ensembleBytes); err != nil {
		return Point{}, err
	}
	for attempt, other := 1, false; ; attempt, sizes = attempt+1, sizes[1:] {
		e := newEnsemble(start, dominant, m, yield, sizes[0], s, other)
		p, err := e.solve(ctx, sizes[1:], enough)
		if err != nil {
			return p, err
		}
		if p.Converged() && (m == 1 || !p.Clustered || !e.split()) {
			return p, nil
		}
		if attempt == attempts || len(sizes) == 2 {
			if p.Doubt == strayed && dominant.point.Stable && m != 1 { // No clusters were found, so that point holds.
				return symmetricPoint(dominant.point, m), nil
			}
			if p.Doubt == oscillates && start.multistate != nil {
				p.Doubt = oscillatesUncorrected
			}
			return p, nil
		}
		if !p.Converged() { // Try with the correction if it was off, and without if it was on.
			other = !other
		}
	}
}

// symmetricPoint returns the solution whose messages all equal the fixed point.
func symmetricPoint(point rs.FixedPoint, m float64) Point {
	r := Reading{Psi: m * point.Phi, PhiInt: point.Phi, Density: point.Density}
	if point.Homogeneous {
		r.Frozen = 1
	}
	p := exactPoint(m, r)
	if point.Multistate != nil {
		return p
	}
	p.Histograms = histogramsOf(func(h [4][]float64) {
		addMessage(h, message(slices.Concat(point.Message[0][:], point.Message[1][:])), 1)
	})
	return p
}

// histogramsOf returns what fill adds to empty histograms, as shares.
func histogramsOf(fill func([4][]float64)) (histograms [4][]float64) {
	for a := range histograms {
		histograms[a] = make([]float64, bins)
	}
	fill(histograms)
	for _, h := range histograms {
		floats.Scale(1/floats.Sum(h), h)
	}
	return histograms
}
