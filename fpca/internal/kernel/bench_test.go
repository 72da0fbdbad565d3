package kernel

import (
	"fmt"
	"math/rand/v2"
	"testing"
)

// BenchmarkSweep times one pass over all messages of a graph, on one core.
func BenchmarkSweep(b *testing.B) {
	sizes := []struct{ d, n int }{
		{3, 1e4}, {3, 1e5}, {3, 1e6}, {4, 1e4}, {4, 1e5}, {4, 1e6},
		{5, 1e4}, {6, 1e4}, {7, 1e4}, {8, 1e4},
	}
	for _, size := range sizes {
		b.Run(fmt.Sprintf("d=%d/N=%d", size.d, size.n), func(b *testing.B) {
			rng := rand.New(rand.NewPCG(1, 1))
			buf := randomBuffers(rng, size.n, size.d, 1)
			span := &Span{Rule: randomRule(rng, size.d), Nodes: size.n}
			step := func(mode Mode) *Step {
				return &Step{Mode: mode, Weight: [2][2]float32{{1, 0.7}, {0.7, 1}}, Damping: 0.8, Key: rng.Uint32(), Chance: 1 << 30}
			}
			run := func(name string, pass func()) {
				b.Run("by="+name, func(b *testing.B) {
					for b.Loop() {
						pass()
						buf.Swap()
					}
					b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*len(buf.Old)), "ns/message")
				})
			}
			run("sweep", func() { Sweep(buf, span, step(Plain)) })
			run("reinforce", func() { Sweep(buf, span, step(Reinforce)) })
			run("portable", func() { sweepPortable(buf, span, step(Plain), 0, &laneSums{}) })
			run("gather", func() { gatherCopy(buf.New, buf.Old, buf.Reverse) })
		})
	}
}

// gatherCopy moves the memory that a sweep must, and computes nothing.
func gatherCopy(dst, src []Message, reverse []int32) {
	dst = dst[:len(reverse)]
	for e, from := range reverse {
		dst[e] = src[from]
	}
}
