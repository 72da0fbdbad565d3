package kernel

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/fixedpoints/fixedpoints/fpca/internal/cputime"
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
			part := Part{span: *span}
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
			run("sweep", func() { part.Sweep(buf, step(Plain)) })
			run("reinforce", func() { part.Sweep(buf, step(Reinforce)) })
			run("portable", func() { sweepPortable(buf, span, step(Plain), 0, &laneSums{}) })
			run("gather", func() { gatherCopy(buf.New, buf.Old, buf.Reverse) })
		})
	}
}

// BenchmarkBlocks times an iteration of reinforcement above degree 8, on one core.
func BenchmarkBlocks(b *testing.B) {
	rng := rand.New(rand.NewPCG(1, 1))
	for _, c := range []struct {
		problem, graph string
		degrees        []int
	}{
		{"maximal-independent-set", "d=16", slices.Repeat([]int{16}, 1e4)},
		{"maximal-independent-set", "d=128", slices.Repeat([]int{128}, 1e3)},
		{"maximal-independent-set", "hubs", hubDegrees(rng, 2e4, 4, 3000)},
		{"assortative", "d=16", slices.Repeat([]int{16}, 1e4)},
		{"assortative", "d=128", slices.Repeat([]int{128}, 200)},
		{"assortative", "hubs", hubDegrees(rng, 2e4, 4, 300)},
	} {
		spans, buf := randomNetwork(rng, c.degrees, named(b, c.problem), 1)
		parts := divide(b, spans)
		step := &Step{Mode: Reinforce, Weight: [2][2]float32{{1, 0.7}, {0.7, 1}}, Damping: 0.8, Chance: 1 << 30}
		run := func(name string, sweep func(p *Part)) {
			b.Run(fmt.Sprintf("problem=%s/graph=%s/by=%s", c.problem, c.graph, name), func(b *testing.B) {
				start := cputime.Used()
				for b.Loop() {
					for i := range parts {
						sweep(&parts[i])
					}
				}
				b.ReportMetric(float64(cputime.Used()-start)/float64(b.N*len(buf.Old)), "ns/message")
			})
		}
		withEachUnit(func(name string) { run(name, func(p *Part) { p.Sweep(buf, step) }) })
		run("portable", func(p *Part) {
			if p.block == nil {
				sweepPortable(buf, &p.span, step, 0, &laneSums{})
			} else {
				sweepBlocksPortable(buf, p, step, &laneSums{})
			}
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
