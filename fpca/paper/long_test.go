//go:build long

package paper

import (
	"testing"

	"github.com/fixedpoints/fixedpoints/fpca"
)

func TestAllRowsAgreeAtDefaultSettings(t *testing.T) {
	c := classify(t, fpca.ClassifySettings{}, degreeThree(t)...)
	for _, row := range c.Rows {
		want := Agrees
		switch row.Rule {
		case "0101", "--+0":
			want = Explained
		case "10+0", "-+10":
			continue // TestDifferencesOfUnknownCause pins them.
		}
		if cs := compareRow(row, c.Settings); cs.Verdict() != want {
			t.Errorf("want %q:\n%s", want, cs)
		}
	}
	if cs := Section5(c); cs.Verdict() != Agrees {
		t.Error(cs)
	}
}
