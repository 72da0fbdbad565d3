package rounding

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/fixedpoints/fixedpoints/fpca/rs"
)

// The short list must give each kind of weight the share that it gets from a
// real running sum of the paper's length.
func TestShortListStandsForTheLongSum(t *testing.T) {
	const terms, short = 2_000_000, 3000
	values, mean := []float64{1, 0.5, 0.13}, 1.63/3
	for sum, scale := range map[Sum]float64{Raw: 1, Normalised: 1 / (terms * mean)} {
		var long, imitated [3]float64
		var running float32
		rng := rand.New(rand.NewPCG(1, 1))
		for i := range terms {
			k, before := (i+rng.IntN(3))%3, running
			running += float32(values[k] * scale)
			long[k] += float64(running - before)
		}
		members := make([]member, short)
		for i := range members {
			members[i].z = values[i%3]
		}
		roundWeights(members, terms, sum, spread{0, math.Phi - 1})
		for i, m := range members {
			imitated[i%3] += m.z
		}
		exact, want, got := values[2]/values[0], long[2]/long[0], imitated[2]/imitated[0]
		if math.Abs(got-want) > math.Abs(want-exact)/5 {
			t.Errorf("sum %d: the least weight is %g of the largest, want %g; it is %g without rounding", sum, got, want, exact)
		}
	}
}

// Without rounding, the density is the replica-symmetric one, and φ_int that
// which counting on planted graphs gives.
func TestRoundingMovesTheResult(t *testing.T) {
	model, err := rs.NewModel("10+0", 0)
	if err != nil {
		t.Fatal(err)
	}
	points, err := model.FixedPoints(rs.DefaultIteration())
	if err != nil {
		t.Fatal(err)
	}
	for sum, want := range map[Sum]Result{Exact: {0.14215, points[0].Density}, Normalised: {0.1460, 0.4590}} {
		s := Settings{Sum: sum, Terms: 2e6, Population: 16_000, Wait: 80, Measure: 120}
		got, err := Run(t.Context(), "10+0", points[0].Message, s, rand.New(rand.NewPCG(1, 1)))
		if err != nil || !(math.Abs(got.PhiInt-want.PhiInt) < 0.001 && math.Abs(got.Density-want.Density) < 0.0007) {
			t.Errorf("sum %d: got %+v (%v), want %+v", sum, got, err, want)
		}
	}
}
