//go:build long

package exact

import (
	"math/big"
	"testing"

	"github.com/fixedpoints/fixedpoints/fpca/rule"
)

func TestHierarchyOfAllCubicRulesAtSixtyNodes(t *testing.T) {
	g := regular(60, 3, 1)
	totals := map[rule.Rule]*big.Int{}
	for _, r := range must(rule.All(3)) {
		totals[r] = count(g, string(r), Settings{TotalOnly: true}).Total
		totals[r.Mirror()] = totals[r]
	}
	for stricter, few := range totals {
		for looser, many := range totals {
			if stricter.Implies(looser) && few.Cmp(many) > 0 {
				t.Errorf("%s has %v solutions, but %s only %v", stricter, few, looser, many)
			}
		}
	}
	if totals["++++"].Cmp(big.NewInt(1<<60)) != 0 {
		t.Errorf("++++ has %v solutions", totals["++++"])
	}
}

func TestIndependentSetsAtHundredNodes(t *testing.T) {
	const n, edges = 100, 150
	got := count(regular(n, 3, 1), "independent-set", Settings{})
	if got.BySize[1].Int64() != n || got.BySize[2].Int64() != n*(n-1)/2-edges || got.BySize[n/2].Sign() != 0 {
		t.Errorf("the counts by size are %v", got.BySize)
	}
}
