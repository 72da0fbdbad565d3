package sweep

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
	"github.com/fixedpoints/fixedpoints/fpca/internal/store"
)

const (
	slurmDir = "slurm"

	// script is the whole batch script: all that varies is in its arguments.
	script = `#!/bin/sh
exec "$@" >>"${SLURM_ARRAY_JOB_ID}_${SLURM_ARRAY_TASK_ID}.log" 2>&1
`
)

// Array says how to run a sweep as a Slurm job array.
type Array struct {
	// Worker is the command of a task. It is given one more argument, which
	// it must pass to OpenTask.
	Worker []string

	Options []string // For sbatch, such as "--partition=short".
	Tasks   int      // The most tasks; the cluster's limit may lower it.
	Retries int      // How often failed units are submitted again.
	Detach  bool     // Return once the array is queued.

	Progress func(done, total int)
	Logf     func(format string, args ...any)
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
	job, err := f.liveJob(ctx)
	if err != nil {
		return err
	}
	ours := job == ""
	if ours {
		err = f.submit(ctx, a, missing)
	} else {
		a.Logf("Slurm job %s is still working on this folder; \"scancel %[1]s\" stops it.", job)
	}
	if err == nil && !a.Detach {
		err = f.wait(ctx, missing, a.Progress)
	}
	if err == nil || ctx.Err() == nil || !ours {
		return err
	}
	if cancelErr := f.cancelJobs(ctx); cancelErr != nil {
		return fmt.Errorf("interrupted, but the jobs named %s may still be running: %w", f.jobName(), cancelErr)
	}
	a.Logf("Cancelled the Slurm jobs. Finished units are kept.")
	return err
}

// jobName is the same for every run on this folder, and differs between folders.
func (f *Folder) jobName() string {
	dir, err := filepath.EvalSymlinks(f.Dir)
	if err != nil {
		dir = f.Dir
	}
	return "fpca-" + digest([]byte(dir+f.id))
}

func (f *Folder) submit(ctx context.Context, a Array, units []int) error {
	config, err := slurm(ctx, "scontrol", "show", "config")
	if err != nil {
		return err
	}
	tasks := arrayLimit(config, min(a.Tasks, len(units)))
	if tasks < 1 {
		return errors.New("this cluster allows no job arrays (MaxArraySize is 0): run the sweep without --slurm, inside one job")
	}
	batchPath, err := f.writeBatch(units, tasks)
	if err != nil {
		return err
	}
	dir := filepath.Dir(batchPath)
	scriptPath := filepath.Join(dir, "task.sh")
	if err := store.WriteFile(scriptPath, []byte(script)); err != nil {
		return err
	}

	// Slurm's own messages, such as a time limit reached, join the task's log,
	// unless Slurm would read the folder's name as a pattern and fail the job.
	log := "%A_%a.log"
	if strings.ContainsAny(dir, `%\`) {
		log = os.DevNull
	}
	// Of two equal options the later wins, so the user's cannot undo the last ones.
	args := append([]string{"--output=" + log, "--open-mode=append"}, a.Options...)
	args = append(args, "--parsable", "--job-name="+f.jobName(), "--chdir="+dir,
		fmt.Sprintf("--array=0-%d", tasks-1), scriptPath)
	out, err := slurm(ctx, "sbatch", append(append(args, a.Worker...), batchPath)...)
	if err != nil {
		return err
	}
	job, _, _ := strings.Cut(out, ";") // A cluster's name may follow.
	a.Logf("Submitted Slurm job %s: %s in %s.", job, counted(len(units), "unit"), counted(tasks, "task"))
	return nil
}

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
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return "", err
	}
	return path, store.WriteFile(path, data)
}

// wait returns when the folder has no job left in the queue. It asks ever less
// often, and outlasts a controller that is away for a few minutes.
func (f *Folder) wait(ctx context.Context, units []int, progress func(done, total int)) error {
	const (
		longestPause = 30 * time.Second
		patience     = 10 * time.Minute
	)
	start := time.Now()
	for answered := start; ; {
		if err := sleep(ctx, min(time.Second/2+time.Since(start)/10, longestPause)); err != nil {
			return err
		}
		job, err := f.liveJob(ctx)
		progress(f.countFiles(units), len(units))
		switch {
		case err == nil && job == "":
			return nil
		case err == nil:
			answered = time.Now()
		case time.Since(answered) > patience:
			return fmt.Errorf("%w; the jobs go on, and the same command follows them again", err)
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
