package dynamics

import (
	"encoding/binary"
	"math/bits"
	"slices"

	"github.com/fixedpoints/fixedpoints/fpca/internal/bitkernel"
	"github.com/fixedpoints/fixedpoints/fpca/rule"
)

// A circuit is a two-state rule as operations on whole words. It reads the number of
// occupied neighbours in binary, with one word for each digit.
type circuit[W word] struct {
	degree     int
	polynomial *bitkernel.Polynomial // Nil at a high degree.
	// There the next state is the sum modulo 2 of the jumps that the count has reached.
	jumps []jump[W]
}

// An affine is a function of a node's own state: 0, 1, the state or its opposite.
type affine[W word] struct{ constant, slope W }

func (f affine[W]) at(own W) W { return f.constant ^ f.slope&own }

func (f affine[W]) plus(g affine[W]) affine[W] {
	return affine[W]{f.constant ^ g.constant, f.slope ^ g.slope}
}

// A jump is the difference between a rule's symbol and the one before it.
type jump[W word] struct {
	count int
	affine[W]
}

func newCircuit[W word](r rule.Rule) *circuit[W] {
	c, all := &circuit[W]{degree: r.Degree()}, ^W(0)
	if c.degree <= bitkernel.MaxDegree {
		c.polynomial = bitkernel.New(r)
		return c
	}
	symbols := map[byte]affine[W]{'0': {0, 0}, '1': {all, 0}, '+': {0, all}, '-': {all, all}}
	var before affine[W]
	for count := range len(r) {
		f := symbols[r[count]]
		if f != before {
			c.jumps, before = append(c.jumps, jump[W]{count, f.plus(before)}), f
		}
	}
	return c
}

// add returns the two digits of a + b + c, bit by bit.
func add[W word](a, b, c W) (low, high W) { return a ^ b ^ c, a&b | (a^b)&c }

// updateBits steps a block under a rule with two states, given its neighbours' words.
func (a *automaton[W]) updateBits(next, now []W, b block, around []W) {
	if degree, regular := a.graph.Regular(); regular {
		a.circuits[degree].apply(next[b.from:b.to], now[b.from:b.to], around[:b.last-b.first])
		return
	}
	for i := b.from; i < b.to; i++ {
		c := a.circuits[a.graph.Degree(i)]
		c.apply(next[i:i+1], now[i:i+1], around[:c.degree])
		around = around[c.degree:]
	}
}

// apply steps nodes of one degree, given their neighbours' words as a gatherer lists them.
func (c *circuit[W]) apply(next, now, around []W) {
	if c.polynomial != nil {
		bitkernel.Step(c.polynomial, next, now, around)
		return
	}
	for i, own := range now {
		next[i] = c.byJumps(own, around[c.degree*i:][:c.degree])
	}
}

func (c *circuit[W]) byJumps(own W, around []W) (next W) {
	var room [32]W
	digits := room[:bits.Len(uint(len(around)))]
	carryFrom := func(place int, carry W) {
		for ; place < len(digits); place++ {
			digits[place], carry = digits[place]^carry, digits[place]&carry
		}
	}
	for ; len(around) >= 4; around = around[4:] {
		ones, a := add(digits[0], around[0], around[1])
		ones, b := add(ones, around[2], around[3])
		twos, fours := add(digits[1], a, b)
		digits[0], digits[1] = ones, twos
		carryFrom(2, fours)
	}
	for _, w := range around {
		carryFrom(0, w)
	}
	for _, j := range c.jumps {
		reached := ^W(0) // Whether the digits so far are at least those of j.count.
		for place, digit := range digits {
			if j.count>>place&1 == 1 {
				reached &= digit
			} else {
				reached |= digit
			}
		}
		next ^= reached & j.at(own)
	}
	return next
}

// countBits returns, for each bit, the number of words in which it is set. Carry-save
// adders turn eight words into one of eights, and bytes count those.
func countBits[W word](x []W) (counts [wordBits]int) {
	tally := func(w W, weight int) {
		for rest := uint64(w); rest != 0; rest &= rest - 1 {
			counts[bits.TrailingZeros64(rest)] += weight
		}
	}
	if narrow, ok := any(x).([]uint8); ok && len(x) >= 1<<12 { // Eight bytes are counted as one word.
		var wide [1 << 9]uint64
		for ; len(narrow) >= 8*len(wide); narrow = narrow[8*len(wide):] {
			for k := range wide {
				wide[k] = binary.LittleEndian.Uint64(narrow[8*k:])
			}
			for bit, n := range countBits(wide[:]) {
				counts[bit%8] += n
			}
		}
		x = x[len(x)-len(narrow):]
	}
	var ones, twos, fours W
	for part := range slices.Chunk(x, 8*255) {
		var bytes [8]uint64
		for ; len(part) >= 8; part = part[8:] {
			var a, b, c, d, eights W
			ones, a = add(ones, part[0], part[1])
			ones, b = add(ones, part[2], part[3])
			twos, c = add(twos, a, b)
			ones, a = add(ones, part[4], part[5])
			ones, b = add(ones, part[6], part[7])
			twos, d = add(twos, a, b)
			fours, eights = add(fours, c, d)
			for k := range bytes {
				bytes[k] += uint64(eights) >> k & 0x0101010101010101
			}
		}
		for bit := range bits.Len64(uint64(^W(0))) {
			counts[bit] += 8 * int(uint8(bytes[bit%8]>>(bit&^7)))
		}
		for _, w := range part {
			tally(w, 1)
		}
	}
	tally(ones, 1)
	tally(twos, 2)
	tally(fours, 4)
	return counts
}
