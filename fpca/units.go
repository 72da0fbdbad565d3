package fpca

import (
	"context"
	"math"
	"sync/atomic"

	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
	"github.com/fixedpoints/fixedpoints/fpca/internal/parallel"
	"github.com/fixedpoints/fixedpoints/widgets"
)

// runUnits calls unit for every i in [0, n), as many at a time as there are
// cores and as memory holds, under one progress bar.
func runUnits(ctx context.Context, label string, n int, bytesEach float64, unit func(ctx context.Context, i int, progress func(done, total int)) error) error {
	bar := widgets.NewProgress(label)
	defer bar.Close()
	const steps = 100 // of each unit
	var sum atomic.Int64
	workers := int(min(input.MemoryLimit()/bytesEach, float64(n)))
	return parallel.Limit(ctx, n, workers, func(ctx context.Context, i int) error {
		var own atomic.Int64
		progress := func(done, total int) {
			now := int64(steps * float64(done) / float64(total))
			bar.Update(int(sum.Add(now-own.Swap(now))), steps*n)
		}
		defer progress(1, 1)
		return unit(ctx, i, progress)
	})
}

// successRate returns the share of successes. Its error is the spread of the
// posterior from a flat prior, which does not vanish when all or none succeed.
func successRate(successes, trials int) Estimate {
	p := float64(successes+1) / float64(trials+2)
	return Estimate{Value: float64(successes) / float64(max(trials, 1)), Err: math.Sqrt(p * (1 - p) / float64(trials+3))}
}
