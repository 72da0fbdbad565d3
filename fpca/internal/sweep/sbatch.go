package sweep

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
	"github.com/fixedpoints/fixedpoints/fpca/internal/store"
)

// script is the whole batch script: all that varies is in its arguments.
const script = `#!/bin/sh
exec "$@" >>"${SLURM_ARRAY_JOB_ID}_${SLURM_ARRAY_TASK_ID}.log" 2>&1
`

// resolve takes out of the options, and out of sbatch's variables, those that
// the sweep has to act on itself.
func (a Array) resolve() (Array, error) {
	clusters, array := cmp.Or(os.Getenv("SBATCH_CLUSTERS"), os.Getenv("SLURM_CLUSTERS")), os.Getenv("SBATCH_ARRAY_INX")
	var rest []string
	for _, option := range a.Options {
		name, value, _ := strings.Cut(option, "=")
		// sbatch takes any beginning of an option's name that fits no other.
		is := func(shortest, whole string) bool {
			return strings.HasPrefix(name, shortest) && strings.HasPrefix(whole, name)
		}
		switch {
		case is("--cluster", "--clusters"):
			clusters = value
		case is("--ar", "--array"):
			array = value
		case name == "--wait" || is("--qu", "--quiet"): // The sweep waits itself, and needs the job's id.
		case is("--j", "--job-name") || is("--ch", "--chdir"):
			a.Logf("Left out %s: a sweep finds its jobs by their name and its files by their folder.", option)
		case is("--te", "--test-only") || is("--wr", "--wrap"):
			return a, input.Errorf("with %s, sbatch would not run the sweep: leave it out", name)
		default:
			rest = append(rest, option)
		}
	}
	a.Options, a.clusters = rest, strings.Split(clusters, ",")
	if slices.Contains(a.clusters, "all") {
		return a, input.Errorf("a sweep cannot follow its job on \"all\" clusters: name them, as in --sbatch=--clusters=a,b")
	}
	if array == "" {
		return a, nil
	}
	_, limit, limited := strings.Cut(array, "%")
	running, err := strconv.Atoi(limit)
	if limited && (err != nil || running < 0) {
		return a, input.Errorf("the array %q does not end in a number of running tasks: use --max-running", array)
	}
	a.Running = cmp.Or(a.Running, running)
	a.Logf("Of the array %q only a limit after %% counts: --tasks sets the number of tasks.", array)
	return a, nil
}

// tooManyJobs matches sbatch's refusals by MaxSubmitJobs, GrpSubmitJobs and MaxJobCount.
var tooManyJobs = regexp.MustCompile(`SubmitJob|temporarily unable to accept job`)

func (f *Folder) submit(ctx context.Context, a Array, units []int) error {
	tasks := min(a.Tasks, len(units))
	for _, cluster := range a.clusters {
		config, err := slurm(ctx, cluster, "scontrol", "show", "config")
		if err != nil {
			return err
		}
		tasks = arrayLimit(config, tasks)
	}
	if tasks < 1 {
		return errors.New("this cluster allows no job arrays (MaxArraySize is 0): run the sweep without --slurm, inside one job")
	}
	batchPath, err := f.writeBatch(units, tasks)
	if err != nil {
		return err
	}
	dir, clusters := filepath.Dir(batchPath), strings.Join(a.clusters, ",")
	scriptPath := filepath.Join(dir, "task.sh")
	if err := errors.Join(store.WriteFile(scriptPath, []byte(script)), store.WriteFile(filepath.Join(dir, clustersFile), []byte(clusters))); err != nil {
		return err
	}

	// Slurm's own messages, such as a time limit reached, join the task's log,
	// unless Slurm would read the folder's name as a pattern and fail the job.
	log := "%A_%a.log"
	if strings.ContainsAny(dir, `%\`) {
		log = os.DevNull
	}
	array, atOnce := fmt.Sprintf("--array=0-%d", tasks-1), ""
	if 0 < a.Running && a.Running < tasks {
		array, atOnce = fmt.Sprintf("%s%%%d", array, a.Running), fmt.Sprintf(", %d at a time", a.Running)
	}
	// Of two equal options the later wins.
	out, err := slurm(ctx, clusters, "sbatch", slices.Concat(
		[]string{"--output=" + log, "--open-mode=append"}, a.Options,
		[]string{"--parsable", "--job-name=" + f.jobName(), "--chdir=" + dir, array, scriptPath},
		a.Worker, []string{batchPath})...)
	if err != nil && tooManyJobs.MatchString(err.Error()) {
		return fmt.Errorf("%w\nEach of the %s counts as a job, and the queue takes no more of yours: ask for fewer with --tasks", err, counted(tasks, "task"))
	} else if err != nil {
		return err
	}
	var submitted job
	submitted.id, submitted.cluster, _ = strings.Cut(out[strings.LastIndex(out, "\n")+1:], ";")
	a.Logf("Submitted %v: %s in %s%s.", submitted, counted(len(units), "unit"), counted(tasks, "task"), atOnce)
	return nil
}
