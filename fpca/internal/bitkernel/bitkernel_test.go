package bitkernel

import (
	"math/bits"
	"math/rand/v2"
	"testing"

	"github.com/fixedpoints/fixedpoints/fpca/rule"
)

func checkStep[W Word](t *testing.T, rng *rand.Rand, r rule.Rule, nodes int) {
	t.Helper()
	words := make([]W, (1+r.Degree())*nodes)
	for i := range words {
		words[i] = W(rng.Uint64())
	}
	own, around, next := words[:nodes], words[nodes:], make([]W, nodes)
	Step(New(r), next, own, around)
	for i := range nodes {
		for bit := range bits.Len64(uint64(^W(0))) {
			want, count := own[i]>>bit&1, 0
			for j := range r.Degree() {
				count += int(around[j*nodes+i] >> bit & 1)
			}
			if !r.Allows(uint8(want), count) {
				want ^= 1
			}
			if next[i]>>bit&1 != want {
				t.Fatalf("%s, with assembly %t: bit %d of node %d of %d is wrong", r, vectorised, bit, i, nodes)
			}
		}
	}
}

func TestStepFollowsTheRule(t *testing.T) {
	available := vectorised
	defer func() { vectorised = available }()
	rng := rand.New(rand.NewPCG(1, 2))
	for try := range 200 {
		symbols := make([]byte, 2+try%MaxDegree)
		for k := range symbols {
			symbols[k] = "01+-"[rng.IntN(4)]
		}
		vectorised = available && try%2 == 0
		checkStep[uint8](t, rng, rule.Rule(symbols), rng.IntN(100))
		checkStep[uint64](t, rng, rule.Rule(symbols), rng.IntN(14))
	}
}
