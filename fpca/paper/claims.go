package paper

import (
	"fmt"
	"math"
	"slices"

	"github.com/fixedpoints/fixedpoints/fpca"
	"github.com/fixedpoints/fixedpoints/fpca/rs"
	"github.com/fixedpoints/fixedpoints/fpca/rsb"
	"github.com/fixedpoints/fixedpoints/widgets"
)

// staticRules are the two rules of degree 3 that the paper finds unstable and s1RSB.
var staticRules = []fpca.Rule{"+-00", "+-0+"}

// always compares the number of rows that pass a test with the paper's "all".
func always(what string, c *fpca.Classification, test func(fpca.ClassRow) bool) Comparison {
	return compareAll(what, len(c.Where(test).Rows), len(c.Rows))
}

func compareAll(what string, hold, rules int) Comparison {
	ours := widgets.Text(fmt.Sprintf("%d of %d rules", hold, rules))
	if rules == 0 {
		return notPrinted(what, ours)
	}
	return compare(what, ours, widgets.Text("all"), hold == rules)
}

func outsidePaper() Comparisons {
	return Comparisons{notPrinted("Rules other than d = 3 at μ = 0", widgets.Cell{})}
}

// Section2 tests the paper's statements on the replica-symmetric solution, on
// those rules of c that the paper classifies.
func Section2(c *fpca.Classification) Comparisons {
	if c = printedRules(c); len(c.Rows) == 0 {
		return outsidePaper()
	}
	unstable := c.Where(func(r fpca.ClassRow) bool { return r.PhiRS() > -rs.Tie && !r.FixedPoints[0].Stable })
	return Comparisons{
		always("The RS and annealed free entropies are equal", c, func(r fpca.ClassRow) bool {
			model, err := rs.NewModel(r.Rule, 0)
			if err != nil {
				return false
			}
			annealed := model.Annealed()
			return annealed == r.PhiRS() || math.Abs(annealed-r.PhiRS()) < 1e-6
		}),
		sameRules("Satisfiable rules whose RS solution is unstable", unstable.Rules(), among(c, staticRules...)),
	}
}

// Section5 tests the paper's statements on clusters, on those rules of c that
// the paper classifies.
func Section5(c *fpca.Classification) Comparisons {
	if c = printedRules(c); len(c.Rows) == 0 || c.Settings.RSOnly {
		return outsidePaper()
	}
	static := c.Where(func(r fpca.ClassRow) bool { return r.Phase == fpca.S1RSB })
	dynamic := c.Where(func(r fpca.ClassRow) bool { return r.Phase == fpca.D1RSB })
	clustered := c.Where(func(r fpca.ClassRow) bool { return r.Clustered() && r.Phase != fpca.UNSAT })
	return Comparisons{
		sameRules("Rules in the s1RSB phase", static.Rules(), among(c, staticRules...)),
		always("s1RSB: the free entropy falls, but stays positive", static, func(r fpca.ClassRow) bool {
			return r.Static != nil && 0 < r.Static.Phi.Value && r.Static.Phi.Value < r.PhiRS()
		}),
		always("d1RSB: the clusters have frozen nodes", dynamic, fpca.ClassRow.Rigid),
		always("No instability of type II", clustered, func(r fpca.ClassRow) bool { return r.Clusters.TypeII.Outcome != rsb.Departs }),
	}
}

// Figure2 compares a complexity curve's zero, and its point at m = 1, with Table 2.
func Figure2(curve *fpca.ComplexityCurve) Comparisons {
	var phiInt, sigma, phiS *fpca.Estimate
	for _, p := range curve.Rows {
		if p.M == 1 && p.Doubt == "" && p.Clustered {
			phiInt, sigma = &p.PhiInt, &p.Sigma
		}
	}
	if curve.Static != nil {
		phiS = &curve.Static.Phi
	}
	printed := printedAt(curve.Rule, curve.Settings.Mu)
	atOne := func(what string, ours *fpca.Estimate, column string) Comparison {
		return near(what, ours, printed, column, clusterTolerance).explainedIf(
			ours != nil && math.Abs(ours.Value-printed.number(column)) <= clusterTolerance+2*min(ours.Err, clusterError),
			"one point of the curve is too rough to tell; Classify gives this number more precisely.")
	}
	cs := Comparisons{
		atOne("Internal free entropy at m = 1", phiInt, "phi_int"),
		atOne("Complexity at m = 1", sigma, "sigma"),
		near("Free entropy where Σ = 0", phiS, printed, "phi_s", staticTolerance),
	}
	for i, c := range cs {
		if c.Paper.String() == "" {
			cs[i] = notPrinted(c.What, c.Ours)
		}
	}
	// Values of m that the user chose need not reach m = 1, or the zero.
	return slices.DeleteFunc(cs, func(c Comparison) bool { return len(curve.Settings.Parisi) > 0 && c.Ours.String() == "" })
}

// Unsatisfiable compares searches with Section 6, which finds no solution for
// the rules of degree 3 that have a negative free entropy.
func Unsatisfiable(h *fpca.Hardness) Comparisons {
	var rules, unsolved int
	for _, s := range h.Searches {
		if printedAt(s.Rule, 0)["solutions"] != string(fpca.NoSolutions) {
			continue
		}
		if rules++; s.Solved() == 0 {
			unsolved++
		}
	}
	return Comparisons{compareAll("Reinforcement finds no solution", unsolved, rules)}
}
