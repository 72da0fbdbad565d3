package main

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const vectorSize = 4 * lanes

// newVector returns a fresh register of the width that is being written for.
var newVector = asm.YMM

// A value is a vector in a register or in memory.
type value = operand.Op

// message is the four components of eight messages.
type message [4]value

// apply emits x op y into a new register.
func apply(op func(...operand.Op), x, y value) value {
	z := newVector()
	op(y, inRegister(x), z)
	return z
}

func add(x, y value) value { return apply(asm.VADDPS, x, y) }
func sub(x, y value) value { return apply(asm.VSUBPS, x, y) }
func mul(x, y value) value { return apply(asm.VMULPS, x, y) }
func div(x, y value) value { return apply(asm.VDIVPS, x, y) }
func and(x, y value) value { return apply(asm.VANDPS, x, y) }
func or(x, y value) value  { return apply(asm.VORPS, x, y) }
func xor(x, y value) value { return apply(asm.VXORPS, x, y) }

func addInt(x, y value) value { return apply(asm.VPADDD, x, y) }
func mulInt(x, y value) value { return apply(asm.VPMULLD, x, y) }

// shift emits a shift of each lane by a constant.
func shift(op func(...operand.Op), x value, bits uint8) value {
	z := newVector()
	op(operand.U8(bits), inRegister(x), z)
	return z
}

func shiftRight(x value, bits uint8) value { return shift(asm.VPSRLD, x, bits) }

// dot returns a·x + b·y.
func dot(a, x, b, y value) value { return add(mul(a, x), mul(b, y)) }

func sum(m message) value { return add(add(m[0], m[1]), add(m[2], m[3])) }

// choose returns ifSet in the lanes where selector has its sign bit set, and
// ifClear in the others.
func choose(selector, ifClear, ifSet value) value {
	z := asm.YMM()
	asm.VBLENDVPS(inRegister(selector), ifSet, inRegister(ifClear), z)
	return z
}

func inRegister(x value) value {
	if _, ok := x.(reg.Register); ok {
		return x
	}
	z := newVector()
	asm.VMOVUPS(x, z)
	return z
}

func lowerHalf(x value) value { return x.(reg.VecVirtual).AsX() }

func store(m operand.Mem, x value) { asm.VMOVUPS(inRegister(x), m) }

func broadcast(m operand.Mem) value {
	z := asm.YMM()
	asm.VBROADCASTSS(m, z)
	return z
}

// messageAt names the four vectors that start at m.
func messageAt(m operand.Mem) (x message) {
	for c := range x {
		x[c] = m.Offset(c * vectorSize)
	}
	return x
}

func storeMessage(m operand.Mem, x message) {
	for c := range x {
		store(m.Offset(c*vectorSize), x[c])
	}
}

// gather loads the message of each lane. Plain loads and a transposition are
// faster than the gather instructions, which fetch four bytes at a time.
func gather(at func(lane int) operand.Mem) message {
	var rows message
	for l := range rows {
		// After a load into the lower half, avo would take the upper to be in use
		// since the function began, and spill over into AVX-512's registers.
		row := asm.YMM()
		asm.VBROADCASTF128(at(l), row)
		asm.VINSERTF128(operand.U8(1), at(l+4), row, row)
		rows[l] = row
	}
	return transpose(rows)
}

// scatter is the inverse of gather.
func scatter(at func(lane int) operand.Mem, x message) {
	for l, row := range transpose(x) {
		asm.VMOVUPS(lowerHalf(row), at(l))
		asm.VEXTRACTF128(operand.U8(1), row, at(l+4))
	}
}

// transpose transposes the two 4 × 4 matrices in the halves of four registers.
func transpose(x message) message {
	a, b := apply(asm.VPUNPCKLDQ, x[0], x[1]), apply(asm.VPUNPCKHDQ, x[0], x[1])
	c, d := apply(asm.VPUNPCKLDQ, x[2], x[3]), apply(asm.VPUNPCKHDQ, x[2], x[3])
	return message{
		apply(asm.VPUNPCKLQDQ, a, c), apply(asm.VPUNPCKHQDQ, a, c),
		apply(asm.VPUNPCKLQDQ, b, d), apply(asm.VPUNPCKHQDQ, b, d),
	}
}
