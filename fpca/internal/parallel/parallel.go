// Package parallel spreads independent pieces of work over the cores.
package parallel

import (
	"context"
	"runtime"
	"sync/atomic"

	"golang.org/x/sync/errgroup"
)

// For calls f for every i in [0, n) on all cores, starting the calls in order.
// It stops at the first error, or when ctx ends, and returns that error.
func For(ctx context.Context, n int, f func(ctx context.Context, i int) error) error {
	return Limit(ctx, n, runtime.GOMAXPROCS(0), f)
}

// Limit is For with at most workers calls at a time, for work that memory bounds.
func Limit(ctx context.Context, n, workers int, f func(ctx context.Context, i int) error) error {
	group, ctx := errgroup.WithContext(ctx)
	var next atomic.Int64
	for range min(n, max(workers, 1), runtime.GOMAXPROCS(0)) {
		group.Go(func() error {
			for i := int(next.Add(1)) - 1; i < n; i = int(next.Add(1)) - 1 {
				if err := ctx.Err(); err != nil {
					return err
				}
				if err := f(ctx, i); err != nil {
					return err
				}
			}
			return nil
		})
	}
	return group.Wait()
}
