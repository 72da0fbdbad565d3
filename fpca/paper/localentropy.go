package paper

import (
	"fmt"

	"github.com/fixedpoints/fixedpoints/fpca"
	"github.com/fixedpoints/fixedpoints/widgets"
)

// Figure 3 shows a gap for this rule on a graph of this size.
const (
	gapRule  = "1+-0"
	gapNodes = 1000
)

// Figure3 compares profiles with what Figure 3 and Section 6 report: no gap for
// 1+-00, -0+-0 and large graphs of 1+-0, and no frozen nodes for 1+-00. For the
// right panel, see Figure3Gap.
func Figure3(profiles ...*fpca.EntropyProfile) (cs Comparisons) {
	for _, p := range profiles {
		where := fmt.Sprintf("%s, N = %d", p.Rule, p.Nodes)
		gap := widgets.Text("undecided")
		if p.Gap != nil {
			gap = widgets.Bool(*p.Gap)
		}
		switch r := p.Rule.Canonical(); {
		case p.Nodes < 10*gapNodes || r != "1+-00" && r != "-0+-0" && r != gapRule:
			cs = append(cs, notPrinted("Gap: "+where, gap))
		case r == "1+-00" && p.Frozen != nil:
			cs = append(cs, same("Frozen nodes: "+where, widgets.Bool(*p.Frozen > 0), widgets.Bool(false)))
			fallthrough
		default:
			cs = append(cs, same("Gap: "+where, gap, widgets.Bool(false)))
		}
	}
	return cs
}

// Figure3Gap compares solutions of 1+-0 on 1,000 nodes with the right panel of
// Figure 3, which shows one with frozen nodes and a gap.
func Figure3Gap(survey *fpca.EntropySurvey) Comparisons {
	n, gaps, frozen, printed := len(survey.Profiles), 0, 0, true
	for _, p := range survey.Profiles {
		printed = printed && p.Rule.Canonical() == gapRule && p.Nodes == gapNodes
		if p.Gap != nil && *p.Gap {
			gaps++
		}
		if p.Frozen != nil && *p.Frozen > 0 {
			frozen++
		}
	}
	const withFrozen, withGap = "Solutions with frozen nodes", "Solutions with a gap"
	if !printed {
		return Comparisons{notPrinted(withFrozen, outOf(frozen, n)), notPrinted(withGap, outOf(gaps, n))}
	}
	return Comparisons{
		compare(withFrozen, outOf(frozen, n), outOf(1, 1), frozen == n),
		compare(withGap, outOf(gaps, n), outOf(1, 1), gaps == n).explainedIf(gaps > 0,
			"the paper shows one graph, and warns that its small gap varies from graph to graph. On some graphs it closes."),
	}
}
