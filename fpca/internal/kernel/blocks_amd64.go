//go:build !noasm

package kernel

import (
	"unsafe"

	"golang.org/x/sys/cpu"
)

// slot holds one edge of each lane of a block, by component: the weighted
// message that it receives, the one that it sent, and its raw answer.
type slot struct {
	in, old, raw [4][lanes]float32
}

// blockJob is the argument of the assembly for one block.
type blockJob struct {
	job
	slots  *slot
	places lanePlaces // with offsets from the start of the buffers

	// What receiveAVX2 finds when reinforcing, and the sign bits that sendAVX2 sets.
	occupied, mark [lanes]uint32
	odds           [lanes]float32
}

// answerJob is the argument of the assembly for automaton.answer.
type answerJob struct {
	slots   *float32 // the first lane to work on, in the first slot
	weights *float64 // β and then α, for each tally
	exps    *float64 // holds integers
	first   *int32
	next    *[2]int32
	degree  int

	// The arithmetic hides the wait for the next block's messages: each layer
	// prefetches one edge for each lane, unless reverse is nil.
	all, old, fresh *Message
	reverse         *int32
}

// receiveAVX2 is batch.receive for a block, with the pads.
//
//go:noescape
func receiveAVX2(j *blockJob)

// sendAVX2 is batch.send for a block.
//
//go:noescape
func sendAVX2(j *blockJob)

// answerAVX2 is automaton.answer for four lanes.
//
//go:noescape
func answerAVX2(j *answerJob)

// answerAVX512 is automaton.answer for eight lanes.
//
//go:noescape
func answerAVX512(j *answerJob)

// sweepBlocksVector is sweepBlocksPortable, if the processor has a vector unit for it.
func sweepBlocksVector(b *Buffers, p *Part, step *Step, sums *laneSums) bool {
	if !cpu.X86.HasAVX2 {
		return false
	}
	work := scratches.Get().(*scratch)
	defer scratches.Put(work)
	shape, d, tallies := p.block, p.block.degree, len(p.block.next)
	messages, weights := atLeast(&work.messages, 3*lanes*d), atLeast(&work.weights, lanes*(2*tallies+d))
	slots := unsafe.Slice((*slot)(unsafe.Pointer(&messages[0])), d)

	// Slicing checks the bounds that the assembly does not.
	end := p.span.FirstEdge + p.blocks*shape.edges
	j := blockJob{job: newJob(b, d, step, sums), slots: &slots[0], places: shape.lanePlaces}
	j.old, j.next, j.reverse = &b.Old[:end][0], &b.New[:end][0], &b.Reverse[:end+lookahead][0]
	a := answerJob{weights: &weights[0], exps: &weights[2*lanes*tallies], first: &shape.first[0], next: &shape.next[0], degree: d, all: j.all}
	width, ahead := lanes/2, j.prefetch == 1 && p.blocks > 1
	if useAVX512 {
		width = lanes
	}
	if ahead {
		j.prefetch = 0
	}
	for i := range p.blocks {
		for l, offset := range shape.offset {
			j.places.offset[l] = offset + int32(p.span.FirstEdge+i*shape.edges)
		}
		receiveAVX2(&j)
		for lane := 0; lane < lanes; lane += width {
			a.slots, a.reverse = &slots[0].in[0][lane], nil
			if e := p.span.FirstEdge + (i+1)*shape.edges + lane*d; ahead && i+1 < p.blocks {
				a.old, a.fresh, a.reverse = &b.Old[e], &b.New[e], &b.Reverse[e:][:width*d][0]
			}
			if useAVX512 {
				answerAVX512(&a)
			} else {
				answerAVX2(&a)
			}
		}
		j.decide(b, shape, slots, p.span.FirstNode+i*lanes)
		sendAVX2(&j)
	}
	clear(sums.change[shape.nodes:])
	return true
}

// decide does for each node what batch.measure and batch.reinforce do.
func (j *blockJob) decide(b *Buffers, shape *block, slots []slot, firstNode int) {
	for l := range shape.nodes {
		node, mark := firstNode+l, b.Old[j.places.offset[l]].Mark()
		switch j.step.Mode {
		case Measure:
			var in, raw Message
			for c, s := 0, &slots[shape.pads[l]]; c < len(in); c++ {
				in[c], raw[c] = s.in[c][l], s.raw[c][l]
			}
			j.sums.away[l] += away(&in, &raw, &j.step.Weight[mark], mark)
		case Reinforce:
			b.Marks[node] = uint8(mark)
			j.sums.violated[l] += 1 - uint32(shape.rules[l][mark][j.occupied[l]])
			if draw(uint32(node), j.step.Key) < j.step.Chance {
				mark = likelier(j.odds[l])
			}
		}
		j.mark[l] = mark << 31
	}
	for l := shape.nodes; l < lanes; l++ {
		j.mark[l] = j.mark[l-1]
	}
}
