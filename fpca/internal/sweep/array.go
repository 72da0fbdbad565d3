package sweep

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"time"

	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
	"github.com/fixedpoints/fixedpoints/fpca/internal/store"
)

const slurmDir = "slurm"

// Array says how to run a sweep as a Slurm job array.
type Array struct {
	// Worker is the command of a task. It is given one more argument, which
	// it must pass to OpenTask.
	Worker []string

	Options []string // For sbatch, such as "--partition=short".
	Tasks   int      // The most tasks; the cluster's limit may lower it.
	Running int      // The most tasks that run at once; if zero, all.
	Retries int      // How often failed units are submitted again.
	Detach  bool     // Return once the array is queued.

	Progress func(done, total int)
	Logf     func(format string, args ...any)

	clusters []string // Set by resolve.
}

// batch is the file that tells the tasks of one array what to do.
type batch struct {
	Sweep string  `json:"sweep"`
	Tasks [][]int `json:"tasks"` // The units of each.
}

// RunArray runs the missing units through Slurm, and cancels the jobs that it
// submitted if ctx ends. If an earlier run's array is still in the queue, it
// follows that one and submits nothing.
func (f *Folder) RunArray(ctx context.Context, a Array) error {
	a, err := a.resolve()
	if err != nil {
		return err
	}
	for try := 0; ; try++ {
		missing := f.Missing()
		if missing == nil {
			return nil
		}
		if err := f.runArrayOnce(ctx, a, missing); err != nil || a.Detach {
			return err
		}
		err := f.failures(missing, "its task ended early; see the logs in "+filepath.Join(f.Dir, slurmDir))
		if err == nil || try >= a.Retries {
			return err
		}
		a.Logf("Some units failed: trying those again.")
	}
}

func (f *Folder) runArrayOnce(ctx context.Context, a Array, missing []int) error {
	earlier, err := f.liveJob(ctx)
	if err != nil {
		return err
	}
	if earlier == nil {
		err = f.submit(ctx, a, missing)
	} else {
		a.Logf("%v is still working on this folder; %s stops it.", earlier, earlier.command("scancel"))
	}
	var stuck *job
	if err == nil {
		stuck, err = f.wait(ctx, a, missing)
	}
	switch {
	case stuck != nil && stuck.outlook == held:
		return fmt.Errorf("%v is held (%s): free it with %s or end it with %s, and repeat the command",
			stuck, stuck.reason, stuck.command("scontrol", "release"), stuck.command("scancel"))
	case stuck != nil && stuck.outlook == closed:
		return fmt.Errorf("%v stays queued, but its partition starts no jobs (%s): repeat the command later, or end the job with %s and choose another --partition",
			stuck, stuck.reason, stuck.command("scancel"))
	case stuck != nil && earlier == nil && f.cancelJobs(ctx) == nil:
		return fmt.Errorf("%v could never start (%s), and is cancelled: %s", stuck, stuck.reason, askForLess)
	case stuck != nil:
		return fmt.Errorf("%v can never start (%s): end it with %s, and %s", stuck, stuck.reason, stuck.command("scancel"), askForLess)
	case err == nil || ctx.Err() == nil || earlier != nil:
		return err
	}
	if cancelErr := f.cancelJobs(ctx); cancelErr != nil {
		return fmt.Errorf("interrupted, but the jobs named %s may still be running: %w", f.jobName(), cancelErr)
	}
	a.Logf("Cancelled the Slurm jobs. Finished units are kept.")
	return err
}

const askForLess = "change what the job asks for, such as --time, --mem, --partition or --account"

// writeBatch deals the units out like cards, since neighbours cost alike.
func (f *Folder) writeBatch(units []int, tasks int) (path string, err error) {
	b := batch{Sweep: f.id, Tasks: make([][]int, tasks)}
	for i, unit := range units {
		b.Tasks[i%tasks] = append(b.Tasks[i%tasks], unit)
		f.forgetFailure(unit)
	}
	data, err := json.Marshal(b)
	if err != nil {
		return "", err
	}
	path = filepath.Join(f.Dir, slurmDir, "batch-"+digest(data)+".json")
	// If a task made the units' folder, NFS could go on telling this machine that there is none.
	if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o777), os.MkdirAll(filepath.Join(f.Dir, unitsDir), 0o777)); err != nil {
		return "", err
	}
	return path, store.WriteFile(path, data)
}

// wait returns when the folder has no job left in the queue, or returns the job
// if it will not start by itself. It asks ever less often, and outlasts a
// controller that is away for a few minutes. With Detach it waits only to learn
// whether the job asks for the impossible.
func (f *Folder) wait(ctx context.Context, a Array, units []int) (stuck *job, _ error) {
	const (
		longestPause = 30 * time.Second
		patience     = 10 * time.Minute
		grace        = 3 * time.Second // Some sites hold each new job for a moment.
	)
	start := time.Now()
	var last string // The reason at the last look.
	told := map[string]bool{"": true, "None": true}
	for answered, hopeful := start, start; ; {
		j, err := f.liveJob(ctx)
		if !a.Detach {
			a.Progress(f.countFiles(units), len(units))
		}
		switch {
		case err != nil && (a.Detach || time.Since(answered) > patience):
			return nil, fmt.Errorf("%w; the jobs go on, and the same command follows them again", err)
		case err != nil:
		case j == nil:
			return nil, nil
		default:
			if answered = time.Now(); j.outlook == willStart {
				hopeful = answered
			}
			if !told[j.reason] {
				told[j.reason] = true
				a.Logf("%v is waiting: %s.", j, j.reason)
			}
			if a.Detach && j.outlook != forbidden {
				return nil, nil
			}
			if answered.Sub(hopeful) > grace && j.reason == last {
				return j, nil
			}
			last = j.reason
		}
		if err := sleep(ctx, min(time.Second/2+time.Since(start)/10, longestPause)); err != nil {
			return nil, err
		}
	}
}

// OpenTask returns the sweep's folder and the units of the running Slurm task,
// given the last argument of its command.
func OpenTask(batchPath string) (*Folder, []int, error) {
	data, err := os.ReadFile(batchPath)
	if err != nil {
		return nil, nil, fmt.Errorf("%w: the sweep's folder must be shared with the compute nodes", err)
	}
	f, err := Open(filepath.Dir(filepath.Dir(batchPath)))
	if err != nil {
		return nil, nil, err
	}
	var b batch
	if json.Unmarshal(data, &b) != nil || b.Sweep != f.id {
		return nil, nil, input.Errorf("%s does not belong to the sweep in %s: submit the sweep again", batchPath, f.Dir)
	}
	id := os.Getenv("SLURM_ARRAY_TASK_ID")
	task, err := strconv.Atoi(id)
	if err != nil || task < 0 || task >= len(b.Tasks) {
		return nil, nil, input.Errorf("SLURM_ARRAY_TASK_ID is %q, not a task from 0 to %d: start tasks with --slurm", id, len(b.Tasks)-1)
	}
	return f, b.Tasks[task], nil
}

// Refuse records why a task starts none of its units, such as too little
// memory, so that the command that waits for them can say so.
func (f *Folder) Refuse(units []int, reason error) {
	for _, unit := range units {
		_ = f.write(unit, failedExt, []byte(reason.Error())) // The task's log has it too.
	}
}
