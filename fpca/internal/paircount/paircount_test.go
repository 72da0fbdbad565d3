package paircount

import (
	"errors"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/fixedpoints/fixedpoints/fpca/graph"
	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
	"github.com/fixedpoints/fixedpoints/fpca/rule"
)

func TestAgainstBruteForce(t *testing.T) {
	const nodes = 10
	rng := rand.New(rand.NewPCG(1, 2))
	for k := range 40 {
		symbols := make([]byte, 2+rng.IntN(5))
		for i := range symbols {
			symbols[i] = "01++-"[rng.IntN(5)]
		}
		r, size := rule.Rule(symbols), []int{-1, 4}[k%2]
		g, err := graph.RandomRegular(t.Context(), nodes, r.Degree(), rng.Uint64())
		if err != nil {
			t.Fatal(err)
		}
		var solutions []uint
		for word := range uint(1 << nodes) {
			states := make([]uint8, nodes)
			for i := range states {
				states[i] = uint8(word >> i & 1)
			}
			if violated, _ := r.Problem().Violated(g, states); len(violated) == 0 && (size < 0 || bits.OnesCount(word) == size) {
				solutions = append(solutions, word)
			}
		}
		want := make([]int, nodes+1)
		for _, a := range solutions {
			for _, b := range solutions {
				want[bits.OnesCount(a^b)]++
			}
		}
		if got, err := ByDistance(t.Context(), g, r, size); err != nil || !slices.Equal(got, want) {
			t.Errorf("%s with size %d: %v, %v; want %v", r, size, got, err, want)
		}
	}
}

func TestTooManySolutions(t *testing.T) {
	g, _ := graph.RandomRegular(t.Context(), MaxNodes, 3, 1)
	if _, err := ByDistance(t.Context(), g, "++++", -1); !errors.Is(err, input.Err) {
		t.Errorf("the error is %v", err)
	}
}
