//go:build long

package fpca

import (
	"fmt"
	"testing"
)

// The least degrees at which colourings cluster, condense and cease to exist are those of
// Zdeborová and Krząkała (2007). Three colours at degree 5 are marginal.
func TestPhasesOfColourings(t *testing.T) {
	for q, least := range map[int][3]int{3: {6, 6, 6}, 4: {9, 10, 10}, 5: {14, 14, 15}, 6: {18, 19, 20}} {
		for d := least[0] - 1; d <= least[2]; d++ {
			want := RS
			for i, phase := range []Phase{D1RSB, S1RSB, UNSAT} {
				if d >= least[i] {
					want = phase
				}
			}
			r := Rule(fmt.Sprintf("colouring:%d@%d", q, d))
			row := Must(Classify(t.Context(), []Rule{r}, ClassifySettings{Population: 4096, Precision: 1e-3, NoCache: true})).Rows[0]
			if row.Phase != want || want == S1RSB && !(row.Static != nil && row.Static.Phi.Value > 0 && row.Static.Phi.Value < row.PhiRS()) {
				t.Errorf("%s is %q with %+v (%s), want %s", r, row.Phase, row.Static, row.Note, want)
			}
		}
	}
}
