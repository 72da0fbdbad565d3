package paper

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/fixedpoints/fixedpoints/fpca"
	"github.com/fixedpoints/fixedpoints/widgets"
)

// How near the printed figures ours must lie.
const (
	roundingTolerance = 0.00005 + 1e-12 // φ_RS, to four decimals.
	clusterTolerance  = 0.001           // φ_int and Σ,
	clusterError      = 0.0005          // whose error bars must be no larger than this.
	staticTolerance   = 0.0002          // φ_s
)

// Table1 sets the rules that have only homogeneous solutions beside the printed ones.
func Table1(c *fpca.Classification) *widgets.Table {
	return sideBySide("Table 1: rules with only homogeneous solutions", c.Where(func(r fpca.ClassRow) bool {
		return r.Solutions == fpca.OnlyHomogeneous
	}))
}

// Table2 does so for the rules that have homogeneous solutions and others.
func Table2(c *fpca.Classification) *widgets.Table {
	return sideBySide("Table 2: rules with homogeneous solutions and others", byClass(c).Where(func(r fpca.ClassRow) bool {
		return r.HasHomogeneous() && r.Solutions != fpca.OnlyHomogeneous
	}))
}

// Table3 does so for the rules that have no homogeneous solution.
func Table3(c *fpca.Classification) *widgets.Table {
	return sideBySide("Table 3: rules with no homogeneous solution", byClass(c).Where(func(r fpca.ClassRow) bool {
		return !r.HasHomogeneous()
	}))
}

// byClass returns the rows in the paper's order, from the fewest solutions to the most.
func byClass(c *fpca.Classification) *fpca.Classification {
	order := []fpca.Solutions{fpca.LocallyContradictory, fpca.NoSolutions, fpca.Subexponential, fpca.Exponential}
	return &fpca.Classification{Settings: c.Settings, Rows: slices.SortedStableFunc(slices.Values(c.Rows), func(a, b fpca.ClassRow) int {
		return slices.Index(order, a.Solutions) - slices.Index(order, b.Solutions)
	})}
}

// Classification sets any rows beside those of Tables 1 to 3. Class and phase
// must be the same, φ_RS the same to four decimals, φ_int and Σ within 0.001
// with an error of at most 0.0005, and φ_s within 0.0002.
func Classification(c *fpca.Classification) *widgets.Table { return sideBySide("Beside the paper", c) }

// The entries of a row, in the order of the table.
const (
	solutionsEntry = iota
	phaseEntry
	phiRSEntry
	phiIntEntry
	sigmaEntry
	phiSEntry
	entryCount
)

var entryNames = [entryCount]struct{ key, title string }{
	{"solutions", "solutions"}, {"phase", "phase"}, {"phi_rs", "φ_{RS}"}, {"phi_int", "φ_{int}"}, {"sigma", "Σ"}, {"phi_s", "φ_{s}"},
}

func sideBySide(title string, c *fpca.Classification) *widgets.Table {
	t := &widgets.Table{Title: title, Columns: []widgets.Column{{Key: "rule"}, {Key: "verdict"}}}
	var all Comparisons
	var hasOurs, hasPaper [entryCount]bool
	count := map[Verdict]int{}
	for _, row := range c.Rows {
		entries := compareRow(row, c.Settings)
		verdict := entries.Verdict()
		cells := []widgets.Cell{widgets.Code(string(row.Rule)), verdict.badge()}
		count[verdict]++
		// A difference that nobody has looked into keeps the louder word.
		if verdict == Unexplained && !slices.ContainsFunc(entries, func(e Comparison) bool { return e.Verdict == Unexplained && e.Why == "" }) {
			cells[1] = cells[1].ShownAs("cause unknown")
		}
		for i, e := range entries {
			hasOurs[i], hasPaper[i] = hasOurs[i] || e.Ours.String() != "", hasPaper[i] || e.Paper.String() != ""
			cells = append(cells, e.Ours, e.Paper)
			if e.Verdict == Unexplained && e.Why == "" {
				t.Notes = append(t.Notes, fmt.Sprintf("%s: ours is %s, and the paper's %s.", e.What, cmp.Or(e.Ours.String(), "missing"), cmp.Or(e.Paper.String(), "blank")))
			}
		}
		t.Add(cells...)
		for _, e := range entries {
			e.What = string(row.Rule) // One note serves all the entries that it explains.
			all = append(all, e)
		}
	}
	// To fit a page, the long names of the classes give way to the numbers that decide them.
	hasPaper[solutionsEntry] = hasPaper[solutionsEntry] && !hasOurs[phiRSEntry]
	hasOurs[solutionsEntry] = !hasPaper[phiSEntry]
	for i, name := range entryNames {
		t.Columns = append(t.Columns,
			widgets.Column{Key: name.key, Title: name.title, DataOnly: !hasOurs[i]},
			widgets.Column{Key: "paper_" + name.key, Title: "paper", DataOnly: !hasPaper[i]})
	}
	t.Notes = append(t.Notes, all.notes()...)
	if len(c.Rows) > 1 {
		t.Summary = summary(count)
	}
	return t
}

// summary counts the verdicts of the rules that the paper has.
func summary(count map[Verdict]int) (fields []widgets.Field) {
	if printed := count[Agrees] + count[Explained] + count[Unexplained]; printed > 0 {
		fields = append(fields, widgets.Field{Key: "agree", Title: "Rules that agree", Value: widgets.Int(count[Agrees]).ShownAs(fmt.Sprintf("%d of %d", count[Agrees], printed))})
	}
	if n := count[Explained]; n > 0 {
		fields = append(fields, widgets.Field{Key: "cause_shown", Title: "Differ, cause shown", Value: widgets.Int(n)})
	}
	if n := count[Unexplained]; n > 0 {
		fields = append(fields, widgets.Field{Key: "cause_unknown", Title: "Differ, cause unknown", Value: widgets.Int(n)})
	}
	return fields
}

