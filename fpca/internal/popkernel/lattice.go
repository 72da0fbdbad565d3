package popkernel

import (
	"math/bits"
	"math/rand/v2"
	"sync"

	"github.com/fixedpoints/fixedpoints/fpca/rule"
)

// Lattice draws sets of members from a sorted population, by the points of a Sobol
// sequence whose bits are flipped at random. Each set alone is uniform, so means are
// unbiased. But together the sets meet each mix of kinds of members far more evenly
// than independent draws do, and most evenly if their number is a power of two.
type Lattice []struct {
	*axis
	next, flips uint32
}

// axis is one coordinate of the sequence: point i is the exclusive or of the
// directions of the bits of i.
type axis struct {
	directions [32]uint32
	first      [64]uint32 // The first points.
}

func (a *axis) point(i uint32) (x uint32) {
	for ; i != 0; i &= i - 1 {
		x ^= a.directions[bits.TrailingZeros32(i)]
	}
	return x
}

// axes has Sobol's recurrence for each primitive polynomial over GF(2) in turn.
var axes = sync.OnceValue(func() []axis {
	all := make([]axis, rule.MaxDegree)
	starts := rand.New(rand.NewPCG(1, 1)) // Any odd starting numbers will do.
	polynomial := uint32(1)
	for j := range all {
		v, degree := &all[j].directions, bits.Len32(polynomial)-1
		for k := range v {
			switch {
			case j == 0:
				v[k] = 1 << (31 - k)
			case k < degree:
				v[k] = (starts.Uint32() | 1<<(31-k)) >> (31 - k) << (31 - k)
			default:
				v[k] = v[k-degree] >> degree
				for i := 1; i <= degree; i++ {
					v[k] ^= v[k-i] * (polynomial >> (degree - i) & 1)
				}
			}
		}
		scramble(v, starts)
		for i := range all[j].first {
			all[j].first[i] = all[j].point(uint32(i))
		}
		for polynomial += 2; !primitive(polynomial); {
			polynomial += 2
		}
	}
	return all
})

// scramble mixes each bit of the directions into some lower ones (Matoušek). That keeps
// the points even, and stops 2^k of them from sharing all bits but the first k.
func scramble(directions *[32]uint32, rng *rand.Rand) {
	var columns axis
	for bit := range columns.directions {
		columns.directions[bit] = 1<<bit | rng.Uint32()&(1<<bit-1)
	}
	for k, v := range directions {
		directions[k] = columns.point(v)
	}
}

// primitive reports whether the powers of x give every remainder of the polynomial but zero.
func primitive(polynomial uint32) bool {
	top := uint32(1) << (bits.Len32(polynomial) - 1)
	for power, order := uint32(1), uint32(1); ; order++ {
		if power <<= 1; power&top != 0 {
			power ^= polynomial
		}
		if power == 1 {
			return order == top-1
		}
	}
}

// NewLattice returns a lattice for sets of that size, at most rule.MaxDegree. Shift it before use.
func NewLattice(size int) Lattice {
	l, all := make(Lattice, size), axes()
	for j := range l {
		l[j].axis = &all[j]
	}
	return l
}

// Shift starts the sequence again with other flips.
func (l Lattice) Shift(rng *rand.Rand) {
	for j := range l {
		l[j].next, l[j].flips = 0, rng.Uint32()
	}
}

// Draw fills dst with member j of the next sets, an index in [first, first+count).
func (l Lattice) Draw(j int, dst []uint32, first, count int) {
	for c := &l[j]; len(dst) > 0; {
		points := c.first[c.next%64:]
		points = points[:min(len(points), len(dst))]
		base, out := c.point(c.next&^63)^c.flips, dst[:len(points)]
		for i, x := range points {
			out[i] = uint32(first) + uint32(uint64(x^base)*uint64(count)>>32)
		}
		c.next, dst = c.next+uint32(len(points)), dst[len(points):]
	}
}
