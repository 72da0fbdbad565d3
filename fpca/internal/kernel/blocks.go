package kernel

import (
	"sync"

	"golang.org/x/sys/cpu"
)

// useAVX512 is a variable so that tests and benchmarks can compare it with AVX2.
var useAVX512 = cpu.X86.HasAVX512F

// scratch is the memory in which a part's blocks are worked on.
type scratch struct {
	messages []Message
	weights  []float64
	exps     []int32
}

var scratches = sync.Pool{New: func() any { return new(scratch) }}

// atLeast returns a slice of n elements with any contents, in *buf if they fit.
func atLeast[T any](buf *[]T, n int) []T {
	if len(*buf) < n {
		*buf = make([]T, n)
	}
	return (*buf)[:n]
}

// sweepBlocksPortable updates the nodes of a part's blocks, one at a time.
func sweepBlocksPortable(b *Buffers, p *Part, step *Step, sums *laneSums) {
	work := scratches.Get().(*scratch)
	defer scratches.Put(work)
	shape, d, tallies := p.block, p.block.degree, len(p.block.next)
	messages, weights, exps := atLeast(&work.messages, 2*d), atLeast(&work.weights, 2*tallies), atLeast(&work.exps, d)
	in, raw := messages[:d], messages[d:]
	for i := range p.blocks * shape.nodes {
		lane := i % lanes
		first, pads := p.span.FirstEdge+i/lanes*shape.edges+int(shape.offset[lane]), int(shape.pads[lane])
		for k := range int32(pads) {
			in[k] = Message{}
			for s, occupied := range &shape.occupiedPads {
				if k < occupied[lane] {
					in[k][2+s] = 1
				} else {
					in[k][s] = 1
				}
			}
		}
		n := d - pads
		x := batch{i, n, b.Reverse[first:][:n], b.Old[first:][:n], b.New[first:][:n], in[pads:], raw[pads:]}
		x.receive(b.Old, &step.Weight)
		shape.answer(raw, in, weights[:tallies], weights[tallies:], exps)
		x.finish(b, &Span{Rule: shape.rules[lane], FirstNode: p.span.FirstNode}, step, sums)
	}
}
