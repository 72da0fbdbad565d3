package rs

import (
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/fixedpoints/fixedpoints/fpca/rule"
)

// BenchmarkPairs times the gap and a curve of 51 distances.
func BenchmarkPairs(b *testing.B) {
	s := PairSettings{Distances: floats.Span(make([]float64, 51), 0, 1)}
	for _, r := range []rule.Rule{"1+-0", "10100", "-10+0", "+++-+-", "independent-set@10", "independent-set@20", "colouring:3@4"} {
		b.Run("rule="+string(r), func(b *testing.B) {
			for b.Loop() {
				must(Pairs(b.Context(), r, s))
			}
		})
	}
}
