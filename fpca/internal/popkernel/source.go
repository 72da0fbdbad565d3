package popkernel

import (
	"math/bits"
	"math/rand/v2"
)

const sourceLanes = 8

// Source draws members of a population. It runs eight xoshiro128+ generators
// (Blackman and Vigna) side by side, and is not safe for concurrent use.
type Source [4][sourceLanes]uint32

// NewSource returns a source seeded from rng.
func NewSource(rng *rand.Rand) *Source {
	var s Source
	for word := range s {
		for lane := range s[word] {
			s[word][lane] = rng.Uint32()
		}
	}
	return &s
}

// Draw fills dst with independent indices, uniform in [first, first+count).
func (s *Source) Draw(dst []uint32, first, count int) {
	done := drawVector(s, dst, uint32(first), uint32(count))
	s.drawPortable(dst[done:], uint32(first), uint32(count))
}

func (s *Source) drawPortable(dst []uint32, first, count uint32) {
	for lane := range sourceLanes {
		a, b, c, d := s[0][lane], s[1][lane], s[2][lane], s[3][lane]
		for i := lane; i < len(dst); i += sourceLanes {
			dst[i] = first + uint32(uint64(a+d)*uint64(count)>>32)
			c ^= a
			d ^= b
			a, b, c, d = a^d, b^c, c^b<<9, bits.RotateLeft32(d, 11)
		}
		s[0][lane], s[1][lane], s[2][lane], s[3][lane] = a, b, c, d
	}
}
