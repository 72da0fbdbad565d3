package job

import (
	"context"
	"errors"
	"runtime"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
)

// squares returns a job whose unit i gives i², and counts what it computes.
func squares(t *testing.T, n int) (Job[int], *atomic.Int64) {
	t.Setenv("FPCA_CACHE", t.TempDir())
	j, computed := Job[int]{Kind: Kind{Name: "squares", Version: 1}}, new(atomic.Int64)
	for i := range n {
		j.Units = append(j.Units, Unit[int]{Inputs: i, Compute: func(context.Context, *Task) (int, error) {
			computed.Add(1)
			return i * i, nil
		}})
	}
	return j, computed
}

func TestStore(t *testing.T) {
	j, computed := squares(t, 4)
	for _, step := range []struct {
		name   string
		change func()
		want   int64
	}{
		{"without the store", func() { j.NoCache = true }, 4},
		{"first", func() { j.NoCache = false }, 4},
		{"again", func() {}, 0},
		{"a unit without inputs", func() { j.Units[2].Inputs = nil }, 1},
		{"that again", func() {}, 1},
		{"another version", func() { j.Version++ }, 4},
	} {
		step.change()
		rows, err := j.Run(t.Context())
		if got := computed.Swap(0); err != nil || got != step.want || !slices.Equal(rows, []int{0, 1, 4, 9}) {
			t.Errorf("%s: rows %v, %v, with %d units computed; want %d", step.name, rows, err, got, step.want)
		}
	}
}

func TestInterruptKeepsFinishedUnits(t *testing.T) {
	j, computed := squares(t, 5)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	j.Serial, j.Watch = true, func(unit, _ int) {
		if unit == 2 {
			cancel()
		}
	}
	if _, err := j.Run(ctx); !errors.Is(err, context.Canceled) || !strings.Contains(err.Error(), "run it again") {
		t.Errorf("the error is %v", err)
	}
	if _, err := j.Run(t.Context()); err != nil || computed.Load() != 5 {
		t.Errorf("going on: %v, with %d units computed in all", err, computed.Load())
	}
	j.NoCache = true
	if _, err := j.Run(ctx); !errors.Is(err, context.Canceled) || err.Error() != "interrupted" {
		t.Errorf("with nothing kept the error is %v", err)
	}
}

func TestStepsOfAUnitAreKeptAndWatched(t *testing.T) {
	j, _ := squares(t, 0)
	var steps, seen []int
	failAt := 3
	j.Watch = func(_, row int) { seen = append(seen, row) }
	j.Units = []Unit[int]{{Compute: func(_ context.Context, task *Task) (sum int, _ error) {
		for step := 1; step <= 3; step++ {
			task.Draft(sum)
			term, err := Keep(task, step, func() (int, error) {
				if steps = append(steps, step); step == failAt {
					return 0, errors.New("failed")
				}
				return step, nil
			})
			if sum += term; err != nil {
				return 0, err
			}
		}
		return sum, nil
	}}}
	if _, err := j.Run(t.Context()); err == nil {
		t.Fatal("the failure was lost")
	}
	failAt, seen = 0, nil
	if _, err := j.Run(t.Context()); err != nil || !slices.Equal(steps, []int{1, 2, 3, 3}) || !slices.Equal(seen, []int{0, 1, 3, 6}) {
		t.Errorf("%v: computed the steps %v, and saw the rows %v", err, steps, seen)
	}
}

func TestMemoryBudget(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(4))
	j, _ := squares(t, 0)
	var running atomic.Int64
	for range 50 {
		j.Units = append(j.Units, Unit[int]{Bytes: 0.6 * input.MemoryLimit(), Compute: func(context.Context, *Task) (int, error) {
			defer running.Add(-1)
			running.Add(1)
			for range 100 {
				runtime.Gosched()
			}
			return int(running.Load()), nil
		}})
	}
	if rows, err := j.Run(t.Context()); err != nil || slices.Max(rows) != 1 {
		t.Errorf("%v: units that fit only alone ran in these numbers: %v", err, rows)
	}
	j.Units[7].Bytes *= 10
	if _, err := j.Run(t.Context()); !errors.Is(err, input.Err) {
		t.Errorf("a unit that does not fit: %v", err)
	}
}
