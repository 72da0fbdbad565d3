package fpca

import (
	"math"

	"github.com/fixedpoints/fixedpoints/fpca/graph"
	"github.com/fixedpoints/fixedpoints/fpca/rs"
	"github.com/fixedpoints/fixedpoints/fpca/rule"
)

// This file asks package rs for the numbers that results are set beside.

func fixedPoints(r Rule, mu float64, it rs.Iteration) (*rs.Model, []rs.FixedPoint, error) {
	model, err := rs.NewAnyModel(r, mu)
	if err != nil {
		return nil, nil, err
	}
	points, err := model.FixedPoints(it)
	return model, points, err
}

// dominantPoint returns the replica-symmetric fixed point with the largest φ,
// or nil if the rule is locally contradictory.
func dominantPoint(r Rule, mu float64) (*rs.FixedPoint, error) {
	_, points, err := fixedPoints(r, mu, rs.DefaultIteration())
	if err != nil || len(points) == 0 {
		return nil, err
	}
	return &points[0], nil
}

// regularRSEntropy is rsFreeEntropy at μ = 0 for the degree of g, or nil if g is not regular.
func regularRSEntropy(g *graph.Graph, p rule.Problem) (*float64, error) {
	degree, regular := g.Regular()
	if !regular {
		return nil, nil
	}
	return rsFreeEntropy(p, degree, 0)
}

// rsFreeEntropy returns φ_RS, or nil if it is −∞ or the degree has none.
func rsFreeEntropy(p rule.Problem, degree int, mu float64) (*float64, error) {
	r, ok := p.ForDegree(degree)
	if !ok || degree < 2 || degree > rule.MaxDegree {
		return nil, nil
	}
	model, err := rs.NewAnyModel(r, mu)
	if err != nil {
		return nil, err
	}
	if phi := model.Annealed(); !math.IsInf(phi, -1) && !math.IsNaN(phi) {
		return &phi, nil
	}
	return nil, nil
}
