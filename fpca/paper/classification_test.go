package paper

import (
	"math"
	"os/exec"
	"strings"
	"testing"

	"github.com/fixedpoints/fixedpoints/fpca"
	"github.com/fixedpoints/fixedpoints/fpca/occupation"
	"github.com/fixedpoints/fixedpoints/fpca/rsb"
)

func classify(t *testing.T, s fpca.ClassifySettings, rules ...fpca.Rule) *fpca.Classification {
	t.Helper()
	s.Scale, s.NoCache = fpca.Quick, true
	c, err := fpca.Classify(t.Context(), rules, s)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func degreeThree(t *testing.T) []fpca.Rule {
	t.Helper()
	rules, err := fpca.Rules(3)
	if err != nil || len(rules) != len(printedClasses()) {
		t.Fatalf("%d rules for %d printed ones, error %v", len(rules), len(printedClasses()), err)
	}
	return rules
}

func TestEntropiesAndClassesAgree(t *testing.T) {
	c := classify(t, fpca.ClassifySettings{RSOnly: true}, degreeThree(t)...)
	for _, row := range c.Rows {
		if cs := compareRow(row, c.Settings); cs.Verdict() != Agrees {
			t.Error(cs)
		}
	}
	if sizes := [3]int{len(Table1(c).Rows), len(Table2(c).Rows), len(Table3(c).Rows)}; sizes != [3]int{34, 66, 36} {
		t.Errorf("the tables have %v rows", sizes)
	}
	if cs := Section2(c); cs.Verdict() != Agrees {
		t.Error(cs)
	}
	c.Rows[len(c.Rows)-1].FixedPoints[0].Stable = false
	if cs := Section2(c); cs.Verdict() != Unexplained {
		t.Errorf("a third unstable rule passed:\n%s", cs)
	}
}

// Each spoiled entry must be caught, also in a row that has an explanation.
func TestVerdicts(t *testing.T) {
	c := classify(t, fpca.ClassifySettings{}, "0101", "--+0", "+10-")
	for i, want := range []Verdict{Explained, Explained, Agrees} {
		if cs := compareRow(c.Rows[i], c.Settings); cs.Verdict() != want {
			t.Errorf("want %q:\n%s", want, cs)
		}
		for name, spoil := range map[string]func(*fpca.ClassRow){
			"class":       func(r *fpca.ClassRow) { r.Solutions = fpca.LocallyContradictory },
			"phase":       func(r *fpca.ClassRow) { r.Phase = fpca.S1RSB },
			"φ_RS":        func(r *fpca.ClassRow) { r.FixedPoints[0].Phi += 0.00011 },
			"φ_int":       func(r *fpca.ClassRow) { r.Clusters.PhiInt.Value += 0.0015 },
			"Σ":           func(r *fpca.ClassRow) { r.Clusters.Sigma.Value += 0.0015 },
			"error bar":   func(r *fpca.ClassRow) { r.Clusters.Sigma.Err = 0.0006 },
			"unconverged": func(r *fpca.ClassRow) { r.Clusters.Doubt = "still changing" },
			"stray φ_s":   func(r *fpca.ClassRow) { r.Static = &rsb.Static{} },
		} {
			row, clusters := c.Rows[i], *c.Rows[i].Clusters
			row.Clusters, row.FixedPoints = &clusters, append(row.FixedPoints[:0:0], row.FixedPoints...)
			spoil(&row)
			table := Classification(&fpca.Classification{Rows: []fpca.ClassRow{row}})
			if !strings.Contains(table.String(), string(Unexplained)) {
				t.Errorf("a wrong %s passed:\n%s", name, table)
			}
		}
	}
}

// Our own values are pinned here, and decide no verdict.
func TestDifferencesOfUnknownCause(t *testing.T) {
	for r, pinned := range map[fpca.Rule]float64{"10+0": 0.1422, "-+10": 0.0804} {
		c := classify(t, fpca.ClassifySettings{}, r)
		clusters := c.Rows[0].Clusters
		if math.Abs(clusters.PhiInt.Value-pinned) > 0.0006 {
			t.Errorf("%s: φ_int = %v, want %v", r, clusters.PhiInt, pinned)
		}
		clusters.PhiInt.Value, clusters.Sigma.Value = pinned, c.Rows[0].PhiRS()-pinned
		if cs := compareRow(c.Rows[0], c.Settings); cs.Verdict() != Unexplained || !strings.Contains(Classification(c).String(), "cause unknown") {
			t.Errorf("want a difference of unknown cause:\n%s", Classification(c))
		}
		c.Rows[0].Phase = fpca.D1RSB
		if table := Classification(c).String(); !strings.Contains(table, string(Unexplained)) {
			t.Errorf("the note on φ_int hid a wrong phase:\n%s", table)
		}
	}
}

func TestOnlyPrintedRulesAreCounted(t *testing.T) {
	if table := Classification(classify(t, fpca.ClassifySettings{RSOnly: true}, "1000", "10000")).String(); !strings.Contains(table, "agree: 1 of 1") {
		t.Error(table)
	}
	if table := Classification(classify(t, fpca.ClassifySettings{RSOnly: true}, "11000", "10000")).String(); strings.Contains(table, "that agree") {
		t.Error(table)
	}
}

func TestWhatThePaperHasNot(t *testing.T) {
	for _, tc := range []struct {
		rule fpca.Rule
		mu   float64
		want Verdict
	}{{"1110", 0, Agrees}, {"1000", 1, NotPrinted}, {"10000", 0, NotPrinted}} {
		c := classify(t, fpca.ClassifySettings{RSOnly: true, Mu: tc.mu}, tc.rule)
		if got := [2]Verdict{compareRow(c.Rows[0], c.Settings).Verdict(), Section2(c).Verdict()}; got != [2]Verdict{tc.want, tc.want} {
			t.Errorf("%s at μ = %g: %v, want %q", tc.rule, tc.mu, got, tc.want)
		}
	}
}

func TestFigure2(t *testing.T) {
	for ours, want := range map[[2]float64]Verdict{
		{0.049, 0.0446}: Agrees, {0.049, 0.04477}: Unexplained, {0.0503, 0.0446}: Explained, {0.051, 0.0446}: Unexplained,
	} {
		curve := &fpca.ComplexityCurve{
			Rule:   "+-00",
			Rows:   []rsb.Point{{M: 1, Clustered: true, PhiInt: fpca.Estimate{Value: ours[0], Err: 0.0003}, Sigma: fpca.Estimate{Value: -0.004}}},
			Static: &rsb.Static{Phi: fpca.Estimate{Value: ours[1]}},
		}
		if cs := Figure2(curve); cs.Verdict() != want {
			t.Errorf("want %q:\n%s", want, cs)
		}
	}
}

func TestUnsatisfiable(t *testing.T) {
	for solved, want := range map[bool]Verdict{false: Agrees, true: Unexplained} {
		h := &fpca.Hardness{Searches: []*fpca.Search{
			{Rule: "-010", Rows: []fpca.SearchRow{{Solved: solved}}},
			{Rule: "1000", Rows: []fpca.SearchRow{{Solved: true}}},
		}}
		if cs := Unsatisfiable(h); cs.Verdict() != want {
			t.Errorf("want %q:\n%s", want, cs)
		}
	}
}

func TestAppendices(t *testing.T) {
	if cs, err := RuleCounts(); err != nil || cs.Verdict() != Agrees {
		t.Error(cs, err)
	}
	matches, err := occupation.SolveAll(t.Context(), 3)
	if cs := AppendixF(matches); err != nil || cs.Verdict() != Agrees {
		t.Fatal(cs, err)
	}
	matches[0].Pairs[0].Power = false
	if cs := AppendixF(matches); cs.Verdict() != Unexplained {
		t.Errorf("a broken identity passed:\n%s", cs)
	}
}

func TestNoComputationReadsThePaper(t *testing.T) {
	const module = "github.com/fixedpoints/fixedpoints"
	out, err := exec.Command("go", "list", "-f", `{{.ImportPath}} {{join .Imports " "}} `, module+"/fpca/...").Output()
	if err != nil || !strings.Contains(string(out), module+"/fpca/rs ") {
		t.Fatalf("go list: %v\n%s", err, out)
	}
	for line := range strings.Lines(string(out)) {
		if name, imports, _ := strings.Cut(line, " "); strings.Contains(imports, module+"/fpca/paper ") {
			t.Errorf("%s imports the paper's figures", name)
		}
	}
}
