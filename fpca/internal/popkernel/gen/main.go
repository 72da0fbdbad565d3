// Command gen writes the AVX2 assembly of package popkernel. It is a module of
// its own so that users of the library do not inherit avo.
//
// Each function does the operations of its portable twin, in the same order.
package main

import (
	"fmt"
	"math"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const vectorSize = 32

func main() {
	build.ConstraintExpr("!noasm")
	cavity()
	log()
	exp()
	gather()
	combine()
	lift()
	addEntropy()
	beliefs()
	build.Generate()
}

// A value is a vector in a register or in memory.
type value = operand.Op

// emit puts the result of an instruction into a new register. The operands are
// in the assembler's order, in which a subtrahend or a divisor comes first.
func emit(instruction func(...operand.Op), operands ...operand.Op) value {
	result := build.YMM()
	instruction(append(operands, result)...)
	return result
}

func add(x, y value) value  { return emit(build.VADDPD, y, x) }
func sub(x, y value) value  { return emit(build.VSUBPD, y, x) }
func mul(x, y value) value  { return emit(build.VMULPD, y, x) }
func div(x, y value) value  { return emit(build.VDIVPD, y, x) }
func and(x, y value) value  { return emit(build.VANDPD, y, x) }
func or(x, y value) value   { return emit(build.VORPD, y, x) }
func load(x value) value    { return emit(build.VMOVUPD, x) }
func nonzero(x value) value { return emit(build.VCMPPD, operand.U8(4), float(0), x) }

var constants = map[uint64]operand.Mem{}

// integer returns a vector in memory with those bits in every lane.
func integer(bits uint64) value {
	if _, ok := constants[bits]; !ok {
		constants[bits] = build.GLOBL(fmt.Sprintf("x%x", bits), build.RODATA|build.NOPTR)
		for offset := 0; offset < vectorSize; offset += 8 {
			build.DATA(offset, operand.U64(bits))
		}
	}
	return constants[bits]
}

func float(x float64) value { return integer(math.Float64bits(x)) }

func argument(name string) reg.Register { return build.Load(build.Param(name), build.GP64()) }

// cursor is a pointer that moves on by step bytes each time round a loop.
type cursor struct {
	operand.Mem
	step int
}

func newCursor(name string, step int) cursor { return cursor{operand.Mem{Base: argument(name)}, step} }

// loop emits a loop that does n > 0 items, lanes at a time.
func loop(label string, n reg.Register, lanes int, body func(), cursors ...cursor) {
	build.Label(label)
	body()
	for _, c := range cursors {
		build.ADDQ(operand.U8(c.step), c.Base)
	}
	build.SUBQ(operand.U8(lanes), n)
	build.JNZ(operand.LabelRef(label))
}

func leave() {
	build.VZEROUPPER()
	build.RET()
}
