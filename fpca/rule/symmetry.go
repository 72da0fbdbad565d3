package rule

import (
	"cmp"
	"slices"
	"strings"

	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
)

// order lists the symbols as the paper's tables sort them.
const order = "0+-1"

// maxListedDegree bounds All, which returns 524,800 rules there.
const maxListedDegree = 9

// Mirror returns the rule whose solutions are those of r with empty and
// occupied exchanged: r read backwards, with 0 and 1 swapped.
func (r Rule) Mirror() Rule {
	d := r.Degree()
	return tabulate(d,
		func(k int) bool { return r.Allows(1, d-k) },
		func(k int) bool { return r.Allows(0, d-k) })
}

// Canonical returns r or its mirror, whichever Compare puts first.
// That is how the paper spells the pair.
// A multistate rule stays as it is.
func (r Rule) Canonical() Rule {
	if r.Multistate() {
		return r
	}
	if mirror := r.Mirror(); Compare(mirror, r) < 0 {
		return mirror
	}
	return r
}

// Compare orders rules by degree and then by their symbols, in the order 0 + - 1.
// Multistate rules of one degree follow, in the order of their text.
func Compare(a, b Rule) int {
	if a.Multistate() || b.Multistate() {
		return cmp.Or(cmp.Compare(a.Degree(), b.Degree()), cmp.Compare(a, b))
	}
	return cmp.Or(cmp.Compare(len(a), len(b)), slices.CompareFunc([]byte(a), []byte(b), func(x, y byte) int {
		return cmp.Compare(strings.IndexByte(order, x), strings.IndexByte(order, y))
	}))
}

// All returns the canonical rules of a degree from 1 to 9, sorted by Compare.
func All(degree int) ([]Rule, error) {
	if degree < 1 || degree > maxListedDegree {
		return nil, input.Errorf("the rules of degree %d cannot be listed: choose a degree from 1 to %d, or name single rules", degree, maxListedDegree)
	}
	var rules []Rule
	symbols := make([]byte, degree+1)
	for code := range 1 << (2 * len(symbols)) {
		for k := range symbols {
			symbols[k] = order[code>>(2*(degree-k))&3]
		}
		if r := Rule(symbols); r == r.Canonical() {
			rules = append(rules, r)
		}
	}
	return rules, nil
}
