package popkernel

import (
	"math"
	"math/big"
	"math/rand/v2"
)

// Lattice draws sets of members from a sorted population. Set i takes its member j
// at the fraction u_j + i·√p_j mod 1, where p_j is prime and u_j is random. Each set
// alone is uniform, so means are unbiased. But together the sets meet each mix of
// kinds of members almost exactly as often as they should.
type Lattice []struct{ at, step uint32 }

// NewLattice returns a lattice for sets of that size. Shift it before use.
func NewLattice(size int) Lattice {
	l, prime := make(Lattice, size), int64(2)
	for j := range l {
		for ; !big.NewInt(prime).ProbablyPrime(0); prime++ {
		}
		_, fraction := math.Modf(math.Sqrt(float64(prime)))
		l[j].step = uint32(fraction*(1<<32)) | 1
		prime++
	}
	return l
}

// Shift draws the offsets u anew.
func (l Lattice) Shift(rng *rand.Rand) {
	for j := range l {
		l[j].at = rng.Uint32()
	}
}

// Draw fills dst with member j of the next sets, an index in [first, first+count).
func (l Lattice) Draw(j int, dst []uint32, first, count int) {
	at, step := l[j].at, l[j].step
	for i := range dst {
		dst[i] = uint32(first) + uint32(uint64(at)*uint64(count)>>32)
		at += step
	}
	l[j].at = at
}
