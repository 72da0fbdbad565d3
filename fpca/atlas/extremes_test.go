package atlas

import (
	"errors"
	"math"
	"testing"

	"github.com/fixedpoints/fixedpoints/fpca"
)

// seventhDigit is what the record may have lost by rounding two densities.
const seventhDigit = 1e-7

func TestExtremesEncloseTheTypicalDensity(t *testing.T) {
	survey := fpca.Must(Extremes(3, 4))
	classes := fpca.Must(Classification(3, 4)).Rows
	if len(survey.Rows) != len(classes) {
		t.Fatalf("%d rules are recorded, want %d", len(survey.Rows), len(classes))
	}
	for i, class := range classes {
		low, high := survey.Rows[i].Row(fpca.Smallest).Density, survey.Rows[i].Row(fpca.Largest).Density
		if none := class.Phase == fpca.UNSAT; none != (low == nil) || none != (high == nil) {
			t.Errorf("%s is %s, but has\n%v", class.Rule, class.Phase, survey.Rows[i])
		} else if !none && class.Phase != fpca.S1RSB && (class.FixedPoints[0].Density < *low-seventhDigit || class.FixedPoints[0].Density > *high+seventhDigit) {
			t.Errorf("%s has the typical density %v, outside %v to %v", class.Rule, class.FixedPoints[0].Density, *low, *high)
		}
	}
	if rows := len(survey.Table().Rows); rows < 500 || len(survey.Census().Rows) != 2 {
		t.Errorf("the table has %d rows, and the census is\n%v", rows, survey.Census())
	}
	if _, err := Extremes(3, 7); !errors.Is(err, fpca.ErrInput) {
		t.Errorf("degree 7: %v", err)
	}
}

// Each rule is solved by itself, so this tests the choice of branch and the error.
func TestStricterRulesHaveNoLargerSolutions(t *testing.T) {
	type end struct {
		fpca.Extreme
		rule    fpca.Rule
		largest float64
	}
	var ends []end
	for _, row := range fpca.Must(Extremes(3, 4)).Rows {
		if high, low := row.Row(fpca.Largest), row.Row(fpca.Smallest); high.Density != nil {
			ends = append(ends, end{high, row.Rule, *high.Density}, end{low, row.Rule.Mirror(), 1 - *low.Density})
		}
	}
	pairs := 0
	for _, strict := range ends {
		for _, loose := range ends {
			// The RS bound of a rule without surveys may exceed the 1RSB value of a looser one.
			if !strict.rule.Implies(loose.rule) || strict.Bound && strict.Y == nil {
				continue
			}
			if pairs++; strict.largest > loose.largest+strict.Err+loose.Err+seventhDigit {
				t.Errorf("%s reaches %v (%s, bound %v), but %s only %v", strict.rule, strict.largest, strict.Level, strict.Bound, loose.rule, loose.largest)
			}
		}
	}
	if pairs < 20_000 {
		t.Errorf("compared only %d pairs", pairs)
	}
}

func TestASampleOfExtremesIsAsRecorded(t *testing.T) {
	rows := fpca.Must(Extremes(3, 4)).Rows
	for i := 3; i < len(rows); i += 131 {
		for k, now := range fpca.Must(fpca.Extremes(t.Context(), rows[i].Rule, fpca.ExtremesSettings{NoCache: true})).Rows {
			then := rows[i].Rows[k]
			if now.Level != then.Level || now.Bound != then.Bound || now.Density != nil && math.Abs(*now.Density-*then.Density) > now.Err+then.Err+seventhDigit {
				t.Errorf("%s was %+v, and is %+v", rows[i].Rule, then, now)
			}
		}
	}
}
