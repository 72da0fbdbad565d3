// Package paper sets computed results beside those printed in "Counting and
// Hardness-of-Finding Fixed Points in Cellular Automata on Random Graphs" by
// Cédric Koller, Freya Behrens and Lenka Zdeborová, and gives each a verdict.
//
// The printed figures are for comparison only: no package that computes imports
// this one, and it holds no result of ours. A difference is Explained only if the
// results at hand show its cause. Any other is Unexplained.
package paper

import (
	"fmt"
	"slices"
	"strings"

	"github.com/fixedpoints/fixedpoints/fpca"
	"github.com/fixedpoints/fixedpoints/widgets"
)

// Verdict is the outcome of a comparison.
type Verdict string

// The verdicts.
const (
	Agrees      Verdict = "agrees"
	Explained   Verdict = "differs, explained" // It differs, and the cause is shown.
	Unexplained Verdict = "unexplained"        // It differs for an unknown cause.
	NotPrinted  Verdict = "not in the paper"   // The paper has no figure for these settings.
)

func (v Verdict) badge() widgets.Cell {
	switch v {
	case Agrees:
		return widgets.Badge(string(v), widgets.Green, widgets.Circle)
	case Explained:
		return widgets.Badge(string(v), widgets.Orange, widgets.Diamond).ShownAs("cause shown")
	case NotPrinted:
		return widgets.Badge(string(v), widgets.Grey, widgets.Square)
	}
	return widgets.Badge(string(Unexplained), widgets.Red, widgets.Cross)
}

// Comparison is one statement of the paper beside what we computed.
type Comparison struct {
	What        string
	Ours, Paper widgets.Cell
	Verdict     Verdict
	Why         string // The cause, if the verdict is Explained; otherwise what is known, if anything.
}

// compare returns a comparison that agrees or is unexplained.
func compare(what string, ours, printed widgets.Cell, agree bool) Comparison {
	c := Comparison{What: what, Ours: ours, Paper: printed, Verdict: Unexplained}
	if agree {
		c.Verdict = Agrees
	}
	return c
}

// same compares two cells as they are shown.
func same(what string, ours, printed widgets.Cell) Comparison {
	return compare(what, ours, printed, ours.String() == printed.String())
}

// sameRules compares two sets of rules, whichever way each mirror pair is spelled.
func sameRules(what string, ours, printed []fpca.Rule) Comparison {
	return same(what, ruleSet(ours), ruleSet(printed))
}

func ruleSet(rules []fpca.Rule) widgets.Cell {
	if len(rules) == 0 {
		return widgets.Text("none")
	}
	names := make([]string, len(rules))
	for i, r := range rules {
		names[i] = string(r.Canonical())
	}
	slices.Sort(names)
	return widgets.Code(strings.Join(slices.Compact(names), " "))
}

func notPrinted(what string, ours widgets.Cell) Comparison {
	return Comparison{What: what, Ours: ours, Verdict: NotPrinted}
}

// explainedIf explains a difference, provided that our value is the one that
// the explanation predicts.
func (c Comparison) explainedIf(predicted bool, why string) Comparison {
	if c.Verdict == Unexplained && predicted {
		c.Verdict, c.Why = Explained, why
	}
	return c
}

// Comparisons is a list of comparisons that are shown together.
type Comparisons []Comparison

// Verdict returns the worst of the verdicts.
func (cs Comparisons) Verdict() Verdict {
	for _, v := range []Verdict{Unexplained, Explained, Agrees} {
		if slices.ContainsFunc(cs, func(c Comparison) bool { return c.Verdict == v }) {
			return v
		}
	}
	return NotPrinted
}

// notes returns each Why once, after the names of all that it is about.
func (cs Comparisons) notes() (notes []string) {
	var reasons []string
	subjects := map[string][]string{}
	for _, c := range cs {
		if c.Why == "" {
			continue
		}
		if subjects[c.Why] == nil {
			reasons = append(reasons, c.Why)
		}
		subjects[c.Why] = append(subjects[c.Why], c.What)
	}
	for _, why := range reasons {
		notes = append(notes, fmt.Sprintf("%s: %s", strings.Join(slices.Compact(subjects[why]), "; "), why))
	}
	return notes
}

// Table returns one row for each comparison, with the notes under it.
func (cs Comparisons) Table() *widgets.Table {
	t := &widgets.Table{
		Title: "Beside the paper",
		Columns: []widgets.Column{
			{Key: "what", Title: "What"},
			{Key: "ours", Title: "Ours"},
			{Key: "paper", Title: "Paper"},
			{Key: "verdict", Title: "Verdict"},
		},
		Notes: cs.notes(),
	}
	for _, c := range cs {
		t.Add(widgets.Text(c.What), c.Ours, c.Paper, c.Verdict.badge())
	}
	return t
}

// Show displays the table.
func (cs Comparisons) Show() { cs.Table().Show() }

// String returns the table as text.
func (cs Comparisons) String() string { return cs.Table().String() }
