package dynamics

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"os/exec"
	"testing"

	"github.com/fixedpoints/fixedpoints/fpca/graph"
	"github.com/fixedpoints/fixedpoints/fpca/internal/cputime"
	"github.com/fixedpoints/fixedpoints/fpca/rule"
)

// BenchmarkSimulate times whole calls on a rule that does not settle, with their starts,
// densities and search for cycles. If FPCA_SCIPY_PYTHON names a Python with SciPy,
// it times the bare steps of a sparse-matrix version beside them.
func BenchmarkSimulate(b *testing.B) {
	const r, nodes, steps = rule.Rule("1-0+"), 1_000_000, 30
	g := must(graph.RandomRegular(b.Context(), nodes, r.Degree(), 1))
	for _, starts := range []int{1, 64} {
		s := RunSettings{Starts: starts, Density: 0.5, MaxSteps: steps}
		name := fmt.Sprintf("starts=%d/by=", starts)
		b.Run(name+"fpca", func(b *testing.B) {
			began := cputime.Used()
			for b.Loop() {
				if must(Simulate(b.Context(), g, r.Problem(), s))[0].Converged {
					b.Fatal("the run settled early")
				}
			}
			// A run that does not settle takes twice MaxSteps.
			b.ReportMetric(float64(cputime.Used()-began)/float64(b.N*nodes*starts*2*steps), "ns/update")
		})
		b.Run(name+"scipy", func(b *testing.B) {
			occupied, seconds := withSciPy(b, g, r, s)
			if want := must(Simulate(b.Context(), g, r.Problem(), s))[0].DensityEnd * nodes; occupied != math.Round(want) {
				b.Fatalf("SciPy ends with %v occupied nodes, and Simulate with %v", occupied, want)
			}
			b.ReportMetric(1e9*seconds/float64(nodes*starts*steps), "ns/update")
		})
	}
}

func withSciPy(b *testing.B, g *graph.Graph, r rule.Rule, s RunSettings) (occupied, seconds float64) {
	python := os.Getenv("FPCA_SCIPY_PYTHON")
	if python == "" {
		b.Skip("FPCA_SCIPY_PYTHON is not set")
	}
	var neighbours []int32
	start := startOf(g, r.Problem(), s, 0)
	for i := range start {
		neighbours, start[i] = append(neighbours, g.Neighbors(i)...), '0'+start[i]
	}
	cmd := exec.CommandContext(b.Context(), python, "testdata/with_scipy.py")
	cmd.Stdin = bytes.NewReader(must(json.Marshal(map[string]any{
		"rule": r, "neighbours": neighbours, "start": string(start), "steps": s.MaxSteps, "starts": s.Starts,
	})))
	out, err := cmd.CombinedOutput()
	if _, unread := fmt.Sscan(string(out), &occupied, &seconds); err != nil || unread != nil {
		b.Fatalf("%v: %s", err, out)
	}
	return occupied, seconds
}

// BenchmarkAttractors times whole calls: the curve, the largest entropy and the least density.
func BenchmarkAttractors(b *testing.B) {
	for _, c := range []struct {
		name string
		rule rule.Rule
		goal
	}{
		{"majority", majority(127), goal{1, 1, Ones}}, {"majority", majority(127), goal{1, 1, Any}},
		{"majority", majority(15), goal{2, 1, Ones}}, {"majority", majority(15), goal{2, 1, Any}},
		{"majority", majority(9), goal{3, 1, Ones}}, {"majority", majority(9), goal{3, 1, Any}},
		{"majority", majority(3), goal{5, 1, Ones}},
		{"1-0+", "1-0+", goal{4, 1, Any}}, {"1+-0", "1+-0", goal{3, 2, Any}}, {"1+-00", "1+-00", goal{2, 2, Any}},
	} {
		b.Run(fmt.Sprintf("rule=%s/d=%d/p=%d/c=%d/end=%s", c.name, c.rule.Degree(), c.transient, c.period, c.end), func(b *testing.B) {
			began := cputime.Used()
			for b.Loop() {
				if found := basin(c.rule, c.goal); !found.Rows[0].Converged || !found.LeastConverged {
					b.Error("it did not converge")
				}
			}
			b.ReportMetric((cputime.Used()-began).Seconds()/float64(b.N), "cpu-s/op")
		})
	}
}
