package main

import (
	"math"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
)

// These repeat constants of package popkernel, whose tests fail if they differ.
const (
	oneBits      = 0x3ff0000000000000
	halfRootBits = 0x3fe6a09e667f3bcd
	fractionBits = 1<<52 - 1
	rounder      = 0x1.8p52
	minExponent  = -700
	logTerms     = 8
	expTerms     = 11
)

// horner returns Σ c(n) xⁿ over n < terms.
func horner(x value, terms int, c func(n int) float64) value {
	sum := float(c(terms - 1))
	for n := terms - 2; n >= 0; n-- {
		sum = add(mul(x, sum), float(c(n)))
	}
	return sum
}

func ln(x value) value {
	shifted := emit(build.VPADDQ, integer(oneBits-halfRootBits), x)
	// AVX2 cannot convert 64-bit integers, so the exponent becomes the low bits of 2⁵².
	e := sub(or(emit(build.VPSRLQ, operand.U8(52), shifted), float(0x1p52)), float(0x1p52+1023))
	f := emit(build.VPADDQ, integer(halfRootBits), and(shifted, integer(fractionBits)))
	s := div(sub(f, float(1)), add(f, float(1)))
	series := horner(mul(s, s), logTerms, func(n int) float64 { return 2 / float64(2*n+1) })
	return add(mul(e, float(math.Ln2)), mul(s, series))
}

func log() {
	build.TEXT("logAVX2", build.NOSPLIT, "func(dst, x *float64, n int)")
	dst, x := newCursor("dst", vectorSize), newCursor("x", vectorSize)
	loop("next", argument("n"), 4, func() {
		build.VMOVUPD(ln(load(x.Mem)), dst.Mem)
	}, dst, x)
	leave()
}

func exp() {
	build.TEXT("expAVX2", build.NOSPLIT, "func(y, x *float64, n int, m float64)")
	y, x := newCursor("y", vectorSize), newCursor("x", vectorSize)
	m := emit(build.VBROADCASTSD, build.Load(build.Param("m"), build.XMM()))
	loop("next", argument("n"), 4, func() {
		v := emit(build.VMAXPD, float(minExponent), mul(m, y.Mem))
		rounded := add(mul(v, float(math.Log2E)), float(rounder))
		r := sub(v, mul(sub(rounded, float(rounder)), float(math.Ln2)))
		series := horner(r, expTerms, func(n int) float64 { return 1 / math.Round(math.Gamma(float64(n+1))) })
		power := emit(build.VPADDQ, emit(build.VPSLLQ, operand.U8(52), rounded), series)
		build.VMOVUPD(and(power, nonzero(load(x.Mem))), y.Mem)
	}, y, x)
	leave()
}
