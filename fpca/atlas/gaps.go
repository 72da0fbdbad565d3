package atlas

import (
	"fmt"
	"slices"

	"github.com/fixedpoints/fixedpoints/fpca"
	"github.com/fixedpoints/fixedpoints/fpca/atlas/internal/recorded"
)

// GapSurvey sets the freezing of rules beside their overlap gap and the success of Solve.
type GapSurvey struct {
	Rows []GapRow
}

// GapRow is what is recorded of one rule.
type GapRow struct {
	fpca.ClassRow
	Overlap *fpca.OverlapCurve // Without its rows.
	// Search is nil if the rule has no solutions, or a homogeneous one, which is
	// found at once. The solutions were not kept.
	Search *fpca.Solving
}

// Gaps returns the record of all rules of the given degrees, at μ = 0.
func Gaps(degrees ...int) (*GapSurvey, error) {
	c, err := Classification(degrees...)
	if err != nil {
		return nil, err
	}
	curves, searches := map[fpca.Rule]*fpca.OverlapCurve{}, map[fpca.Rule]*fpca.Solving{}
	for _, degree := range degrees {
		for _, kind := range []string{"overlap", "solve"} {
			err := each(fmt.Sprint(kind, "-", degree), func(_ string, run *recorded.Run) {
				for _, curve := range run.Overlaps {
					curves[curve.Rule] = curve
				}
				for _, search := range run.Searches {
					searches[search.Rule] = search
				}
			})
			if err != nil {
				return nil, err
			}
		}
	}
	s := new(GapSurvey)
	for _, row := range c.Rows {
		s.Rows = append(s.Rows, GapRow{row, curves[row.Rule], searches[row.Rule]})
	}
	return s, nil
}

// Where returns the rows that pass the test, as a survey of their own.
func (s *GapSurvey) Where(test func(GapRow) bool) *GapSurvey {
	return &GapSurvey{slices.DeleteFunc(slices.Clone(s.Rows), func(r GapRow) bool { return !test(r) })}
}

// HasGap reports whether there is an overlap gap.
func (r GapRow) HasGap() bool { return r.Overlap.Gap != nil }

// Dips reports whether s₂ falls below s₂(0) short of the typical distance. Then the
// annealed local entropy is negative there: around a typical solution lies a gap, which
// rare solutions may bridge. Every rule with an overlap gap dips.
func (r GapRow) Dips() bool {
	return r.Overlap.Lowest != nil && *r.Overlap.Lowest.Entropy < *r.Overlap.Single-rounding
}

// Resists reports whether Solve was tried, and on no graph found a solution or proved that there is none.
func (r GapRow) Resists() bool {
	return r.Search != nil && !slices.ContainsFunc(r.Search.Rows, func(row fpca.SolveRow) bool { return row.Solved || row.Impossible })
}
