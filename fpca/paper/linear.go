package paper

import (
	"fmt"
	"slices"

	"github.com/fixedpoints/fixedpoints/fpca"
	"github.com/fixedpoints/fixedpoints/fpca/solve"
	"github.com/fixedpoints/fixedpoints/widgets"
)

// Elimination compares runs of Gaussian elimination with Section 6. That solves
// 1010 on every graph, and names seven more linear rules, each of which has
// a homogeneous solution or none.
func Elimination(runs ...*fpca.Solving) (cs Comparisons) {
	named := []fpca.Rule{"+---", "-+--", "+-+-", "--10", "-10-", "0101", "0-10"}
	for _, run := range runs {
		prime, linear := solve.Field(run.Rule)
		if !linear {
			cs = append(cs, notPrinted(string(run.Rule), widgets.Text("not linear")))
			continue
		}
		what := fmt.Sprintf("%s over GF(%d), N = %d", run.Rule, prime, run.Settings.Nodes)
		solved, graphs := run.Solved(), len(run.Rows)
		ours := outOf(solved, graphs)
		switch r := run.Rule.Canonical(); {
		case r == "1010":
			cs = append(cs, compare(what, ours, outOf(rateGraphs, rateGraphs), solved == graphs))
		case slices.ContainsFunc(named, func(n fpca.Rule) bool { return n.Canonical() == r }):
			cs = append(cs, compareTrivial(what, run))
		default:
			cs = append(cs, notPrinted(what, ours))
		}
	}
	return cs
}

func compareTrivial(what string, run *fpca.Solving) Comparison {
	printed, solved, graphs := widgets.Text("homogeneous or none"), run.Solved(), len(run.Rows)
	if empty, full := run.Rule.Homogeneous(); empty || full {
		return compare(what, widgets.Text(fmt.Sprintf("homogeneous; %d of %d solved", solved, graphs)), printed, solved == graphs)
	}
	impossible := 0
	for _, row := range run.Rows {
		if row.Impossible {
			impossible++
		}
	}
	return compare(what, widgets.Text(fmt.Sprintf("provably none on %d of %d", impossible, graphs)), printed, impossible == graphs)
}
