package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/operand"
)

// Each edge of a block has a slot on the stack, with these three messages.
const (
	slotIn   = 4 * vectorSize * iota // what the node receives, weighted
	slotOld                          // what it sent last time
	slotRaw                          // its answer, before normalising and damping
	slotSize                         // bytes
)

// frameVectors bounds the stack frame; reserve checks it.
const frameVectors = 192

// sweep holds the registers and stack variables of the function.
type sweep struct {
	constants
	job, all, old, next, reverse, marks, sums operand.Mem // pointers in registers

	frame         operand.Mem // the first free vector of the stack
	slots, tables operand.Mem
	weight        [2][2]operand.Mem
	rule          [2][]value

	keep, gain, key, chance, allowed operand.Mem // parameters, in all lanes
	node, mark, odds, occupied       operand.Mem // of the block's nodes

	isPad *operand.Mem // where lanes differ in degree: negative in those whose edge is a pad

	room   int // vectors of the stack
	labels int
}

// newSweep starts a function that takes a job, with room for some vectors on its stack.
func newSweep(name string, c constants, vectors int) *sweep {
	s := &sweep{constants: c, job: function(name), room: vectors}
	s.all, s.old, s.next = pointer(s.field("all")), pointer(s.field("old")), pointer(s.field("next"))
	s.reverse, s.sums = pointer(s.field("reverse")), pointer(s.field("sums"))

	// Go aligns the stack to 8 bytes only.
	s.frame = address(asm.AllocLocal((vectors + 1) * vectorSize).Offset(vectorSize))
	asm.ANDQ(operand.I8(-vectorSize), s.frame.Base)

	for mark := range 2 {
		for state := range 2 {
			s.weight[mark][state] = s.variable(broadcast(s.field("step+Step_Weight").Offset(8*mark + 4*state)))
		}
	}
	s.keep = s.variable(broadcast(s.field("step+Step_Damping")))
	s.gain = s.variable(broadcast(s.field("gain")))
	return s
}

func (s *sweep) field(name string) operand.Mem { return member(s.job, "job_"+name) }

// unlessPad returns x, and neutral in the lanes whose edge is a pad.
func (s *sweep) unlessPad(x, neutral value) value {
	if s.isPad == nil {
		return x
	}
	return choose(*s.isPad, x, neutral)
}

// accumulate adds x to a field of laneSums.
func (s *sweep) accumulate(name string, add func(x, y value) value, x value) {
	m := member(s.sums, "laneSums_"+name)
	store(m, add(x, m))
}

func (s *sweep) reserve(vectors int) operand.Mem {
	m := s.frame
	s.frame = m.Offset(vectors * vectorSize)
	if s.frame.Disp > s.room*vectorSize {
		panic("the stack frame is too small")
	}
	return m
}

// variable keeps x on the stack.
func (s *sweep) variable(x value) operand.Mem {
	m := s.reserve(1)
	store(m, x)
	return m
}

func (s *sweep) label(name string) string {
	s.labels++
	return fmt.Sprint(name, s.labels)
}

// when emits body, to be run if a field of the job has the given value.
func (s *sweep) when(field string, is uint8, body func()) {
	skip := s.label("skip")
	asm.CMPL(s.field(field), operand.U8(is))
	asm.JNE(operand.LabelRef(skip))
	body()
	asm.Label(skip)
}

func (s *sweep) whenMeasuring(body func())   { s.when("step+Step_Mode", 1, body) }
func (s *sweep) whenReinforcing(body func()) { s.when("step+Step_Mode", 2, body) }

// eachEdge emits a loop over the d edges of a node. The body gets the edge's
// slot and its index.
func (s *sweep) eachEdge(d int, body func(slot operand.Mem, edge index)) {
	slot, k, loop := address(s.slots), asm.GP64(), s.label("edge")
	asm.XORL(k.As32(), k.As32())
	asm.Label(loop)
	body(slot, func(array operand.Mem, size int) func(int) operand.Mem {
		return func(lane int) operand.Mem { return array.Offset(lane*d*size).Idx(k, uint8(size/4)) }
	})
	advance(slot, slotSize)
	asm.ADDQ(operand.U8(4), k)
	asm.CMPQ(k, operand.U8(4*d))
	asm.JNE(operand.LabelRef(loop))
}

