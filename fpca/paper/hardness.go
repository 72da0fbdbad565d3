package paper

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/combin"

	"github.com/fixedpoints/fixedpoints/fpca"
	"github.com/fixedpoints/fixedpoints/fpca/bp"
	"github.com/fixedpoints/fixedpoints/widgets"
)

// Each rate of Table 4 rests on this many graphs of this many nodes.
const (
	rateGraphs = 10
	rateNodes  = 100_000
)

// Table4 sets the rates of success of reinforcement beside the printed ones.
// Where the paper solves every graph or none, so must we. A rate in between
// agrees unless Fisher's exact test tells the two apart at the 5% level. A higher
// rate on smaller graphs gets no verdict.
func Table4(h *fpca.Hardness) *widgets.Table {
	t := &widgets.Table{
		Title: "Table 4: graphs solved by reinforcement",
		Columns: []widgets.Column{
			{Key: "rule", Title: "Rule"},
			{Key: "nodes", Title: "N"},
			{Key: "ours", Title: "Ours"},
			{Key: "paper", Title: "Paper, N = 10^{5}"},
			{Key: "verdict", Title: "Verdict"},
		},
	}
	var all Comparisons
	for _, s := range h.Searches {
		c := compareRate(s)
		t.Add(widgets.Code(string(s.Rule)), widgets.Int(s.Settings.Nodes), c.Ours, c.Paper, c.Verdict.badge())
		all = append(all, c)
	}
	t.Notes = all.notes()
	return t
}

func compareRate(s *fpca.Search) Comparison {
	solved, graphs := s.Solved(), len(s.Rows)
	row := find(printedRates(), s.Rule)
	if row == nil || graphs == 0 || s.Settings.Graph != nil {
		return notPrinted(string(s.Rule), outOf(solved, graphs))
	}
	printed := int(math.Round(row.number("success_rate") * rateGraphs))
	agree := solved*rateGraphs == printed*graphs
	if 0 < printed && printed < rateGraphs {
		agree = fisher(solved, graphs, printed, rateGraphs) >= 0.05
	}
	c := compare(string(s.Rule), outOf(solved, graphs), outOf(printed, rateGraphs), agree)
	more, retried := solved*rateGraphs > printed*graphs, solvedByRetry(s)
	c = c.explainedIf(more && (solved-retried)*rateGraphs <= printed*graphs,
		"the further successes come from retries near the best π, which the paper does not make.")
	switch {
	case c.Verdict == Unexplained && more && s.Settings.Nodes < rateNodes:
		c.Verdict, c.Why = NotPrinted, "our graphs are smaller than the paper's, so a higher rate says nothing against it."
	case c.Verdict == Agrees && retried > 0:
		c.Why = fmt.Sprintf("retries, which the paper does not describe, gave %d of our successes.", retried)
	}
	return c
}

// solvedByRetry counts the graphs that were solved by a try outside the schedule.
func solvedByRetry(s *fpca.Search) (n int) {
	for _, row := range s.Rows {
		// A retry can land on a π of the schedule, whose own tries have then ended.
		scheduled := len(slices.DeleteFunc(slices.Clone(s.Settings.Pis), func(pi float64) bool { return pi != row.Pi }))
		for _, try := range row.Tries {
			if try.Pi == row.Pi && (try.Stop == bp.Converged || try.Stop == bp.Exhausted) {
				scheduled--
			}
		}
		if row.Solved && scheduled <= 0 {
			n++
		}
	}
	return n
}

func outOf(solved, graphs int) widgets.Cell {
	return widgets.Number(float64(solved)/float64(graphs), 1).ShownAs(fmt.Sprintf("%d of %d", solved, graphs))
}

// fisher returns the two-sided p-value of Fisher's exact test that a successes
// in n trials and b in m have the same rate.
func fisher(a, n, b, m int) (p float64) {
	lnChoose := func(n, k int) float64 { return combin.LogGeneralizedBinomial(float64(n), float64(k)) }
	chance := func(k int) float64 { return math.Exp(lnChoose(n, k) + lnChoose(m, a+b-k) - lnChoose(n+m, a+b)) }
	for k := max(0, a+b-m); k <= min(n, a+b); k++ {
		if chance(k) <= chance(a)*(1+1e-9) {
			p += chance(k)
		}
	}
	return p
}

// Table4Rules compares the rules that we select for one half of Table 4 with
// the printed ones. For d = 3 they are the satisfiable rules with no homogeneous
// solution, and for d = 4 those among them that are stable, d1RSB and rigid.
func Table4Rules(degree int, ours []fpca.Rule) Comparisons {
	var printed []fpca.Rule
	for _, row := range printedRates() {
		if row.rule().Degree() == degree {
			printed = append(printed, row.rule())
		}
	}
	what := fmt.Sprintf("Rules of Table 4, d = %d", degree)
	if printed == nil {
		return Comparisons{notPrinted(what, widgets.Int(len(ours)))}
	}
	return Comparisons{
		same(what, widgets.Int(len(ours)), widgets.Int(len(printed))),
		compare("Rules in one list only", ruleSet(without(ours, printed)), ruleSet(without(printed, ours)),
			len(without(ours, printed))+len(without(printed, ours)) == 0),
	}
}

// without returns the rules that are not among the others, nor their mirrors.
func without(rules, others []fpca.Rule) []fpca.Rule {
	return slices.DeleteFunc(slices.Clone(rules), func(r fpca.Rule) bool {
		return slices.Contains(others, r) || slices.Contains(others, r.Mirror())
	})
}
