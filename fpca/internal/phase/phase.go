// Package phase names the class and the phase of a rule, from its cavity solutions.
package phase

import (
	"math"
	"slices"

	"github.com/fixedpoints/fixedpoints/fpca/rs"
	"github.com/fixedpoints/fixedpoints/fpca/rsb"
	"github.com/fixedpoints/fixedpoints/fpca/rule"
)

// The classes of the paper's Section 3.
const (
	OnlyHomogeneous      = "only-homogeneous"
	Subexponential       = "subexponential"
	Exponential          = "exponential"
	NoSolutions          = "none"
	LocallyContradictory = "locally-contradictory"
)

// Solutions classifies a rule by its fixed points at μ = 0.
func Solutions(r rule.Rule, points []rs.FixedPoint) string {
	mixed := math.Inf(-1)
	if i := slices.IndexFunc(points, func(p rs.FixedPoint) bool { return !p.Homogeneous }); i >= 0 {
		mixed = points[i].Phi
	}
	switch empty, full := r.Homogeneous(); {
	case mixed > rs.Tie:
		return Exponential
	case mixed > -rs.Tie:
		return Subexponential
	case empty || full:
		return OnlyHomogeneous
	case len(points) > 0:
		return NoSolutions
	}
	return LocallyContradictory
}

// The phases of the paper's Section 5.
const (
	UNSAT     = "UNSAT"
	RS        = "RS"
	RSStar    = "RS*"
	D1RSB     = "d1RSB"
	S1RSB     = "s1RSB"
	Undecided = "undecided"
)

// Of returns the phase of a satisfiable rule, and why if it is undecided.
func Of(point rs.FixedPoint, c rsb.Clusters) (phase, reason string) {
	switch {
	case !c.Converged():
		return Undecided, c.Doubt
	case c.Found && c.SmallNoise.Outcome != rsb.Relaxes:
		if !point.Stable && c.Sigma.Sign() <= 0 && c.Sigma.Err > 0 || c.Sigma.Sign() < 0 {
			return S1RSB, ""
		}
		return D1RSB, ""
	case point.Entropy < -rs.Tie:
		return Undecided, "the replica-symmetric entropy is negative, yet no clusters were found"
	case c.Found:
		return RSStar, ""
	case !point.Stable && point.Multistate != nil:
		return RS, "the fixed point is marginal, with (d−1)λ² = 1, and hard fields relax to it slowly"
	}
	return RS, ""
}
