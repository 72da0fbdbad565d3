// Package job runs the work of a call. The call names its units; this package
// spreads them over the cores and the memory, shows progress, keeps each
// finished one in the result store or in a sweep's folder, and stops when asked.
package job

import (
	"context"
	"errors"
	"sync"
	"sync/atomic"

	"github.com/fixedpoints/fixedpoints/fpca/internal/parallel"
	"github.com/fixedpoints/fixedpoints/fpca/internal/store"
	"github.com/fixedpoints/fixedpoints/fpca/internal/sweep"
	"github.com/fixedpoints/fixedpoints/widgets"
)

// Kind holds what all jobs of one call share.
type Kind struct {
	Name    string // Of the command, of its sweeps, and of its folder in the store.
	Version int    // Raised whenever the same inputs come to give another row.
	Label   string // Of the progress bar.
	Part    string // What a unit is within its rule, such as "graph"; empty if it is the whole rule.
	Serial  bool   // Run one unit at a time: they are timed, or each fills the cores.
}

// A Unit is a piece of work that depends on no other. Its row must survive encoding/json.
type Unit[Row any] struct {
	// Inputs holds everything that the row depends on, and must encode as JSON.
	// If it is nil, the row is not stored.
	Inputs any
	// Bytes is the most memory that Compute needs, or zero if that is little.
	Bytes   float64
	Compute func(ctx context.Context, t *Task) (Row, error)
}

// A Job is the units of one call.
type Job[Row any] struct {
	Kind
	Units   []Unit[Row]
	NoCache bool

	// Watch, if not nil, is told of each unit's row when it is finished or found
	// in the store, and of its drafts before that. Its calls do not overlap.
	Watch func(unit int, row Row)
}

// Run returns the row of each unit, from the store or else computed. It stops
// at the first error or when ctx ends; the units finished by then are kept.
func (j Job[Row]) Run(ctx context.Context) ([]Row, error) {
	workers, err := j.workers()
	if err != nil {
		return nil, err
	}
	var results *store.Store
	if !j.NoCache {
		results = store.Open(func(message string) { widgets.Warnf("%s", message) })
	}
	bar := widgets.NewProgress(j.Label)
	defer bar.Close()

	const steps = 1000 // of each unit
	var (
		rows     = make([]Row, len(j.Units))
		sum      atomic.Int64
		watching sync.Mutex
	)
	err = parallel.Limit(ctx, len(rows), workers, func(ctx context.Context, i int) (err error) {
		var own atomic.Int64
		t := &Task{kind: j.Kind, results: results}
		t.progress = func(share float64) {
			now := int64(steps * share)
			bar.Update(int(sum.Add(now-own.Swap(now))), steps*len(rows))
		}
		if j.Watch != nil {
			t.draft = func(row any) {
				watching.Lock()
				defer watching.Unlock()
				j.Watch(i, row.(Row))
			}
		}
		if rows[i], err = Keep(t, j.Units[i].Inputs, func() (Row, error) { return j.Units[i].Compute(ctx, t) }); err != nil {
			return err
		}
		t.Progress(1, 1)
		t.Draft(rows[i])
		return nil
	})
	if errors.Is(err, context.Canceled) {
		return nil, interrupted{kept: results != nil}
	}
	if err != nil {
		return nil, err
	}
	return rows, nil
}

// Sweep computes those of the numbered units that the folder lacks. The folder
// takes the place of the store, and a unit that fails does not stop the others.
func (j Job[Row]) Sweep(ctx context.Context, folder *sweep.Folder, units []int) error {
	workers, err := j.workers()
	if err != nil {
		return err
	}
	bar := widgets.NewProgress(j.Label)
	defer bar.Close()
	err = folder.Run(ctx, units, sweep.Work{
		Workers: workers, Progress: bar.Update, Logf: widgets.Warnf,
		Compute: func(ctx context.Context, i int) (any, error) { return j.Units[i].Compute(ctx, &Task{kind: j.Kind}) },
	})
	if errors.Is(err, context.Canceled) {
		return interrupted{kept: true}
	}
	return err
}

// interrupted is the error of a job that was cancelled.
type interrupted struct{ kept bool }

func (interrupted) Unwrap() error { return context.Canceled }

func (e interrupted) Error() string {
	if e.kept {
		return "interrupted: run it again to go on from what was finished"
	}
	return "interrupted"
}
