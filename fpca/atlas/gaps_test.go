package atlas

import (
	"math"
	"slices"
	"sync"
	"testing"

	"github.com/fixedpoints/fixedpoints/fpca"
)

var allGaps = sync.OnceValue(func() *GapSurvey { return fpca.Must(Gaps(3, 4, 5)) })

// Pairs, fixed points and populations are computed by different code.
func TestGapsFitTheClassification(t *testing.T) {
	for _, r := range allGaps().Rows {
		single := math.Inf(-1)
		if r.Overlap.Single != nil {
			single = *r.Overlap.Single
		}
		switch {
		case !r.Overlap.Converged || !sameEntropy(single, r.PhiRS()):
			t.Errorf("%s: s₂(0) = %v, but φ_RS = %v. %s", r.Rule, single, r.PhiRS(), r.Overlap.Reason)
		case r.HasGap() && (!r.Dips() || r.Phase == fpca.RS || r.Phase == fpca.RSStar):
			t.Errorf("%s has a gap, and is %s", r.Rule, r.Phase)
		case r.searched() != (r.Phase != fpca.UNSAT && !r.HasHomogeneous()):
			t.Errorf("%s is %s, and its search is %v", r.Rule, r.Phase, r.Search)
		}
	}
}

func TestRecordedGapsAreThoseOfTheMirrors(t *testing.T) {
	rows := allGaps().Where(GapRow.HasGap).Rows
	for i := 0; i < len(rows); i += len(rows) / 6 {
		then := rows[i].Overlap
		now := fpca.Must(fpca.Overlap(t.Context(), then.Rule.Mirror(), fpca.OverlapSettings{Distances: []float64{0}, NoCache: true}))
		if now.Gap == nil || !slices.EqualFunc(now.Gap[:], then.Gap[:], func(a, b float64) bool { return math.Abs(a-b) < 1e-5 }) {
			t.Errorf("%s has the gap %v, and its mirror %v", then.Rule, then.Gaps, now.Gaps)
		}
	}
}

func TestGapViews(t *testing.T) {
	s := allGaps().Where(func(r GapRow) bool {
		return slices.Contains([]fpca.Rule{"1000", "1010", "10100", "-10+0", "+000"}, r.Rule)
	})
	var got []string
	for _, row := range s.Predictions().Rows {
		got = append(got, row[1].String()+row[2].String()+row[3].String())
	}
	// 1010 has a gap and yields to elimination, while -10+0 has none and resists.
	if !slices.Equal(got, []string{"210", "210", "111"}) || len(s.Census().Rows) != 4 || len(s.Table().Rows) != 5 || len(s.Plot().Series) != 2 {
		t.Errorf("%v\n%v\n%v", s.Predictions(), s.Census(), s)
	}
}
