package rs

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Tie is the difference below which two free entropies count as equal.
const Tie = 1e-9

// FixedPoint is a solution of the replica-symmetric cavity equation, eq. (10).
type FixedPoint struct {
	Message Message `json:"message"`
	Phi     float64 `json:"phi"`     // φ = ln Z_n − (d/2) ln Z_e, eq. (12)
	Density float64 `json:"density"` // ρ = ∂φ/∂μ, the share of occupied nodes (Appendix B)
	Entropy float64 `json:"entropy"` // s = φ − μρ

	// Growth is (d−1)|λ|², the factor by which the variance of a small random
	// perturbation of the messages grows in one step. Section 2 tests the same
	// thing with a noisy population.
	Growth float64 `json:"growth"`
	Stable bool    `json:"stable"` // Growth < 1: BP converges on one large graph.

	Homogeneous bool `json:"homogeneous"` // All nodes are in the same state.
	Reached     bool `json:"reached"`     // The damped iteration finds it from some start.

	// Multistate takes the place of Message for a multistate rule, and is otherwise nil.
	Multistate *MultistatePoint `json:"multistate,omitempty"`
}

// FixedPoints returns the model's fixed points by descending φ, with a
// homogeneous one after those that it ties with. There are none if the rule is
// locally contradictory.
//
// It takes the union of what the equation's two plane curves give and what the
// iteration finds. For a multistate rule, the maxima of the annealed free entropy
// take the place of the curves, and of several points that differ by a permutation
// of the states only one is listed.
func (m *Model) FixedPoints(it Iteration) ([]FixedPoint, error) {
	if err := it.Check(); err != nil {
		return nil, err
	}
	if m.multistate != nil {
		return ranked(m.multistate.fixedPoints(it)), nil
	}
	var points []FixedPoint
	for _, psi := range m.candidates() {
		points = m.include(points, psi, 1e-4, false)
	}
	for _, start := range starts() {
		if psi, converged := m.Iterate(start, it); converged {
			// Near a marginal point a short step still leaves a long way to go.
			points = m.include(points, psi, 1e-3, true)
		}
	}
	return ranked(points), nil
}

// ranked sorts the points as FixedPoints returns them.
func ranked(points []FixedPoint) []FixedPoint {
	rank := func(p FixedPoint) float64 {
		if p.Homogeneous {
			return p.Phi - Tie
		}
		return p.Phi
	}
	slices.SortStableFunc(points, func(a, b FixedPoint) int { return cmp.Compare(rank(b), rank(a)) })
	return points
}

// include adds psi if it is a fixed point, and none within radius is known.
func (m *Model) include(points []FixedPoint, psi Message, radius float64, reached bool) []FixedPoint {
	if i := slices.IndexFunc(points, func(p FixedPoint) bool { return p.Message.distance(psi) < radius }); i >= 0 {
		points[i].Reached = points[i].Reached || reached
		return points
	}
	types, lnZ := m.NodeTypes(psi)
	if !m.fixes(psi) || math.IsInf(lnZ, 0) {
		return points
	}
	d := float64(m.rule.Degree())
	empty, occupied := floats.Sum(types[0]), floats.Sum(types[1])
	p := FixedPoint{
		Message:     psi,
		Phi:         lnZ - d/2*math.Log(psi.edgeNorm()),
		Density:     occupied / (empty + occupied),
		Growth:      growth(types),
		Homogeneous: empty == 0 || occupied == 0,
		Reached:     reached,
	}
	if p.Homogeneous {
		p.Phi = m.mu*p.Density + 0 // Exactly, and never −0.
	}
	p.Entropy = p.Phi - m.mu*p.Density
	p.Stable = p.Growth < 1-Tie
	return append(points, p)
}

// fixes reports whether the update keeps each component to a relative 10⁻⁸. An
// absolute test would pass a nearly contradictory message, whose φ is 0/0.
func (m *Model) fixes(psi Message) bool {
	next, ok := m.Update(psi)
	for a := range 4 {
		ok = ok && math.Abs(next[a/2][a%2]-psi[a/2][a%2]) <= 1e-8*psi[a/2][a%2]
	}
	return ok
}
