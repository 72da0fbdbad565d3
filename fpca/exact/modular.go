package exact

import (
	"math/big"
	"math/bits"
)

// primeBits is a lower bound on the binary logarithm of each prime.
const primeBits = 62.999

// A field is arithmetic modulo a prime p just below 2⁶³. Its elements are kept
// in Montgomery form, x·2⁶⁴ mod p, so that a product needs no division.
type field struct {
	p        uint64
	pInverse uint64 // 1/p mod 2⁶⁴
}

// fieldsFor returns enough fields to tell apart the integers from 0 to 2^size.
func fieldsFor(size int) []field {
	fields := make([]field, 0, primesFor(size))
	var n big.Int
	for p := uint64(1<<63 - 1); len(fields) < cap(fields); p -= 2 {
		if n.SetUint64(p).ProbablyPrime(0) { // exact below 2⁶⁴
			inverse := p
			for range 5 { // Newton's method doubles the correct bits
				inverse *= 2 - p*inverse
			}
			fields = append(fields, field{p, inverse})
		}
	}
	return fields
}

func primesFor(size int) int { return int(float64(size)/primeBits) + 1 }

// element returns x in Montgomery form.
func (f field) element(x uint64) uint64 { return bits.Rem64(x, 0, f.p) }

// residue undoes element.
func (f field) residue(x uint64) uint64 { return f.reduce(wide{lo: x}) }

func (f field) sub(x, y uint64) uint64 {
	d, borrow := bits.Sub64(x, y, 0)
	return d + f.p&-borrow
}

func (f field) add(x, y uint64) uint64 { return f.sub(x, f.p-y) }

func (f field) mul(x, y uint64) uint64 {
	hi, lo := bits.Mul64(x, y)
	return f.reduce(wide{hi, lo})
}

// A wide is a sum of products that has not been reduced yet, with hi < p.
type wide struct{ hi, lo uint64 }

// plus returns w + xy, less p·2⁶⁴ if that keeps hi below p.
func (w wide) plus(x, y, p uint64) wide {
	hi, lo := bits.Mul64(x, y)
	lo, carry := bits.Add64(lo, w.lo, 0)
	hi, _ = bits.Add64(hi, w.hi, carry)
	return wide{min(hi, hi-p), lo}
}

// reduce returns w/2⁶⁴ mod p.
func (f field) reduce(w wide) uint64 {
	multiple, _ := bits.Mul64(w.lo*f.pInverse, f.p)
	return f.sub(w.hi, multiple)
}

// interpolate replaces the values of a polynomial at 0, 1, 2, … by its
// coefficients, through Newton's form Σ_k Δᵏf(0) x(x−1)…(x−k+1)/k!.
func (f field) interpolate(c []uint64) {
	// 1/k = −⌊p/k⌋/(p mod k), since p = k⌊p/k⌋ + p mod k.
	inverse := make([]uint64, len(c)+1)
	inverse[1] = f.element(1)
	for k := uint64(2); k < uint64(len(c)); k++ {
		inverse[k] = f.mul(f.element(f.p-f.p/k), inverse[f.p%k])
	}
	for k := 1; k < len(c); k++ {
		for i := len(c) - 1; i >= k; i-- {
			c[i] = f.mul(f.sub(c[i], c[i-1]), inverse[k])
		}
	}
	for k := len(c) - 2; k >= 0; k-- {
		root := f.element(uint64(k))
		for i := k; i < len(c)-1; i++ {
			c[i] = f.sub(c[i], f.mul(root, c[i+1]))
		}
	}
}

// A basis recovers integers from their residues: x = Σ_i r_i e_i mod M, where
// M is the product of the primes and e_i is 1 modulo prime i and 0 modulo the rest.
type basis struct {
	fields  []field
	units   []*big.Int
	modulus *big.Int
}

func newBasis(fields []field) basis {
	b := basis{fields: fields, modulus: big.NewInt(1)}
	for _, f := range fields {
		b.modulus.Mul(b.modulus, new(big.Int).SetUint64(f.p))
	}
	for _, f := range fields {
		p := new(big.Int).SetUint64(f.p)
		others := new(big.Int).Quo(b.modulus, p)
		inverse := new(big.Int).Mod(others, p)
		b.units = append(b.units, others.Mul(others, inverse.ModInverse(inverse, p)))
	}
	return b
}

// integer returns the integer that is element(i) in field i.
func (b basis) integer(element func(i int) uint64) *big.Int {
	var sum, term big.Int
	for i, f := range b.fields {
		if r := f.residue(element(i)); r != 0 {
			sum.Add(&sum, term.Mul(term.SetUint64(r), b.units[i]))
		}
	}
	return sum.Mod(&sum, b.modulus)
}
