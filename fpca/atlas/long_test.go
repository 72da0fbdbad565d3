//go:build long

package atlas

import (
	"strings"
	"testing"

	"github.com/fixedpoints/fixedpoints/fpca"
)

func TestEveryMirrorHasTheRecordedEntropy(t *testing.T) {
	var mirrors []fpca.Rule
	for _, r := range whole().Rules() {
		mirrors = append(mirrors, r.Mirror())
	}
	fresh := fpca.Must(fpca.Classify(t.Context(), mirrors, fpca.ClassifySettings{RSOnly: true, NoCache: true}))
	for i, now := range fresh.Rows {
		if then := whole().Rows[i]; then.Solutions != now.Solutions || !sameEntropy(then.PhiRS(), now.PhiRS()) {
			t.Errorf("%s has %s, φ_RS %g; its mirror %s, %g", then.Rule, then.Solutions, then.PhiRS(), now.Solutions, now.PhiRS())
		}
	}
}

func TestASampleOfMirrorsHasTheRecordedPhase(t *testing.T) {
	// An s1RSB rule takes a minute. The atlas notebook computes one again.
	quick := whole().Where(func(r fpca.ClassRow) bool { return r.Phase != fpca.S1RSB })
	table := fpca.Must(Recheck(t.Context(), quick, 5, fpca.ClassifySettings{Seed: 1, NoCache: true}))
	if len(table.Rows) != 25 || strings.Contains(table.String(), "unexplained") {
		t.Error(table)
	}
}
