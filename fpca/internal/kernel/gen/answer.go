package main

import (
	"fmt"
	"math"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// These repeat constants of package kernel.
const (
	rescaleEvery = 4
	bias         = 1023
)

const cacheLine = 64 // bytes

// passes holds the registers of automaton.answer. A vector holds a float64 or
// an int64 for each lane.
type passes struct {
	size   int                   // of a vector, in bytes
	narrow func() reg.VecVirtual // returns a register with a float32 for each lane

	weights, next     operand.Mem
	slot, exps, first operand.Mem // at the current layer
	layer             reg.GPVirtual
	exp               value // of state 1 over state 0

	zero, one, bias, twiceBias operand.Mem
	labels                     int
}

// answer emits automaton.answer for four or eight lanes. Its argument is an answerJob.
func answer(name string, lanes int) {
	p := &passes{size: 8 * lanes, narrow: asm.XMM}
	if lanes == 8 {
		newVector, p.narrow = asm.ZMM, asm.YMM
	}
	p.zero, p.one = p.constant("zero64", 0), p.constant("one64", math.Float64bits(1))
	p.bias, p.twiceBias = p.constant("bias", bias), p.constant("twiceBias", 2*bias)

	job := function(name)
	field := func(name string) operand.Mem { return member(job, "answerJob_"+name) }
	p.weights, p.next = pointer(field("weights")), pointer(field("next"))
	p.slot, p.exps, p.first = pointer(field("slots")), pointer(field("exps")), pointer(field("first"))
	p.layer = asm.GP64()
	asm.XORQ(p.layer, p.layer)
	asm.Label("seek")
	p.move(1)
	asm.CMPQ(p.layer, field("degree"))
	asm.JNE(operand.LabelRef("seek"))

	store(p.weights, p.zero)
	p.setLayer(0)
	asm.Label("backward")
	p.move(-1)
	p.backward()
	asm.TESTQ(p.layer, p.layer)
	asm.JNZ(operand.LabelRef("backward"))

	p.setLayer(p.size)
	all, old, fresh, reverse := pointer(field("all")), pointer(field("old")), pointer(field("fresh")), pointer(field("reverse"))
	asm.Label("forward")
	asm.TESTQ(reverse.Base, reverse.Base)
	asm.JZ(operand.LabelRef("prefetched"))
	for lane := range lanes {
		e := asm.GP64()
		asm.MOVL(reverse.Offset(4*lane), e.As32())
		asm.ADDQ(e, e)
		asm.PREFETCHT0(all.Idx(e, messageSize/2))
		if at := lane * messageSize; at%cacheLine == 0 {
			asm.PREFETCHT0(old.Offset(at))
			asm.PREFETCHT0(fresh.Offset(at))
		}
	}
	advance(reverse, 4*lanes)
	advance(old, messageSize*lanes)
	advance(fresh, messageSize*lanes)
	asm.Label("prefetched")
	p.forward()
	p.move(1)
	asm.CMPQ(p.layer, field("degree"))
	asm.JNE(operand.LabelRef("forward"))
	asm.VZEROUPPER()
	asm.RET()
}

func (p *passes) constant(name string, bits uint64) operand.Mem {
	m := asm.StaticGlobal(name)
	asm.DataAttributes(build.RODATA | build.NOPTR)
	for at := 0; at < p.size; at += 8 {
		asm.AddDatum(at, operand.U64(bits))
	}
	return m
}

// move goes to the next layer, or to the one before.
func (p *passes) move(by int) {
	asm.ADDQ(operand.I32(by), p.layer)
	asm.ADDQ(operand.I32(by*slotSize), p.slot.Base)
	asm.ADDQ(operand.I32(by*p.size), p.exps.Base)
	asm.ADDQ(operand.I32(by*8), p.first.Base)
}

// tally addresses the β of the tally whose number is at m. Its α follows it.
func (p *passes) tally(m operand.Op) operand.Mem {
	t := asm.GP64()
	asm.MOVL(m, t.As32())
	asm.SHLQ(operand.U8(math.Log2(float64(2*p.size))), t)
	return p.weights.Idx(t, 1)
}

// setLayer starts a pass: it sets β or α to 1 in a layer of one tally for each state.
func (p *passes) setLayer(weight int) {
	for state := range 2 {
		store(p.tally(p.first.Offset(4*state)).Offset(weight), p.one)
	}
	p.exp = inRegister(p.zero)
}

func (p *passes) label() string {
	p.labels++
	return fmt.Sprint("skip", p.labels)
}

// eachTally emits a loop over a state's tallies in the current layer. The body
// gets the tally's β and its entry in next.
func (p *passes) eachTally(state int, body func(beta, next operand.Mem)) {
	t, loop := asm.GP64(), p.label()
	asm.MOVL(p.first.Offset(4*state), t.As32())
	asm.Label(loop)
	body(p.tally(t.As32()), p.next.Idx(t, 8))
	asm.INCL(t.As32())
	asm.CMPL(t.As32(), p.first.Offset(4*state+4))
	asm.JNE(operand.LabelRef(loop))
}

// in returns the weights of an empty and of an occupied neighbour.
func (p *passes) in(state int) (in [2]value) {
	for t := range in {
		in[t] = newVector()
		asm.VCVTPS2PD(p.slot.Offset(slotIn+(2*t+state)*vectorSize), in[t])
	}
	return in
}

func (p *passes) backward() {
	store(p.exps, p.exp)
	for state := range 2 {
		in, zero := p.in(state), inRegister(p.zero)
		p.eachTally(state, func(beta, next operand.Mem) {
			store(beta, add64(mul64(in[0], p.tally(next)), mul64(in[1], p.tally(next.Offset(4)))))
			store(beta.Offset(p.size), zero)
		})
	}
	p.rescale(0)
}

func (p *passes) forward() {
	p.rescale(p.size)
	var sums message
	exp := apply(asm.VPADDQ, p.exp, p.exps)
	for state, sign := range []func(...operand.Op){asm.VPSUBQ, asm.VPADDQ} {
		in, sums := p.in(state), sums[2*state:][:2]
		sums[0], sums[1] = inRegister(p.zero), inRegister(p.zero)
		p.eachTally(state, func(beta, next operand.Mem) {
			alpha := inRegister(beta.Offset(p.size))
			for t, sum := range sums {
				to := p.tally(next.Offset(4 * t))
				asm.VADDPD(mul64(alpha, to), sum, sum)
				store(to.Offset(p.size), add64(mul64(alpha, in[t]), to.Offset(p.size)))
			}
		})
		// AVX2 compares only 32 bits, which is enough: power drops the others.
		share := power(apply(asm.VPMINSD, apply(asm.VPMAXSD, apply(sign, p.bias, exp), p.zero), p.bias))
		sums[0], sums[1] = mul64(sums[0], share), mul64(sums[1], share)
	}
	scale := p.inverse(exponent(add64(add64(sums[0], sums[1]), add64(sums[2], sums[3]))))
	for c, sum := range sums {
		raw, convert := p.narrow(), asm.VCVTPD2PSY
		if p.size > vectorSize {
			convert = asm.VCVTPD2PS
		}
		convert(mul64(sum, scale), raw)
		store(p.slot.Offset(slotRaw+c*vectorSize), raw)
	}
}

// rescale emits automaton.rescale for β or α, in the layers that are due.
func (p *passes) rescale(weight int) {
	skip := p.label()
	asm.TESTQ(operand.U32(rescaleEvery-1), p.layer)
	asm.JNZ(operand.LabelRef(skip))
	for state, sign := range []func(...operand.Op){asm.VPSUBQ, asm.VPADDQ} {
		sum := inRegister(p.zero)
		p.eachTally(state, func(beta, _ operand.Mem) { asm.VADDPD(beta.Offset(weight), sum, sum) })
		exp := exponent(sum)
		sign(exp, p.exp, p.exp)
		scale := p.inverse(exp)
		p.eachTally(state, func(beta, _ operand.Mem) { store(beta.Offset(weight), mul64(scale, beta.Offset(weight))) })
	}
	asm.Label(skip)
}

// inverse returns the reciprocal of the power of two with a biased exponent.
func (p *passes) inverse(exp value) value { return power(apply(asm.VPSUBQ, p.twiceBias, exp)) }

func exponent(x value) value { return shift(asm.VPSRLQ, x, 52) }
func power(exp value) value  { return shift(asm.VPSLLQ, exp, 52) }
func add64(x, y value) value { return apply(asm.VADDPD, x, y) }
func mul64(x, y value) value { return apply(asm.VMULPD, x, y) }
