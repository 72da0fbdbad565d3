package statepop

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A finite population never holds the colours in equal shares, and d neighbours multiply the
// imbalance: at a high degree that is nearly all of the noise and of the bias. So if a rotation of
// the states leaves the rule, μ and ψ̄ as they are, a population holds each member in all its rotations.

// findRotations returns the powers of the longest such rotation of consecutive states, as
// permutations of the kinds. The first, and perhaps the only one, is the identity.
func (t *Tree) findRotations() [][]int {
	for length := t.states; length > 1; length-- {
		for first := range t.states - length + 1 {
			if image := t.rotation(first, length); image != nil && t.commutes(image) {
				return powersOf(image)
			}
		}
	}
	return powersOf(t.rotation(0, 1))
}

// rotation returns what becomes of each kind if that many states from first on move
// round by one, or nil if that changes their weights.
func (t *Tree) rotation(first, length int) []int {
	next := func(s int) int {
		if s < first || s >= first+length {
			return s
		}
		return first + (s-first+1)%length
	}
	image := slices.Repeat([]int{-1}, len(t.kinds))
	for i, k := range t.kindOf {
		s, other := i/t.states, i%t.states
		to := t.kindOf[next(s)*t.states+next(other)]
		if k < 0 && to < 0 {
			continue
		}
		if k < 0 || to < 0 || image[k] >= 0 && image[k] != to ||
			math.Abs(t.kinds[k].lnMean-t.kinds[to].lnMean) > 1e-7 || t.tilt[s] != t.tilt[next(s)] {
			return nil
		}
		image[k] = to
	}
	return image
}

// commutes reports whether permuting the kinds of random inputs permutes their update in the same way.
func (t *Tree) commutes(image []int) bool {
	k, members, rng := newKernel(t), t.newPool(2*t.degree), rand.New(rand.NewPCG(0, 0))
	for j := range t.degree {
		for c, to := range image {
			members.message(2 * j)[c] = 0.1 + rng.Float64()
			members.message(2*j + 1)[to] = members.message(2 * j)[c]
		}
		t.publish(members, 2*j)
		t.publish(members, 2*j+1)
		k.inputs[j][0], k.inputs[j][1] = 2*j, 2*j+1
	}
	k.update(members)
	plain, permuted := make([]float64, len(image)), make([]float64, len(image))
	for c, to := range image {
		plain[c], permuted[c] = math.Log(k.out[c][0]), math.Log(k.out[to][1])
	}
	return floats.EqualApprox(plain, permuted, 1e-6)
}

func powersOf(image []int) (powers [][]int) {
	power := make([]int, len(image))
	for k := range power {
		power[k] = k
	}
	for len(powers) == 0 || !slices.Equal(power, powers[0]) {
		powers = append(powers, slices.Clone(power))
		for k := range power {
			power[k] = image[power[k]]
		}
	}
	return powers
}

// place makes a the member at that place, in all its rotations.
func (t *Tree) place(p pool, place int, a []float64) {
	first := place * len(t.rotations)
	copy(p.message(first), a)
	t.publish(p, first)
	a, y := p.message(first), p.received(first)
	for i, image := range t.rotations[1:] {
		sent, seen := p.message(first+1+i), p.received(first+1+i)
		for k, to := range image {
			sent[to], seen[to] = a[k], y[k]
		}
	}
}
