package paper

import (
	"fmt"
	"slices"

	"github.com/fixedpoints/fixedpoints/fpca/occupation"
)

// AppendixF compares, degree by degree, the number of rules for which the
// statements on occupation problems hold with the paper's "all". The paper
// tests the fixed point of the largest φ for d = 3 and 4, and derives from the
// identities that the equations agree for d = 3 to 7.
func AppendixF(matches []*occupation.Match) (cs Comparisons) {
	var degrees []int
	for _, m := range matches {
		degrees = append(degrees, m.Rule.Degree())
	}
	slices.Sort(degrees)
	for _, statement := range []struct {
		what       string
		lastDegree int
		holds      func(*occupation.Match) bool
	}{
		{"The two entropies are equal", 4, (*occupation.Match).SameEntropy},
		{"The identities hold, and the sums match", 4, (*occupation.Match).Holds},
		{"Where the identities hold, the equations agree", 7, func(m *occupation.Match) bool {
			return !slices.ContainsFunc(m.Pairs, func(p occupation.Pair) bool { return p.Identities() && !p.Terms })
		}},
	} {
		for _, d := range slices.Compact(slices.Clone(degrees)) {
			var rules, hold int
			for _, m := range matches {
				if m.Rule.Degree() != d {
					continue
				}
				if rules++; statement.holds(m) {
					hold++
				}
			}
			c := compareAll(fmt.Sprintf("%s, d = %d", statement.what, d), hold, rules)
			if d > statement.lastDegree {
				c = notPrinted(c.What, c.Ours)
			}
			cs = append(cs, c)
		}
	}
	return cs
}
