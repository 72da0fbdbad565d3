package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
)

func draw() {
	build.TEXT("drawAVX2", build.NOSPLIT, "func(state, dst *uint32, n int, first, count uint32)")
	state, dst := operand.Mem{Base: argument("state")}, newCursor("dst", vectorSize)
	first, count := broadcast("first"), broadcast("count")
	var s [4]value
	for i := range s {
		s[i] = load(state.Offset(i * vectorSize))
	}
	loop("next", argument("n"), 8, func() {
		// The high halves of random × count, from the even lanes and then the odd.
		random := emit(build.VPADDD, s[0], s[3])
		even := emit(build.VPSRLQ, operand.U8(32), emit(build.VPMULUDQ, count, random))
		odd := emit(build.VPMULUDQ, count, emit(build.VPSRLQ, operand.U8(32), random))
		build.VPBLENDD(operand.U8(0b10101010), odd, even, even)
		build.VMOVDQU(emit(build.VPADDD, first, even), dst.Mem)

		c, d := xor(s[2], s[0]), xor(s[3], s[1])
		build.VPXOR(emit(build.VPSLLD, operand.U8(9), s[1]), c, s[2])
		build.VPXOR(c, s[1], s[1])
		build.VPXOR(d, s[0], s[0])
		build.VPOR(emit(build.VPSLLD, operand.U8(11), d), emit(build.VPSRLD, operand.U8(21), d), s[3])
	}, dst)
	for i := range s {
		build.VMOVDQU(s[i], state.Offset(i*vectorSize))
	}
	leave()
}

func broadcast(name string) value {
	x := build.XMM()
	build.VMOVD(build.Load(build.Param(name), build.GP32()), x)
	return emit(build.VPBROADCASTD, x)
}
