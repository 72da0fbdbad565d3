package main

import "github.com/mmcloughlin/avo/operand"

// blockVectors is the stack frame of the functions that work on one block.
const blockVectors = 12

// block is a sweep over eight nodes of any degrees. Its argument is a blockJob.
type block struct {
	*sweep
	count, edges operand.Mem // the number of the current edge, and its place for each lane
}

func newBlock(name string, c constants) *block {
	b := &block{sweep: newSweep(name, c, blockVectors)}
	b.mark, b.odds, b.occupied = member(b.job, "blockJob_mark"), member(b.job, "blockJob_odds"), member(b.job, "blockJob_occupied")
	b.count, b.edges, b.isPad = b.variable(b.zero), b.reserve(1), new(b.reserve(1))
	return b
}

func (b *block) places(name string) operand.Mem {
	return member(b.job, "blockJob_places+lanePlaces_"+name)
}

// eachEdge emits the loop over the edges, and the return. A pad takes the place
// of its node's first edge, which comes later and so overwrites it.
func (b *block) eachEdge(body func(slot operand.Mem, edge index)) {
	slot, left := pointer(member(b.job, "blockJob_slots")), asm.GP32()
	asm.MOVL(b.field("degree"), left)
	asm.Label("edge")
	k := apply(asm.VPSUBD, b.count, b.places("pads"))
	store(*b.isPad, k)
	store(b.edges, addInt(apply(asm.VPMAXSD, k, b.zero), b.places("offset")))
	body(slot, func(array operand.Mem, size int) func(int) operand.Mem {
		return func(lane int) operand.Mem {
			e := asm.GP64()
			asm.MOVL(b.edges.Offset(4*lane), e.As32())
			if size == messageSize {
				asm.ADDQ(e, e)
				return array.Idx(e, messageSize/2)
			}
			return array.Idx(e, uint8(size))
		}
	})
	store(b.count, addInt(shiftRight(b.sign, 31), b.count))
	advance(slot, slotSize)
	asm.DECL(left)
	asm.JNZ(operand.LabelRef("edge"))
	asm.VZEROUPPER()
	asm.RET()
}

func receiveBlock(c constants) {
	b := newBlock("receiveAVX2", c)
	b.startMarginals()
	b.eachEdge(func(slot operand.Mem, edge index) {
		b.receive(slot, edge)
		in := slot.Offset(slotIn)
		for state := range 2 {
			occupied := apply(asm.VPCMPGTD, b.places("occupiedPads").Offset(state*vectorSize), b.count)
			empty, full := in.Offset(state*vectorSize), in.Offset((2+state)*vectorSize)
			store(empty, b.unlessPad(empty, apply(asm.VANDNPS, occupied, b.one)))
			store(full, b.unlessPad(full, and(occupied, b.one)))
		}
	})
}

func sendBlock(c constants) {
	b := newBlock("sendAVX2", c)
	b.eachEdge(b.send)
}
