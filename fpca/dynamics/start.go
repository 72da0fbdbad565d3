package dynamics

import (
	"math"
	"math/bits"

	"github.com/fixedpoints/fixedpoints/fpca/internal/pages"
	"github.com/fixedpoints/fixedpoints/fpca/internal/seed"
	"github.com/fixedpoints/fixedpoints/fpca/rule"
)

// starts returns the first configurations of count runs from the number first on.
// They must lie within one group of 64.
func starts[W word](nodes int, p rule.Problem, s RunSettings, first, count int) []W {
	x := pages.Make[W](nodes)
	if s.Start != nil {
		for i, state := range s.Start {
			x[i] = W(state)
		}
		return x
	}
	occupy(x, s, first, count)
	if p.Multistate() {
		var choices [2][]W // The empty states, and the occupied ones.
		for state, occupied := range p.Occupied() {
			if occupied {
				choices[1] = append(choices[1], W(state))
			} else {
				choices[0] = append(choices[0], W(state))
			}
		}
		rng := seed.Rand(s.Seed, "states", first)
		for i, bit := range x {
			x[i] = choices[bit][rng.IntN(len(choices[bit]))]
		}
	}
	return x
}

// occupy sets exactly the share s.Density of each run's bits. It draws them
// independently with about that chance, and then flips the surplus at random. Neither
// step prefers a node, so all configurations of that density are equally likely.
func occupy[W word](x []W, s RunSettings, first, count int) {
	const digits = 10
	chance := min(uint(math.Round(s.Density*(1<<digits))), 1<<digits-1)
	rng := seed.Rand(s.Seed, "start", first/wordBits)
	for i := range x {
		var w uint64
		for place := bits.TrailingZeros(chance); place < digits; place++ {
			if chance>>place&1 == 1 {
				w |= rng.Uint64()
			} else {
				w &= rng.Uint64()
			}
		}
		x[i] = W(w >> (first % wordBits) & (1<<count - 1))
	}
	wanted, drawn := int(math.Round(s.Density*float64(len(x)))), countBits(x)
	for run, have := range drawn[:count] {
		rng, bit := seed.Rand(s.Seed, "surplus", first+run), W(1)<<run
		for have != wanted {
			switch w := &x[rng.IntN(len(x))]; {
			case have > wanted && *w&bit != 0:
				*w, have = *w^bit, have-1
			case have < wanted && *w&bit == 0:
				*w, have = *w^bit, have+1
			}
		}
	}
}
