package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
)

// These repeat constants of package popkernel, whose tests fail if they differ.
const (
	blockLength = 128
	tiny        = 1e-150
	levels      = 16
)

// overBlocks emits a function that calls body for each vector of the named blocks.
func overBlocks(names []string, body func(at []operand.Mem), cursors ...cursor) {
	index := build.GP64()
	build.XORQ(index, index)
	at := make([]operand.Mem, len(names))
	for i, name := range names {
		at[i] = operand.Mem{Base: argument(name), Index: index, Scale: 1}
	}
	build.Label("next")
	body(at)
	for _, c := range cursors {
		build.ADDQ(operand.U8(c.step), c.Base)
	}
	build.ADDQ(operand.U8(vectorSize), index)
	build.CMPQ(index, operand.U32(8*blockLength))
	build.JB(operand.LabelRef("next"))
	leave()
}

func gather() {
	build.TEXT("gatherAVX2", build.NOSPLIT, "func(empty, full, both, pool *float64, inputs *uint32, factors *float64)")
	pool, inputs, from := argument("pool"), newCursor("inputs", 8), operand.Mem{Base: argument("factors")}
	factors := []value{build.YMM(), build.YMM()}
	for u := range factors {
		build.VBROADCASTF128(from.Offset(16*u), factors[u])
	}
	overBlocks([]string{"empty", "full", "both"}, func(at []operand.Mem) {
		psi := halves(pool, inputs.Mem)
		for u := range psi {
			psi[u] = mul(psi[u], factors[u])
			build.VMOVUPD(psi[u], at[u])
		}
		build.VMOVUPD(add(psi[0], psi[1]), at[2])
	}, inputs)
}

func combine() {
	build.TEXT("combineAVX2", build.NOSPLIT, "func(dst, a, x, b, y *float64)")
	overBlocks([]string{"dst", "a", "x", "b", "y"}, func(at []operand.Mem) {
		build.VMOVUPD(add(mul(load(at[1]), at[2]), mul(load(at[3]), at[4])), at[0])
	})
}

func lift() {
	build.TEXT("liftAVX2", build.NOSPLIT, "func(x *float64)")
	overBlocks([]string{"x"}, func(at []operand.Mem) {
		x := load(at[0])
		build.VMOVUPD(emit(build.VMAXPD, and(nonzero(x), float(partialFloor)), x), at[0])
	})
}

func addEntropy() {
	build.TEXT("addEntropyAVX2", build.NOSPLIT, "func(sum, out, in *float64)")
	overBlocks([]string{"sum", "out", "in"}, func(at []operand.Mem) {
		out, in := load(at[1]), load(at[2])
		build.VMOVUPD(add(mul(mul(out, in), ln(div(out, add(in, float(tiny))))), at[0]), at[0])
	})
}

// total returns (x₀+x₁) + (x₂+x₃) in every lane.
func total(x value) value {
	pairs := add(x, emit(build.VPERMILPD, operand.U8(0b0101), x))
	return add(pairs, emit(build.VPERMPD, operand.U8(0b01001110), pairs))
}

func beliefs() {
	build.TEXT("beliefsAVX2", build.NOSPLIT, "func(keys *uint8, members *float64, n int, prior, places, sum, squares *float64)")
	keys, members := newCursor("keys", 1), newCursor("members", vectorSize)
	prior, places := load(operand.Mem{Base: argument("prior")}), load(operand.Mem{Base: argument("places")})
	sum, squares := load(float(0)), load(float(0))
	loop("next", argument("n"), 1, func() {
		psi := load(members.Mem)
		eta := mul(psi, prior)
		eta = div(eta, add(total(eta), float(tiny)))
		build.VADDPD(eta, sum, sum)
		build.VADDPD(mul(eta, eta), squares, squares)

		place, support, level := build.YMM(), build.GP32(), build.GP32()
		build.VMOVUPD(total(mul(eta, places)), place)
		build.VCVTTSD2SI(place.AsX(), level)
		build.VMOVMSKPD(nonzero(psi), support)
		build.IMUL3L(operand.U32(levels), support, support)
		build.ADDL(level, support)
		build.MOVB(support.As8(), keys.Mem)
	}, keys, members)
	build.VMOVUPD(sum, operand.Mem{Base: argument("sum")})
	build.VMOVUPD(squares, operand.Mem{Base: argument("squares")})
	leave()
}
