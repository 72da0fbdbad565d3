package fpca

import "github.com/fixedpoints/fixedpoints/fpca/internal/phase"

// Solutions says how many solutions a rule has on a large random regular graph,
// by its replica-symmetric entropy. It does not depend on μ.
type Solutions string

// The classes of the paper's Section 3.
const (
	OnlyHomogeneous      Solutions = phase.OnlyHomogeneous // All empty or all occupied, and no other.
	Subexponential       Solutions = phase.Subexponential
	Exponential          Solutions = phase.Exponential
	NoSolutions          Solutions = phase.NoSolutions          // Though there are some on a tree.
	LocallyContradictory Solutions = phase.LocallyContradictory // None even on a tree.
)

// Phase says how the typical solutions of a rule are arranged. It is empty if
// there are only homogeneous ones, or if it was not asked for.
type Phase string

// The phases of the paper's Section 5.
const (
	UNSAT     Phase = phase.UNSAT     // There are no solutions.
	RS        Phase = phase.RS        // They form one cluster.
	RSStar    Phase = phase.RSStar    // They seem clustered, but the least noise joins the clusters.
	D1RSB     Phase = phase.D1RSB     // They fall into exponentially many clusters.
	S1RSB     Phase = phase.S1RSB     // A few clusters hold nearly all, and φ_RS overcounts.
	Undecided Phase = phase.Undecided // The computation did not settle it.
)
