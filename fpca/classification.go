package fpca

import (
	"math"
	"slices"

	"github.com/fixedpoints/fixedpoints/fpca/rs"
	"github.com/fixedpoints/fixedpoints/fpca/rsb"
)

// Classification is the result of Classify.
type Classification struct {
	Settings ClassifySettings `json:"settings"`
	Rows     []ClassRow       `json:"rows"` // In the order asked for.
}

// ClassRow describes the solutions of one rule.
type ClassRow struct {
	Rule      Rule      `json:"rule"`
	Solutions Solutions `json:"solutions"`
	Phase     Phase     `json:"phase"`
	Note      string    `json:"note,omitempty"` // Why the phase is undecided, or a number missing.

	// FixedPoints holds the replica-symmetric fixed points, the dominant one first.
	FixedPoints []rs.FixedPoint `json:"fixed_points"`
	// Clusters is the 1RSB solution at m = 1 around the dominant one, or nil if it was not computed.
	Clusters *rsb.Clusters `json:"clusters"`
	// Static holds φ_s in the s1RSB phase, and is otherwise nil.
	Static *rsb.Static `json:"static"`
}

// PhiRS returns the replica-symmetric free entropy, which is −∞ for a locally contradictory rule.
func (r ClassRow) PhiRS() float64 {
	if len(r.FixedPoints) == 0 {
		return math.Inf(-1)
	}
	return r.FixedPoints[0].Phi
}

// Clustered reports whether hard fields converged to a solution that is not
// replica symmetric, so that Clusters has φ_int and Σ.
func (r ClassRow) Clustered() bool {
	return r.Clusters != nil && r.Clusters.Found && r.Clusters.Doubt == ""
}

// Rigid reports whether typical solutions lie in clusters with frozen nodes
// that withstand noise.
func (r ClassRow) Rigid() bool {
	return (r.Phase == D1RSB || r.Phase == S1RSB) && r.Clustered() &&
		r.Clusters.FrozenNodes.Value > 0 && r.Clusters.TypeII.Outcome == rsb.Returns
}

// HasHomogeneous reports whether all empty or all occupied is a solution.
func (r ClassRow) HasHomogeneous() bool {
	empty, full := r.Rule.Homogeneous()
	return empty || full
}

// Where returns the rows that pass the test, as a result of their own.
func (c *Classification) Where(test func(ClassRow) bool) *Classification {
	rows := slices.DeleteFunc(slices.Clone(c.Rows), func(r ClassRow) bool { return !test(r) })
	return &Classification{Settings: c.Settings, Rows: rows}
}

// Rules returns the rule of each row.
func (c *Classification) Rules() []Rule {
	rules := make([]Rule, len(c.Rows))
	for i, r := range c.Rows {
		rules[i] = r.Rule
	}
	return rules
}

// Show displays the table and the plot.
func (c *Classification) Show() {
	c.Table().Show()
	c.Plot().Show()
}

// String returns the table as text.
func (c *Classification) String() string { return c.Table().String() }
