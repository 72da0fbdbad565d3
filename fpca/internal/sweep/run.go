package sweep

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"time"

	"github.com/fixedpoints/fixedpoints/fpca/internal/parallel"
	"github.com/fixedpoints/fixedpoints/fpca/internal/store"
)

// Compute returns the result of one unit, which must survive encoding/json.
type Compute func(ctx context.Context, unit int) (any, error)

// Work says how to compute units.
type Work struct {
	Compute  Compute
	Workers  int                              // The most units at once; if zero, one for each core.
	Progress func(done, total int)            // May be nil.
	Logf     func(format string, args ...any) // May be nil.
}

// Run computes and stores those of the units that are missing, on all cores.
// A unit that fails does not stop the others; a result that cannot be stored
// does, since further work would be lost.
func (f *Folder) Run(ctx context.Context, units []int, w Work) error {
	if len(units) == 0 {
		return nil
	}
	if err := os.MkdirAll(filepath.Join(f.Dir, unitsDir), 0o777); err != nil {
		return err
	}
	others := claimWatch{folder: f, logf: w.Logf}
	for waiting := units; ; {
		var (
			mu    sync.Mutex
			taken []int // By another run.
			done  = len(units) - len(waiting)
		)
		err := parallel.Limit(ctx, len(waiting), cmp.Or(w.Workers, len(waiting)), func(ctx context.Context, i int) error {
			release, ok := claim(f.path(waiting[i], claimExt))
			if ok {
				defer release()
				if err := f.finish(ctx, waiting[i], w.Compute); err != nil {
					return err
				}
			}
			mu.Lock()
			defer mu.Unlock()
			if !ok {
				taken = append(taken, waiting[i])
			} else if done++; w.Progress != nil {
				w.Progress(done, len(units))
			}
			return nil
		})
		if err != nil {
			return err
		}
		if waiting = taken; waiting == nil {
			return f.failures(units, "its file has gone")
		}
		// The other run may die, so its units stay ours until they are finished.
		others.look(waiting, time.Now())
		if err := sleep(ctx, 200*time.Millisecond); err != nil {
			return err
		}
	}
}

// finish leaves the unit's result in the folder, or else why it failed.
func (f *Folder) finish(ctx context.Context, unit int, compute Compute) error {
	if f.Result(unit) != nil {
		return nil
	}
	start := time.Now()
	result, err := compute(ctx, unit)
	if err != nil && ctx.Err() != nil {
		return ctx.Err()
	}
	r := record{Sweep: f.id, Unit: unit, Seconds: time.Since(start).Round(time.Millisecond).Seconds()}
	if err == nil {
		r.Result, err = json.Marshal(result)
	}
	if err != nil {
		return f.write(unit, failedExt, []byte(err.Error()))
	}
	data, err := json.Marshal(r)
	if err != nil {
		return err
	}
	f.forgetFailure(unit)
	return f.write(unit, finishedExt, data)
}

func (f *Folder) write(unit int, ext string, data []byte) error {
	if err := store.WriteFile(f.path(unit, ext), append(data, '\n')); err != nil {
		return fmt.Errorf("storing %s: %w; finished units are kept, so mend this and repeat the command", f.Name(unit), err)
	}
	return nil
}

func (f *Folder) forgetFailure(unit int) {
	_ = os.Remove(f.path(unit, failedExt)) // Usually there is none.
}

// failures returns an error that lists those of the units that are missing,
// or nil. A unit that left no reason is given the fallback.
func (f *Folder) failures(units []int, fallback string) error {
	const listed = 10
	var (
		list   strings.Builder
		failed int
	)
	for _, unit := range units {
		if f.Result(unit) != nil {
			continue
		}
		if failed++; failed > listed {
			continue
		}
		reason := fallback
		if text, err := os.ReadFile(f.path(unit, failedExt)); err == nil {
			reason = strings.TrimSpace(string(text))
		}
		fmt.Fprintf(&list, "\n  %s: %s", f.Name(unit), reason)
	}
	if failed == 0 {
		return nil
	}
	if failed > listed {
		fmt.Fprintf(&list, "\n  and %d more", failed-listed)
	}
	return fmt.Errorf("%s of %d failed; repeat the command to run only what is missing:%s", counted(failed, "unit"), f.Units(), &list)
}

func sleep(ctx context.Context, d time.Duration) error {
	select {
	case <-ctx.Done():
		return ctx.Err()
	case <-time.After(d):
		return nil
	}
}

func counted(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
