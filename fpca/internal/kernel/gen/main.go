// Command gen writes the assembly of package kernel. It is a module of its
// own so that users of the library do not inherit avo.
//
// A register holds one quantity for eight nodes. The steps, and the order of
// their operations, are those of the portable code.
package main

import (
	"flag"
	"fmt"
	"math"
	"os"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
)

// These repeat constants of package kernel, whose tests fail if they differ.
const (
	lanes       = 8
	maxDegree   = 8
	messageSize = 16
	floor       = 0x1p-40
	tiny        = 0x1p-80
	maxOdds     = 0x1p40
)

// prefetchEdges is how far ahead messages are prefetched. With one block added
// it must not exceed kernel.lookahead.
const prefetchEdges = 96

var asm = build.NewContext()

func main() {
	args := flag.NewFlagSet("gen", flag.ExitOnError)
	flags := build.NewFlags(args)
	avx512 := args.Bool("avx512", false, "write the AVX-512 code instead of the AVX2 code")
	_ = args.Parse(os.Args[1:]) // exits on an error

	asm.ConstraintExpr("!noasm")
	if *avx512 {
		answer("answerAVX512", 8)
	} else {
		c := declareConstants()
		narrow(c)
		receiveBlock(c)
		sendBlock(c)
		answer("answerAVX2", 4)
	}
	file, _ := asm.Result() // Main reports the errors
	file.Includes = append(file.Includes, "go_asm.h")
	os.Exit(build.Main(flags.Config(), asm))
}

// function starts a function whose argument points to a struct of package
// kernel, and returns that pointer.
func function(name string) operand.Mem {
	asm.Function(name)
	asm.SignatureExpr("func(j *struct{})")
	return operand.Mem{Base: asm.Load(asm.Param("j"), asm.GP64())}
}

// member addresses a field of a struct by its name in go_asm.h.
func member(of operand.Mem, name string) operand.Mem {
	return operand.Mem{Symbol: operand.Symbol{Name: name}, Base: of.Base}
}

// narrow emits the sweep for the degrees up to maxDegree.
func narrow(c constants) {
	s := newSweep("sweepAVX2", c, frameVectors)
	s.marks = pointer(s.field("marks"))
	s.key = s.variable(broadcast(s.field("step+Step_Key")))
	s.chance = s.variable(broadcast(s.field("step+Step_Chance")))
	s.allowed = s.variable(broadcast(s.field("allowed")))
	s.node = s.variable(addInt(broadcast(s.field("node")), s.laneIndex))
	s.mark, s.odds, s.occupied = s.reserve(1), s.reserve(1), s.reserve(1)
	s.slots = s.reserve(maxDegree * slotSize / vectorSize)
	s.tables = s.frame
	for d := 1; d <= maxDegree; d++ {
		asm.CMPL(s.field("degree"), operand.U8(d))
		asm.JEQ(operand.LabelRef(fmt.Sprint("degree", d)))
	}
	asm.RET()
	for d := 1; d <= maxDegree; d++ {
		asm.Label(fmt.Sprint("degree", d))
		s.blocks(d)
	}
}

// constants are vectors with one value in all lanes, but for laneIndex.
type constants struct {
	sign, magnitude, zero, one, floor, tiny, minOdds, maxOdds operand.Mem
	laneIndex, lanes                                          operand.Mem
	hash                                                      [3]operand.Mem
}

func declareConstants() constants {
	vector := func(name string, first, step uint32) operand.Mem {
		m := asm.StaticGlobal(name)
		asm.DataAttributes(build.RODATA | build.NOPTR)
		for l := range lanes {
			asm.AddDatum(4*l, operand.U32(first+step*uint32(l)))
		}
		return m
	}
	float := func(name string, x float32) operand.Mem { return vector(name, math.Float32bits(x), 0) }
	return constants{
		sign:      vector("sign", 1<<31, 0),
		magnitude: vector("magnitude", 1<<31-1, 0),
		zero:      float("zero", 0),
		one:       float("one", 1),
		floor:     float("floor", floor),
		tiny:      float("tiny", tiny),
		minOdds:   float("minOdds", 1/maxOdds),
		maxOdds:   float("maxOdds", maxOdds),
		laneIndex: vector("laneIndex", 0, 1),
		lanes:     vector("lanes", lanes, 0),
		hash:      [3]operand.Mem{vector("hash0", 0x9e3779b1, 0), vector("hash1", 0x85ebca6b, 0), vector("hash2", 0xc2b2ae35, 0)},
	}
}

// pointer returns a new register that holds the address stored at m.
func pointer(m operand.Mem) operand.Mem {
	r := asm.GP64()
	asm.MOVQ(m, r)
	return operand.Mem{Base: r}
}

// address returns a new register that holds the address of m.
func address(m operand.Mem) operand.Mem {
	r := asm.GP64()
	asm.LEAQ(m, r)
	return operand.Mem{Base: r}
}

func advance(m operand.Mem, bytes int) { asm.ADDQ(operand.U32(bytes), m.Base) }
