package solve

import (
	"fmt"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/fixedpoints/fixedpoints/fpca/bp"
	"github.com/fixedpoints/fixedpoints/fpca/internal/seed"
)

// BenchmarkRepair asks which half of Steering matters. It reports the violated
// nodes that each start leaves, and what a focused walk or Repair makes of them.
func BenchmarkRepair(b *testing.B) {
	const nodes, sweeps = 10_000, 2500
	for _, name := range []string{"1+-0", "-0+-0"} {
		for _, start := range []Method{Annealing, Reinforcement, Steering} {
			b.Run(fmt.Sprintf("%s/%s", name, start), func(b *testing.B) {
				p, left := problem(name), make(map[string][]float64)
				for b.Loop() {
					s := Settings{Sweeps: sweeps, Conflicts: 1, Seed: uint64(len(left["start"]))}
					g := regular(b, nodes, len(name)-1, s.Seed)
					var states []uint8
					if start == Steering {
						states = must(bp.Steer(b.Context(), g, p, bp.SteerSettings{Iterations: sweeps, Seed: s.Seed})).States
					} else {
						states = must(start.Run(b.Context(), g, p, s)).States
					}
					s.Sweeps /= 16
					w := walker{state: must(newState(g, p, states)), metropolis: metropolis{rng: seed.Rand(s.Seed)}}
					left["start"] = append(left["start"], float64(len(w.broken)))
					w.setBeta(focused.cold)
					fewest := len(w.broken)
					for range s.Sweeps {
						w.focusedSweep()
						fewest = min(fewest, len(w.broken))
					}
					left["walked"] = append(left["walked"], float64(fewest))
					left["repaired"] = append(left["repaired"], float64(must(Repair(b.Context(), g, p, states, s)).Violated))
				}
				for stage, sample := range left {
					mean, spread := stat.MeanStdDev(sample, nil)
					b.ReportMetric(mean, stage)
					if len(sample) > 1 {
						b.ReportMetric(stat.StdErr(spread, float64(len(sample))), stage+"-err")
					}
				}
			})
		}
	}
}
