//go:build !noasm

package kernel

import "golang.org/x/sys/cpu"

// cachedMessages is about what a core's own caches hold. Past it, prefetching
// saves more time than it takes.
const cachedMessages = 1 << 16

// job is the argument of the assembly.
type job struct {
	all      *Message
	old      *Message
	next     *Message
	reverse  *int32
	marks    *uint8
	rule     [2]*float32
	sums     *laneSums
	degree   uint32
	blocks   uint32
	node     uint32
	allowed  uint32 // bit 16·s + n is Rule[s][n]
	prefetch uint32
	gain     float32
	step     Step
}

func newJob(b *Buffers, degree int, step *Step, sums *laneSums) job {
	j := job{all: &b.Old[0], sums: sums, degree: uint32(degree), gain: (1 - step.Damping) * Unit, step: *step}
	if len(b.Old) > cachedMessages {
		j.prefetch = 1
	}
	return j
}

// sweepAVX2 is sweepPortable for j.blocks blocks of eight nodes.
//
//go:noescape
func sweepAVX2(j *job)

// sweepVector updates as many of the first nodes of span as the processor's
// vector unit can, and returns their number.
func sweepVector(b *Buffers, span *Span, step *Step, sums *laneSums) int {
	d, nodes := span.Rule.Degree(), span.Nodes&^(lanes-1)
	if !cpu.X86.HasAVX2 || d > maxNarrow || nodes == 0 {
		return 0
	}
	// Slicing checks the bounds that the assembly does not.
	first, end := span.FirstEdge, span.FirstEdge+nodes*d
	j := newJob(b, d, step, sums)
	j.old, j.next, j.reverse = &b.Old[first:end][0], &b.New[first:end][0], &b.Reverse[first : end+lookahead][0]
	j.marks, j.rule = &b.Marks[span.FirstNode:][:nodes][0], [2]*float32{&span.Rule[0][0], &span.Rule[1][:d+1][0]}
	j.blocks, j.node = uint32(nodes/lanes), uint32(span.FirstNode)
	for s, row := range span.Rule {
		for n, f := range row {
			j.allowed |= uint32(f) << (16*s + n)
		}
	}
	sweepAVX2(&j)
	return nodes
}