// index addresses the current edge of each lane in an array with elements of
// the given size.
type index func(array operand.Mem, size int) func(lane int) operand.Mem

// blocks emits the loop over all blocks of nodes of degree d.
func (s *sweep) blocks(d int) {
	s.frame = s.tables
	for state := range s.rule {
		row := pointer(s.field("rule").Offset(8 * state))
		s.rule[state] = nil
		for n := range d + 1 {
			s.rule[state] = append(s.rule[state], s.variable(broadcast(row.Offset(4*n))))
		}
	}

	loop := s.label("block")
	asm.Label(loop)
	s.startMarginals()
	asm.Comment("Receive.")
	s.eachEdge(d, s.receive)
	store(s.mark, and(s.slots.Offset(slotOld), s.sign))
	for state, f := range s.rule {
		asm.Commentf("Sum out the other neighbours, for state %d.", state)
		s.cavity(f, state, 0, d)
	}
	s.whenMeasuring(s.away)
	s.whenReinforcing(s.reinforce)
	asm.Comment("Send.")
	s.eachEdge(d, s.send)

	advance(s.old, lanes*d*messageSize)
	advance(s.next, lanes*d*messageSize)
	advance(s.reverse, lanes*d*4)
	asm.DECL(s.field("blocks"))
	asm.JNZ(operand.LabelRef(loop))
	asm.VZEROUPPER()
	asm.RET()
}

func (s *sweep) startMarginals() {
	s.whenReinforcing(func() {
		store(s.odds, s.one)
		store(s.occupied, s.zero)
	})
}

// receive fills a slot's incoming and old messages.
func (s *sweep) receive(slot operand.Mem, edge index) {
	source := func(reverse operand.Mem) operand.Mem {
		e := asm.GP64()
		asm.MOVL(reverse, e.As32())
		asm.ADDQ(e, e)
		return s.all.Idx(e, messageSize/2)
	}
	reverse := edge(s.reverse, 4)
	s.when("prefetch", 1, func() {
		for lane := range lanes {
			asm.PREFETCHT0(source(reverse(lane).Offset(4 * prefetchEdges)))
		}
	})
	in := gather(func(lane int) operand.Mem { return source(reverse(lane)) })
	mark := in[0]
	in[0] = and(mark, s.magnitude)
	w0, w1 := choose(mark, s.weight[0][0], s.weight[1][0]), choose(mark, s.weight[0][1], s.weight[1][1])
	storeMessage(slot.Offset(slotIn), message{mul(w0, in[0]), mul(w0, in[1]), mul(w1, in[2]), mul(w1, in[3])})

	old := gather(edge(s.old, messageSize))
	storeMessage(slot.Offset(slotOld), old)

	s.whenReinforcing(func() {
		store(s.occupied, addInt(s.unlessPad(shiftRight(mark, 31), s.zero), s.occupied))
		odds := div(dot(in[1], old[2], in[3], old[3]), dot(in[0], and(old[0], s.magnitude), in[2], old[1]))
		store(s.odds, apply(asm.VMINPS, apply(asm.VMAXPS, mul(s.unlessPad(odds, s.one), s.odds), s.minOdds), s.maxOdds))
	})
}

// cavity fills the raw answers to neighbours lo to hi, given f with all others
// summed out. The recursion is unrolled.
func (s *sweep) cavity(f []value, state, lo, hi int) {
	if hi-lo == 1 {
		raw := s.slots.Offset(lo*slotSize + slotRaw + 2*state*vectorSize)
		store(raw, f[0])
		store(raw.Offset(vectorSize), f[1])
		return
	}
	free := s.frame
	// A long table must wait on the stack, to leave registers for the halves.
	if _, inMemory := f[0].(operand.Mem); !inMemory && len(f) > 4 {
		for n := range f {
			f[n] = s.variable(f[n])
		}
	}
	mid := (lo + hi) / 2
	s.cavity(s.sumOut(f, state, mid, hi), state, lo, mid)
	s.cavity(s.sumOut(f, state, lo, mid), state, mid, hi)
	s.frame = free
}

