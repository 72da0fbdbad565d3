package paper

import (
	"testing"

	"github.com/fixedpoints/fixedpoints/fpca"
	"github.com/fixedpoints/fixedpoints/fpca/bp"
)

func TestSection6Verdicts(t *testing.T) {
	profile := func(r fpca.Rule, nodes int, frozen float64, gap *bool) *fpca.EntropyProfile {
		return &fpca.EntropyProfile{Rule: r, Nodes: nodes, Frozen: &frozen, Gap: gap}
	}
	survey := func(gaps ...bool) *fpca.EntropySurvey {
		var s fpca.EntropySurvey
		for _, gap := range gaps {
			s.Profiles = append(s.Profiles, profile("1+-0", 1000, 1, &gap))
		}
		return &s
	}
	eliminated := func(r fpca.Rule, row fpca.SolveRow) Comparisons {
		return Elimination(&fpca.Solving{Rule: r, Rows: []fpca.SolveRow{row}})
	}
	tenGraphs := func(r fpca.Rule, row fpca.SearchRow) Comparisons {
		s := &fpca.Search{Rule: r, Settings: fpca.ReinforceSettings{Nodes: rateNodes, Pis: []float64{0.375}}}
		for range rateGraphs {
			s.Rows = append(s.Rows, row)
		}
		return Comparisons{compareRate(s)}
	}
	for i, c := range []struct {
		got  Comparisons
		want Verdict
	}{
		{Figure3(profile("1+-00", 1e5, 0, new(false))), Agrees},
		{Figure3(profile("1+-00", 1e5, 0.5, new(false))), Unexplained},
		{Figure3(profile("-0+-0", 1e5, 1, new(true))), Unexplained},
		{Figure3(profile("1+-0", 1e5, 1, nil)), Unexplained},
		{Figure3(profile("1000", 1e5, 0, nil)), NotPrinted},
		{Figure3Gap(survey(true, true)), Agrees},
		{Figure3Gap(survey(true, false)), Explained},
		{Figure3Gap(survey(false, false)), Unexplained},
		{eliminated("1010", fpca.SolveRow{Solved: true}), Agrees},
		{eliminated("1010", fpca.SolveRow{}), Unexplained},
		{eliminated("--10", fpca.SolveRow{Impossible: true}), Agrees},
		{eliminated("--10", fpca.SolveRow{Solved: true}), Unexplained},
		{tenGraphs("1+-0", fpca.SearchRow{Solved: true, Pi: 0.371}), Explained},
		{tenGraphs("1+-0", fpca.SearchRow{Solved: true, Pi: 0.375}), Unexplained},
		{tenGraphs("1+-0", fpca.SearchRow{Solved: true, Pi: 0.375, Tries: []bp.Try{{Pi: 0.375, Stop: bp.Converged}, {Pi: 0.375, Stop: bp.Solved}}}), Explained},
		{Comparisons{compareRate(&fpca.Search{Rule: "1010", Settings: fpca.ReinforceSettings{Nodes: 20, Pis: []float64{0}}, Rows: []fpca.SearchRow{{Solved: true}}})}, NotPrinted},
		{tenGraphs("-0+-0", fpca.SearchRow{Violated: 20}), Unexplained},
		{tenGraphs("1000", fpca.SearchRow{Violated: 1}), Unexplained},
	} {
		if got := c.got.Verdict(); got != c.want {
			t.Errorf("case %d is %q, want %q:\n%v", i, got, c.want, c.got)
		}
	}
}
