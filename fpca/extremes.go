package fpca

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/fixedpoints/fixedpoints/fpca/internal/extreme"
	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
	"github.com/fixedpoints/fixedpoints/fpca/internal/job"
)

// extremesVersion is raised whenever the same settings come to give another row.
const extremesVersion = 2

// Goal says which end of the solutions' sizes is meant.
type Goal string

// The goals.
const (
	Largest  Goal = "largest"  // The most occupied nodes.
	Smallest Goal = "smallest" // The fewest.
)

// ExtremesSettings holds the parameters of Extremes. The zero value works.
type ExtremesSettings struct {
	Scale  Scale `json:"scale"`
	Degree int   `json:"degree"` // For a named problem; if zero, 3. A rule has its own.

	// Tolerance ends the search for more messages when they move the density by less; if zero, 10⁻⁸.
	Tolerance float64 `json:"tolerance"`
	// MaxTable ends it when the update would list more pairs of a partial sum
	// and a message; if zero, 10⁶ at Quick and 10⁷ at Paper.
	MaxTable int `json:"max_table"`

	NoCache bool `json:"-"`
}

// ExtremeDensities is the result of Extremes.
type ExtremeDensities struct {
	Rule     Rule             `json:"rule"`
	Settings ExtremesSettings `json:"settings"` // With the defaults filled in.
	Rows     []Extreme        `json:"rows"`     // The largest, then the smallest.
}

// Extreme is one end of the densities that solutions have. What does not apply is nil.
type Extreme struct {
	Goal    Goal     `json:"goal"`
	Density *float64 `json:"density"`     // Nil if large random graphs have no solution.
	Err     float64  `json:"density_err"` // How far less clipping of the messages may move it.
	// Level is "exact", "RS" or "1RSB", and empty without a density.
	Level string `json:"level,omitempty"`
	// Bound is set if the solutions may stop short of the density.
	Bound    bool   `json:"bound"`
	StableI  *bool  `json:"stable_i"`  // Surveys converge on one large graph.
	StableII *bool  `json:"stable_ii"` // A changed message dies out within its cluster.
	Note     string `json:"note,omitempty"`

	Y        *float64 `json:"y"`         // m|μ| where the complexity vanishes.
	GrowthI  *float64 `json:"growth_i"`  // Below 1 where type I stability holds.
	GrowthII *float64 `json:"growth_ii"` // Below 1 where type II stability holds.

	RSBound       *float64 `json:"rs_bound"`       // Where the RS entropy vanishes.
	CountingBound *float64 `json:"counting_bound"` // What the rule's counts allow on any regular graph.

	Rounds []ClippingRound `json:"rounds,omitempty"` // The density under ever less clipping.
	Curve  []ExtremePoint  `json:"curve,omitempty"`  // The complexity, up to its zero.
}

// ClippingRound is the 1RSB density with one set of messages.
type ClippingRound struct {
	Messages int     `json:"messages"` // How many the survey holds.
	Depth    int     `json:"depth"`    // The largest finite difference within one of them.
	Density  float64 `json:"density"`
}

// ExtremePoint counts the clusters whose best solutions have one density.
type ExtremePoint struct {
	Y       float64 `json:"y"`
	Density float64 `json:"density"`
	Sigma   float64 `json:"sigma"`
}

var extremesCall = newCall(job.Kind{Name: "extremes", Version: extremesVersion, Label: "Extreme densities", Part: "goal"}, planExtremes, collectExtremes)

// Extremes predicts the largest and the smallest density of a rule's solutions on
// large random regular graphs, by 1RSB at infinite μ and with no sampling. The
// rule may also be a problem's name. It must have two states.
func Extremes(ctx context.Context, r Rule, s ExtremesSettings) (*ExtremeDensities, error) {
	return extremesCall.run(ctx, r, s, s.NoCache)
}

// planExtremes makes each goal a unit.
func planExtremes(r *Rule, s *ExtremesSettings) (units []job.Unit[Extreme], err error) {
	if s.Scale, err = s.Scale.resolve(); err != nil {
		return nil, err
	}
	if *r, err = regularRule(*r, s.Degree); err != nil {
		return nil, err
	}
	s.Degree, s.Tolerance, s.MaxTable = r.Degree(), cmp.Or(s.Tolerance, 1e-8), cmp.Or(s.MaxTable, byScale(s.Scale, 1_000_000, 10_000_000))
	if err := cmp.Or(input.Range("the tolerance", s.Tolerance, 1e-12, 1e-3), input.Count("the size of the table", s.MaxTable, 1000, 1_000_000_000)); err != nil {
		return nil, err
	}
	for _, goal := range []Goal{Largest, Smallest} {
		rule, settings := *r, extreme.Settings{Tolerance: s.Tolerance, MaxTable: s.MaxTable}
		units = append(units, job.Unit[Extreme]{
			Inputs: []any{rule, goal, s.Tolerance, s.MaxTable}, Bytes: extreme.Bytes(s.MaxTable),
			Compute: func(ctx context.Context, t *job.Task) (Extreme, error) {
				settings.Progress = t.Progress
				return findExtreme(ctx, rule, goal, settings)
			},
		})
	}
	return units, nil
}

func findExtreme(ctx context.Context, r Rule, goal Goal, s extreme.Settings) (Extreme, error) {
	density := func(v float64) float64 { return v }
	if goal == Smallest {
		r, density = r.Mirror(), func(v float64) float64 { return 1 - v }
	}
	found, err := extreme.Largest(ctx, r, s)
	if err != nil {
		return Extreme{}, err
	}
	known := func(v float64) *float64 {
		if math.IsNaN(v) {
			return nil
		}
		return &v
	}
	row := Extreme{
		Goal: goal, Density: known(density(found.Density)), Err: found.Err, Level: string(found.Level), Bound: found.Bound, Note: found.Note,
		Y: known(found.Y), GrowthI: known(found.GrowthI), GrowthII: known(found.GrowthII),
		RSBound: known(density(found.FirstMoment)), CountingBound: known(density(found.Counting)),
	}
	if row.Y != nil {
		row.StableI, row.StableII = new(found.GrowthI < 1), new(found.GrowthII < 1)
	}
	for _, round := range found.Rounds {
		row.Rounds = append(row.Rounds, ClippingRound{round.Messages, round.Depth, density(round.Density)})
	}
	for _, p := range found.Curve {
		row.Curve = append(row.Curve, ExtremePoint{p.Y, density(p.Density), p.Sigma})
	}
	return row, nil
}

func collectExtremes(r Rule, s ExtremesSettings, rows []Extreme) (*ExtremeDensities, error) {
	return &ExtremeDensities{Rule: r, Settings: s, Rows: rows}, nil
}

// Row returns the row of a goal. It is empty if an unfinished sweep lacks it.
func (e *ExtremeDensities) Row(goal Goal) Extreme {
	if i := slices.IndexFunc(e.Rows, func(row Extreme) bool { return row.Goal == goal }); i >= 0 {
		return e.Rows[i]
	}
	return Extreme{Goal: goal}
}
