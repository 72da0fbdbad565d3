package atlas

import (
	"errors"
	"math"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/fixedpoints/fixedpoints/fpca"
	"github.com/fixedpoints/fixedpoints/fpca/paper"
)

var whole = sync.OnceValue(func() *fpca.Classification { return fpca.Must(Classification(3, 4, 5)) })

func ofDegree(d int) *fpca.Classification {
	return whole().Where(func(r fpca.ClassRow) bool { return r.Rule.Degree() == d })
}

func TestEveryRuleIsRecorded(t *testing.T) {
	for d := 3; d <= 5; d++ {
		if got, want := ofDegree(d).Rules(), fpca.Must(fpca.Rules(d)); !slices.Equal(got, want) {
			t.Errorf("degree %d has %d rules, want all %d", d, len(got), len(want))
		}
	}
	for _, row := range inPhase(whole(), fpca.Undecided) {
		if row.Rule.Degree() < 5 || row.Note == "" {
			t.Errorf("%s is undecided: %q", row.Rule, row.Note)
		}
	}
	if _, err := Classification(4, 6); !errors.Is(err, fpca.ErrInput) {
		t.Errorf("degree 6: %v", err)
	}
}

func TestTheRigidRulesOfDegreeFourAreThePapers(t *testing.T) {
	rigid := ofDegree(4).Where(func(r fpca.ClassRow) bool {
		return r.Rigid() && r.FixedPoints[0].Stable && !r.HasHomogeneous()
	})
	if c := paper.Table4Rules(4, rigid.Rules()); c.Verdict() != paper.Agrees {
		t.Error(c)
	}
}

// entropyBounds returns an interval that holds the true entropy of a rule.
func entropyBounds(r fpca.ClassRow) (low, high float64) {
	switch {
	case r.Phase == fpca.UNSAT:
		return math.Inf(-1), math.Inf(-1)
	case r.Static != nil:
		return r.Static.Phi.Value - 4*r.Static.Phi.Err, r.Static.Phi.Value + 4*r.Static.Phi.Err
	case r.Phase == fpca.S1RSB || r.Phase == fpca.Undecided:
		return math.Inf(-1), r.PhiRS()
	}
	return r.PhiRS(), r.PhiRS()
}

func TestStricterRulesHaveFewerSolutions(t *testing.T) {
	for d := 3; d <= 5; d++ {
		rows, pairs := ofDegree(d).Rows, 0
		for _, strict := range rows {
			mirror := strict.Rule.Mirror()
			low, _ := entropyBounds(strict)
			for _, loose := range rows {
				if !strict.Rule.Implies(loose.Rule) && !mirror.Implies(loose.Rule) {
					continue
				}
				pairs++
				if _, high := entropyBounds(loose); strict.PhiRS() > loose.PhiRS()+rounding || low > high+rounding {
					t.Errorf("%s (%s, φ_RS %g, entropy from %g) has more solutions than %s (%s, %g, up to %g)",
						strict.Rule, strict.Phase, strict.PhiRS(), low, loose.Rule, loose.Phase, loose.PhiRS(), high)
				}
			}
		}
		// Each symbol has 9 ordered pairs, and a pair of rules has at most 4 spellings.
		if least := int(math.Pow(9, float64(d+1))) / 4; pairs < least {
			t.Errorf("degree %d: compared %d pairs, want at least %d", d, pairs, least)
		}
	}
}

func TestViewsHoldEveryRule(t *testing.T) {
	if census := Census(whole()).String(); !strings.Contains(census, "2080") && !strings.Contains(census, "2,080") {
		t.Error(census)
	}
	var shares [3]float64
	for _, s := range Shares(whole()).Series {
		for i, share := range s.Y {
			shares[i] += share
		}
	}
	for _, sum := range shares {
		if math.Abs(sum-1) > 1e-12 {
			t.Errorf("the shares add up to %v", shares)
		}
	}

	chart, tiles := Map(whole(), 4), make(map[string]string)
	for _, s := range chart.Series {
		for i, label := range s.Labels {
			tiles[label] = s.Name
			if at := chart.X.Categories[int(s.X[i])] + chart.Y.Categories[int(s.Y[i])]; at != label {
				t.Errorf("%s is drawn at %s", label, at)
			}
		}
	}
	if len(tiles) != 1024 || tiles["-----"] != "UNSAT" || tiles["+++++"] != "RS" {
		t.Errorf("%d tiles; ----- is %s and +++++ is %s", len(tiles), tiles["-----"], tiles["+++++"])
	}
}

func TestRecheckNoticesAWrongRecord(t *testing.T) {
	c := whole().Where(func(r fpca.ClassRow) bool { return r.Rule == "1010" })
	recheck := func() string {
		return fpca.Must(Recheck(t.Context(), c, 1, fpca.ClassifySettings{NoCache: true})).String()
	}
	if table := recheck(); strings.Contains(table, "unexplained") {
		t.Error(table)
	}
	c.Rows[0].Phase = fpca.RS
	if table := recheck(); !strings.Contains(table, "unexplained") {
		t.Error(table)
	}
}

func TestHardnessIsAtFullSizeAndAgreesWithTable4(t *testing.T) {
	h := fpca.Must(Hardness())
	for _, s := range h.Searches {
		if s.Settings.Nodes != 100_000 || len(s.Rows) == 0 {
			t.Errorf("%s: %d graphs of %d nodes", s.Rule, len(s.Rows), s.Settings.Nodes)
		}
	}
	table := paper.Table4(h).String()
	if len(h.Searches) == 0 || strings.Contains(table, string(paper.Unexplained)) || strings.Contains(table, string(paper.NotPrinted)) {
		t.Error(table)
	}
}