func (s *sweep) sumOut(f []value, state, lo, hi int) []value {
	for k := lo; k < hi; k++ {
		in := messageAt(s.slots.Offset(k*slotSize + slotIn))
		empty, full := inRegister(in[state]), inRegister(in[2+state])
		shorter := make([]value, len(f)-1)
		for n := range shorter {
			shorter[n] = dot(empty, f[n], full, f[n+1])
		}
		f = shorter
	}
	return f
}

// away tallies the probability that a node's state is not its mark.
func (s *sweep) away() {
	in, raw := messageAt(s.slots.Offset(slotIn)), messageAt(s.slots.Offset(slotRaw))
	mark := inRegister(s.mark)
	z0 := mul(choose(mark, s.weight[0][0], s.weight[1][0]), dot(in[0], raw[0], in[2], raw[1]))
	z1 := mul(choose(mark, s.weight[0][1], s.weight[1][1]), dot(in[1], raw[2], in[3], raw[3]))
	s.accumulate("away", add, div(choose(mark, z1, z0), add(add(z0, z1), s.tiny)))
}

// reinforce records and checks the old marks, and draws the new ones.
func (s *sweep) reinforce() {
	mark := inRegister(s.mark)
	bit, upper, packed := shiftRight(mark, 31), asm.XMM(), asm.XMM()
	asm.VEXTRACTI128(operand.U8(1), bit, upper)
	asm.VPACKUSDW(upper, lowerHalf(bit), packed)
	asm.VPACKUSWB(packed, packed, packed)
	asm.VMOVQ(packed, s.marks)
	advance(s.marks, lanes)

	// Bit 16·mark + occupied of allowed, inverted.
	allowed := apply(asm.VPSRLVD, s.allowed, addInt(shiftRight(mark, 27), s.occupied))
	s.accumulate("violated", addInt, shiftRight(xor(shift(asm.VPSLLD, allowed, 31), s.sign), 31))

	node := inRegister(s.node)
	store(s.node, addInt(node, s.lanes))
	x := xor(mulInt(node, s.hash[0]), s.key)
	x = mulInt(xor(x, shiftRight(x, 16)), s.hash[1])
	x = mulInt(xor(x, shiftRight(x, 13)), s.hash[2])
	picked := apply(asm.VPCMPGTD, s.chance, shiftRight(x, 1))
	// odds − 1 has its sign bit clear where state 1 is preferred.
	preferred := apply(asm.VANDNPS, sub(s.odds, s.one), s.sign)
	store(s.mark, choose(picked, mark, preferred))
}

// send normalises, floors and damps a slot's raw answer, and stores it.
func (s *sweep) send(slot operand.Mem, edge index) {
	raw, old := messageAt(slot.Offset(slotRaw)), messageAt(slot.Offset(slotOld))
	for c := range raw {
		raw[c] = inRegister(raw[c])
	}
	z := add(sum(raw), s.tiny)
	low, scale, keep := mul(z, s.floor), div(s.gain, z), inRegister(s.keep)
	var next message
	for c, kept := range (message{and(old[0], s.magnitude), old[1], old[2], old[3]}) {
		next[c] = dot(add(raw[c], low), scale, keep, kept)
	}
	next[0] = or(next[0], s.mark)
	s.whenMeasuring(func() {
		var change message
		for c := range change {
			change[c] = and(sub(next[c], old[c]), s.magnitude)
		}
		s.accumulate("change", add, s.unlessPad(sum(change), s.zero))
	})
	scatter(edge(s.next, messageSize), next)
}
