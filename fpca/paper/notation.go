package paper

import (
	"fmt"

	"github.com/fixedpoints/fixedpoints/fpca"
	"github.com/fixedpoints/fixedpoints/widgets"
)

// RuleCounts enumerates the rules, and compares their numbers and the
// self-mirrored ones with Sections 1 and 6 and Appendix A.
func RuleCounts() (Comparisons, error) {
	var cs Comparisons
	for _, printed := range []struct{ degree, rules int }{{2, 36}, {3, 136}, {4, 528}} {
		rules, err := fpca.Rules(printed.degree)
		if err != nil {
			return nil, err
		}
		cs = append(cs, same(fmt.Sprintf("Non-equivalent rules, d = %d", printed.degree), widgets.Int(len(rules)), widgets.Int(printed.rules)))
		if printed.degree != 2 {
			continue
		}
		var selfMirrored []fpca.Rule
		for _, r := range rules {
			if r.Mirror() == r {
				selfMirrored = append(selfMirrored, r)
			}
		}
		cs = append(cs, sameRules("Their own mirror, d = 2", selfMirrored, []fpca.Rule{"0+1", "1+0", "0-1", "1-0", "+++", "+-+", "-+-", "---"}))
	}
	return cs, nil
}
