package figure

import (
	"fmt"
	"slices"

	"github.com/fixedpoints/fixedpoints/fpca/occupation"
	"github.com/fixedpoints/fixedpoints/widgets"
)

// OccupationEntropies sets the free entropy of each rule beside that of its
// occupation problem.
func OccupationEntropies(matches []*occupation.Match) *widgets.Table {
	t := &widgets.Table{
		Title:   "The two equations, each at its largest φ",
		Columns: columns("Rule", "φ of the rule", "φ of the occupation problem", "Equal", "Identities hold"),
	}
	for _, m := range matches {
		ofRule, ofProblem := m.Entropies()
		var holds widgets.Cell
		if len(m.Pairs) > 0 {
			holds = widgets.Bool(m.Holds())
		}
		t.Add(widgets.Code(string(m.Rule)), widgets.Number(ofRule, 8), widgets.Number(ofProblem, 8), widgets.Bool(m.SameEntropy()), holds)
	}
	return t
}

// OccupationPoints lists the fixed points of a rule's equation, and which
// statements of Appendix F hold at each.
func OccupationPoints(m *occupation.Match) *widgets.Table {
	t := &widgets.Table{
		Title:   fmt.Sprintf("The fixed points of %s", m.Rule),
		Columns: columns("φ", "ψ_{00}", "ψ_{01}", "ψ_{10}", "ψ_{11}", "First identity", "Second identity", "Sums solve the other equation"),
	}
	for _, p := range m.Pairs {
		row := []widgets.Cell{widgets.Number(p.Phi, 5)}
		for a := range 4 {
			row = append(row, widgets.Number(p.Message[a/2][a%2], 4))
		}
		t.Add(append(row, widgets.Bool(p.Product), widgets.Bool(p.Power), widgets.Bool(p.Sums))...)
	}
	if len(m.Pairs) == 0 {
		t.Notes = []string{"The rule is locally contradictory: it has no fixed point."}
	}
	return t
}

// OccupationCensus counts, degree by degree, the fixed points of the two
// equations and those at which the identities of Appendix F fail.
func OccupationCensus(matches []*occupation.Match) *widgets.Table {
	type census struct{ rules, points, hold, fail, failingRules int }
	var byDegree []census
	for _, m := range matches {
		for len(byDegree) <= m.Rule.Degree() {
			byDegree = append(byDegree, census{})
		}
		c := &byDegree[m.Rule.Degree()]
		hold := len(slices.DeleteFunc(slices.Clone(m.Pairs), func(p occupation.Pair) bool { return !p.Identities() }))
		c.rules++
		c.points += len(m.Points)
		c.hold += hold
		c.fail += len(m.Pairs) - hold
		c.failingRules += min(len(m.Pairs)-hold, 1)
	}
	t := &widgets.Table{
		Title:   "All fixed points, counted",
		Columns: columns("d", "Rules", "Points of the occupation problems", "Points where the identities hold", "Points where they fail", "Rules with such a point"),
	}
	for d, c := range byDegree {
		if c.rules > 0 {
			t.Add(widgets.Int(d), widgets.Int(c.rules), widgets.Int(c.points), widgets.Int(c.hold), widgets.Int(c.fail), widgets.Int(c.failingRules))
		}
	}
	return t
}
