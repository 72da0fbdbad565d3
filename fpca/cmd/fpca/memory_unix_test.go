//go:build unix

package main

import (
	"fmt"
	"os/exec"
	"path/filepath"
	"runtime"
	"syscall"
	"testing"
)

// buildCommand returns a new folder that holds the program fpca.
func buildCommand(tb testing.TB) string {
	tb.Helper()
	dir := tb.TempDir()
	if out, err := exec.CommandContext(tb.Context(), "go", "build", "-o", dir, ".").CombinedOutput(); err != nil {
		tb.Fatalf("%v: %s", err, out)
	}
	return dir
}

// BenchmarkPeakMemory reports the most memory that a whole successful search
// holds, from drawing the graph to finding the frozen nodes.
func BenchmarkPeakMemory(b *testing.B) {
	program := filepath.Join(buildCommand(b), "fpca")
	for _, nodes := range []int{1e6, 1e7} {
		b.Run(fmt.Sprint("N=", nodes), func(b *testing.B) {
			var peak float64
			for b.Loop() {
				cmd := exec.CommandContext(b.Context(), program, "reinforce", "--rule=1++0", "--pi=0.3", "--no-cache", fmt.Sprint("--nodes=", nodes))
				if out, err := cmd.CombinedOutput(); err != nil {
					b.Fatalf("%v: %s", err, out)
				}
				peak = float64(cmd.ProcessState.SysUsage().(*syscall.Rusage).Maxrss)
			}
			if runtime.GOOS != "darwin" {
				peak *= 1024 // Elsewhere the unit is KiB.
			}
			b.ReportMetric(peak/float64(3*nodes), "B/edge")
		})
	}
}