// printedAt returns the printed row of a rule, or nil if the paper has none at that μ.
func printedAt(r fpca.Rule, mu float64) printedRow {
	if mu != 0 {
		return nil
	}
	return find(printedClasses(), r)
}

// compareRow returns one comparison for each entry.
func compareRow(row fpca.ClassRow, s fpca.ClassifySettings) Comparisons {
	var phiRS, phiInt, sigma, phiS *fpca.Estimate
	if row.Solutions != fpca.OnlyHomogeneous {
		phiRS = &fpca.Estimate{Value: row.PhiRS()}
	}
	if row.Clustered() {
		phiInt, sigma = &row.Clusters.PhiInt, &row.Clusters.Sigma
	}
	if row.Static != nil {
		phiS = &row.Static.Phi
	}
	printed := printedAt(row.Rule, s.Mu)
	cs := Comparisons{
		solutionsEntry: same("", widgets.Text(string(row.Solutions)), widgets.Text(printed["solutions"])),
		phaseEntry:     same("", row.Phase.Cell(), widgets.Text(printed["phase"])),
		phiRSEntry:     near("", phiRS, printed, "phi_rs", roundingTolerance),
		phiIntEntry:    near("", phiInt, printed, "phi_int", clusterTolerance),
		sigmaEntry:     near("", sigma, printed, "sigma", clusterTolerance),
		phiSEntry:      near("", phiS, printed, "phi_s", staticTolerance),
	}
	if row.Solutions == fpca.LocallyContradictory {
		cs[solutionsEntry].Ours = cs[solutionsEntry].Ours.ShownAs("contradictory")
	}
	for i := range cs {
		cs[i].What = fmt.Sprintf("%s, %s", row.Rule, entryNames[i].title)
		if printed == nil || s.RSOnly && i != solutionsEntry && i != phiRSEntry {
			cs[i] = notPrinted(cs[i].What, cs[i].Ours)
		}
	}
	if printed != nil && !s.RSOnly {
		explainRow(cs, row, printed)
	}
	return cs
}

// unknownCause is the note on the printed values of φ_int that no method of ours
// gives. It changes no verdict.
const unknownCause = "the cause is not known. Single precision in the paper's resampling is a lead, which paper.Rounding tests."

// explainRow marks the differences whose cause the row shows, and notes those
// whose cause was looked for.
func explainRow(cs Comparisons, row fpca.ClassRow, printed printedRow) {
	const exact = 1e-6
	locked := row.Clustered() && row.Clusters.Sigma.Err < exact &&
		math.Abs(row.Clusters.PhiInt.Value) < exact && math.Abs(row.Clusters.Sigma.Value-row.PhiRS()) < exact
	switch printed.rule() {
	case "10+0", "-+10":
		for _, i := range []int{phiIntEntry, sigmaEntry} {
			if cs[i].Verdict == Unexplained && row.Clustered() {
				cs[i].Why = unknownCause
			}
		}
	case "0101":
		for _, i := range []int{phaseEntry, phiIntEntry, sigmaEntry} {
			cs[i] = cs[i].explainedIf(locked && row.Phase == fpca.D1RSB && math.Abs(row.PhiRS()) < exact,
				"a locked fixed point ties with the homogeneous one at φ = 0, just as for +-+-. We always take the "+
					"non-homogeneous point, which gives d1RSB. The paper does so for +-+-, but not here.")
		}
	case "--+0":
		// This is within the tolerance, but outside the paper's own error bar.
		if locked && cs[sigmaEntry].Verdict == Agrees && math.Abs(row.PhiRS()-printed.number("sigma")) > 2*printed.number("sigma_err") {
			cs[sigmaEntry].Verdict = Explained
			cs[sigmaEntry].Why = "the rule is locked, so φ_{int} = 0 and Σ is exactly φ_{RS}. The printed Σ is sampled."
		}
	}
}

// near compares our number, if there is one, with a printed one, if there is one.
func near(what string, ours *fpca.Estimate, printed printedRow, column string, tolerance float64) Comparison {
	want := printed.number(column)
	printedCell := widgets.Number(want, 4)
	if err := printed.number(column + "_err"); !math.IsNaN(err) {
		printedCell = widgets.Estimate(want, err)
	}
	if ours == nil {
		return compare(what, widgets.Cell{}, printedCell, math.IsNaN(want))
	}
	agree := (ours.Value == want || math.Abs(ours.Value-want) <= tolerance) && ours.Err <= min(tolerance, clusterError)
	return compare(what, widgets.Estimate(ours.Value, ours.Err), printedCell, agree)
}

// printedRules returns the rows of c that the paper has too.
func printedRules(c *fpca.Classification) *fpca.Classification {
	return c.Where(func(r fpca.ClassRow) bool { return printedAt(r.Rule, c.Settings.Mu) != nil })
}

// among returns those of the rules that c holds, itself or as its mirror.
func among(c *fpca.Classification, rules ...fpca.Rule) []fpca.Rule {
	return slices.DeleteFunc(c.Rules(), func(r fpca.Rule) bool { return !slices.Contains(rules, r.Canonical()) })
}
