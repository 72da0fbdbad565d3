package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// These repeat constants of package popkernel, whose tests fail if they differ.
const (
	maxVectorInputs = 9
	floor           = 1e-60
	liftEvery       = 3
	partialFloor    = 1e-100
	smallest        = 0x1p-1022
)

// cavity updates two sets at a time. The lanes of a vector are the states s = 0
// and 1 of the first set, then those of the second. That is how the halves of a
// message lie in memory, so nothing needs to be transposed.
func cavity() {
	build.TEXT("cavityAVX2", build.NOSPLIT, "func(out, z, pool *float64, inputs *uint32, w *float64, count, stride, n int)")
	out, z, inputs := newCursor("out", 2*vectorSize), newCursor("z", 16), newCursor("inputs", 8)
	pool, w, count, stride, n := argument("pool"), argument("w"), argument("count"), argument("stride"), argument("n")
	for k := 1; k <= maxVectorInputs; k++ {
		build.CMPQ(count, operand.U8(k))
		build.JEQ(operand.LabelRef(fmt.Sprint("inputs", k)))
	}
	build.RET()
	for k := 1; k <= maxVectorInputs; k++ {
		loop(fmt.Sprint("inputs", k), n, 2, func() {
			c := polynomial(k, pool, inputs.Base, stride)
			var p [2]value // p[t] is ψ′(s,t).
			for t := range p {
				p[t] = mul(c[0], operand.Mem{Base: w, Disp: t * vectorSize})
				for j := 1; j <= k; j++ {
					p[t] = add(p[t], mul(c[j], operand.Mem{Base: w, Disp: (2*j + t) * vectorSize}))
				}
			}
			normalise(p, out.Mem, z.Mem)
		}, out, z, inputs)
		leave()
	}
}

// polynomial returns the coefficients of Π (ψ(0,s) + x ψ(1,s)) over count inputs.
func polynomial(count int, pool, inputs, stride reg.Register) []value {
	at := operand.Mem{Base: build.GP64()}
	build.MOVQ(inputs, at.Base)
	c := halves(pool, at)
	for j := 2; j <= count; j++ {
		build.LEAQ(at.Idx(stride, 4), at.Base)
		psi := halves(pool, at)
		c = append(c, mul(c[j-1], psi[1]))
		for k := j - 1; k >= 0; k-- { // In place, to stay within 16 registers.
			build.VMULPD(psi[0], c[k], c[k])
			if k > 0 {
				build.VADDPD(mul(c[k-1], psi[1]), c[k], c[k])
			}
		}
		if j%liftEvery == 0 && j < count && count > liftEvery+1 {
			for k := range c {
				build.VMAXPD(and(nonzero(c[k]), float(partialFloor)), c[k], c[k])
			}
		}
	}
	return c
}

// halves returns ψ(0,s) and ψ(1,s) of the two messages whose indices are at that address.
func halves(pool reg.Register, at operand.Mem) []value {
	var messages [2]operand.Mem
	for i := range messages {
		index := build.GP64()
		build.MOVL(at.Offset(4*i), index.As32())
		build.SHLQ(operand.U8(5), index)
		messages[i] = operand.Mem{Base: pool, Index: index, Scale: 1}
	}
	both := make([]value, 2)
	for u := range both {
		half := build.YMM()
		build.VBROADCASTF128(messages[0].Offset(16*u), half)
		build.VINSERTF128(operand.U8(1), messages[1].Offset(16*u), half, half)
		both[u] = half
	}
	return both
}

// normalise stores the two sums and the two messages divided by them.
func normalise(p [2]value, out, z operand.Mem) {
	sides := add(p[0], p[1])
	sum := add(sides, emit(build.VPERMILPD, operand.U8(0b0101), sides))
	packed := build.YMM()
	build.VPERMPD(operand.U8(0b1000), sum, packed)
	build.VMOVUPD(packed.AsX(), z)

	scale := div(load(float(1)), add(sum, float(smallest)))
	for t := range p {
		scaled := mul(p[t], scale)
		p[t] = emit(build.VMAXPD, and(nonzero(scaled), float(floor)), scaled)
	}
	for s, interleave := range []func(...operand.Op){build.VUNPCKLPD, build.VUNPCKHPD} {
		side := emit(interleave, p[1], p[0])
		for i := range 2 {
			build.VEXTRACTF128(operand.U8(i), side, out.Offset(i*vectorSize+16*s))
		}
	}
}
