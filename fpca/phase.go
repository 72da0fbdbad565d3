package fpca

import (
	"math"
	"slices"

	"github.com/fixedpoints/fixedpoints/fpca/rs"
	"github.com/fixedpoints/fixedpoints/fpca/rsb"
)

// Solutions says how many solutions a rule has on a large random regular graph,
// by its replica-symmetric entropy. It does not depend on μ.
type Solutions string

// The classes of the paper's Section 3.
const (
	OnlyHomogeneous      Solutions = "only-homogeneous" // All empty or all occupied, and no other.
	Subexponential       Solutions = "subexponential"
	Exponential          Solutions = "exponential"
	NoSolutions          Solutions = "none"                  // Though there are some on a tree.
	LocallyContradictory Solutions = "locally-contradictory" // None even on a tree.
)

// solutionsOf classifies a rule by its fixed points at μ = 0.
func solutionsOf(r Rule, points []rs.FixedPoint) Solutions {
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

// Phase says how the typical solutions of a rule are arranged. It is empty if
// there are only homogeneous ones, or if it was not asked for.
type Phase string

// The phases of the paper's Section 5.
const (
	UNSAT     Phase = "UNSAT"     // There are no solutions.
	RS        Phase = "RS"        // They form one cluster.
	RSStar    Phase = "RS*"       // They seem clustered, but the least noise joins the clusters.
	D1RSB     Phase = "d1RSB"     // They fall into exponentially many clusters.
	S1RSB     Phase = "s1RSB"     // A few clusters hold nearly all, and φ_RS overcounts.
	Undecided Phase = "undecided" // The computation did not settle it.
)

// phaseOf returns the phase of a satisfiable rule, and why if it is undecided.
func phaseOf(point rs.FixedPoint, c rsb.Clusters) (Phase, string) {
	switch {
	case c.Doubt != "":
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
	}
	return RS, ""
}
