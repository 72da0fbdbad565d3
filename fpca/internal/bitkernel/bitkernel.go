// Package bitkernel steps an automaton with two states and a low degree, with
// one run in each bit of a word.
package bitkernel

import "github.com/fixedpoints/fixedpoints/fpca/rule"

// MaxDegree is the highest degree, since the count has three binary digits.
const MaxDegree = 7

// A Word holds a node's state in several runs.
type Word interface{ uint8 | uint64 }

// A vector is 32 bytes whose bits are all clear or all set.
type vector [4]uint64

// A Polynomial is a rule as a function, modulo 2, of a node's own state and of the
// binary digits of its number of occupied neighbours. The bits of an index name the
// digits in that term, whose coefficient is constant + slope·own.
type Polynomial [MaxDegree + 1]struct{ constant, slope vector }

// New returns the polynomial of a rule, whose degree must not exceed MaxDegree.
func New(r rule.Rule) *Polynomial {
	p := new(Polynomial)
	for count := range r.Degree() + 1 {
		fromEmpty, fromOccupied := !r.Allows(0, count), r.Allows(1, count)
		for term := range p {
			if term&count == count {
				p[term].constant.flip(fromEmpty)
				p[term].slope.flip(fromEmpty != fromOccupied)
			}
		}
	}
	return p
}

func (v *vector) flip(do bool) {
	if do {
		*v = vector{^v[0], ^v[1], ^v[2], ^v[3]}
	}
}

// Step sets next to what follows own. Neighbour j of node i has the word around[j·len(own)+i].
func Step[W Word](p *Polynomial, next, own, around []W) {
	next = next[:len(own)]
	for i := stepVector(p, next, own, around); i < len(own); i++ {
		var ones, twos, fours W
		for k := i; k < len(around); k += len(own) {
			carry := ones & around[k]
			ones, twos, fours = ones^around[k], twos^carry, fours|twos&carry
		}
		if next[i] = fourTerms(p, 0, own[i], ones, twos); fours != 0 {
			next[i] ^= fours & fourTerms(p, 4, own[i], ones, twos)
		}
	}
}

// fourTerms sums the terms from first on, which differ in the two lowest digits.
func fourTerms[W Word](p *Polynomial, first int, own, ones, twos W) W {
	t := p[first : first+4]
	at := func(k int) W { return W(t[k].constant[0]) ^ W(t[k].slope[0])&own }
	return at(0) ^ ones&at(1) ^ twos&(at(2)^ones&at(3))
}
