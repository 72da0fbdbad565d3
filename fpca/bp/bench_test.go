package bp

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"testing"

	"github.com/fixedpoints/fixedpoints/fpca/internal/kernel"
)

// BenchmarkIteration sets whole iterations of a search, with its random start
// and all its bookkeeping, beside as many bare sweeps.
func BenchmarkIteration(b *testing.B) {
	const iterations = 100
	for _, text := range []string{"1+-0", "-0+-0"} {
		for _, nodes := range []int{1e4, 1e5, 1e6} {
			b.Run(fmt.Sprintf("d=%d/N=%d", len(text)-1, nodes), func(b *testing.B) {
				n := must(newNetwork(regular(b, nodes, len(text)-1), problem(text)))
				s := SearchSettings{Pis: []float64{0.35}, MaxIterations: iterations - 1, Damping: 0.8, Gamma: 0.1}
				run := func(name string, pass func() error) {
					b.Run("by="+name, func(b *testing.B) {
						for b.Loop() {
							if err := pass(); err != nil {
								b.Fatal(err)
							}
						}
						b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*iterations*len(n.Old)), "ns/message")
					})
				}
				if err := n.randomize(b.Context(), 1, field{}.mark); err != nil {
					b.Fatal(err)
				}
				run("sweep", func() (err error) {
					for i := 0; i < iterations && err == nil; i++ {
						_, err = n.sweep(b.Context(), field{}.step(kernel.Plain, s.Damping))
						n.Swap()
					}
					return err
				})
				run("reinforce", func() error { return newReinforcer(n, 2, s).run(b.Context()) })
			})
		}
	}
}

// BenchmarkOneGraph is meant to be run with -cpu 1, and again with -cpu 2.
func BenchmarkOneGraph(b *testing.B) {
	for _, nodes := range []int{1e5, 1e6} {
		b.Run(fmt.Sprint("N=", nodes), func(b *testing.B) {
			g := regular(b, nodes, 3)
			for b.Loop() {
				must(Reinforce(b.Context(), g, problem("1+-0"), SearchSettings{Pis: []float64{0.35}, MaxIterations: 200, Damping: 0.8, Gamma: 0.1}))
			}
		})
	}
}

// BenchmarkBesidePGMax times Propagate, set-up and free entropy included, and
// reports how many times longer PGMax's iterations alone take on the same factor
// graph. The two densities must agree.
func BenchmarkBesidePGMax(b *testing.B) {
	python := os.Getenv("FPCA_PGMAX_PYTHON")
	if python == "" {
		b.Skip("set FPCA_PGMAX_PYTHON to a Python that has pgmax")
	}
	for _, text := range []string{"1+00", "1+-00"} {
		b.Run(fmt.Sprintf("rule=%s/N=10000", text), func(b *testing.B) {
			g, s := regular(b, 10_000, len(text)-1), DefaultSettings()
			s.Damping = 0.5 // PGMax's default
			var ours *Beliefs
			for b.Loop() {
				ours = must(Propagate(b.Context(), g, problem(text), s))
			}
			var edges bytes.Buffer
			if err := g.WriteEdgeList(&edges); err != nil {
				b.Fatal(err)
			}
			cmd := exec.CommandContext(b.Context(), python, "testdata/with_pgmax.py", text, fmt.Sprint(s.Damping))
			cmd.Stdin, cmd.Stderr = &edges, os.Stderr
			var density, iterations, seconds float64
			must(fmt.Sscan(string(must(cmd.Output())), &density, &iterations, &seconds))
			if !ours.Converged || !near(ours.Density, density, 1e-4) {
				b.Fatalf("PGMax finds the density %v, and we %v", density, ours.Density)
			}
			b.ReportMetric(seconds*float64(b.N)/b.Elapsed().Seconds(), "pgmax/ours")
			b.ReportMetric(iterations, "pgmax-iterations")
			b.ReportMetric(float64(ours.Iterations), "iterations")
		})
	}
}
