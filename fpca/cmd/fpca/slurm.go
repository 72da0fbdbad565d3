package main

import (
	"cmp"
	"errors"
	"os"
	"runtime"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/fixedpoints/fixedpoints/fpca"
	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
	"github.com/fixedpoints/fixedpoints/fpca/internal/sweep"
	"github.com/fixedpoints/fixedpoints/widgets"
)

const defaultTasks = 100

// slurmFlags holds --slurm and the flags that go with it.
type slurmFlags struct {
	use, detach              bool
	tasks, running, resubmit int
	options                  []string // For sbatch.
}

func (f *slurmFlags) register(cmd *cobra.Command) {
	group := new(cobra.Command) // Holds the flags that need --slurm.
	flags := group.Flags()
	for name, usage := range map[string]string{
		"partition":     "Slurm's `partition`",
		"account":       "the `account` to charge",
		"time":          "the time `limit` of a task, such as 2:00:00",
		"mem":           "the `memory` of a task, such as 2G",
		"cpus-per-task": "the `number` of cores of a task",
	} {
		flags.Func(name, usage, func(value string) error {
			f.options = append(f.options, "--"+name+"="+value)
			return nil
		})
	}
	flags.Func("sbatch", "any other `option` of sbatch, as in --sbatch=--qos=long; repeat it for more", func(option string) error {
		if !strings.HasPrefix(option, "--") || option == "--" {
			return input.Errorf("give one long option, as in --sbatch=--qos=long")
		}
		f.options = append(f.options, option)
		return nil
	})
	positiveInt(flags, &f.tasks, "tasks", "the largest `number` of tasks in the array (default 100)")
	flags.IntVar(&f.running, "max-running", 0, "the largest `number` of tasks that run at once (default all)")
	flags.IntVar(&f.resubmit, "resubmit", 0, "submit failed units again up to this `number` of times")
	flags.BoolVar(&f.detach, "detach", false, "return once the array is queued")

	cmd.Flags().BoolVar(&f.use, "slurm", false, "run the units as a Slurm job array; the nodes must share --out and this program")
	cmd.Flags().AddFlagSet(flags)
	cmd.PreRunE = func(*cobra.Command, []string) (err error) {
		flags.VisitAll(func(flag *pflag.Flag) {
			if flag.Changed && !f.use {
				err = input.Errorf("--%s is for a cluster: add --slurm, or leave it out", flag.Name)
			}
		})
		if f.detach && f.resubmit > 0 {
			err = input.Errorf("--resubmit has to wait for the jobs: leave out --detach, or repeat the command later")
		}
		return cmp.Or(err, input.Count("--resubmit", f.resubmit, 0, 100), input.Count("--max-running", f.running, 0, 1_000_000))
	}
}

func (f *slurmFlags) run(cmd *cobra.Command, dir string) error {
	folder, err := sweep.Open(dir)
	if err != nil {
		return err
	}
	self, err := os.Executable()
	if err != nil {
		return err
	}
	bar := widgets.NewProgress("Waiting for Slurm")
	defer bar.Close()
	err = folder.RunArray(cmd.Context(), sweep.Array{
		Worker:  []string{self, "sweep", "task"},
		Options: f.options, Tasks: cmp.Or(f.tasks, defaultTasks), Running: f.running, Retries: f.resubmit, Detach: f.detach,
		Progress: bar.Update,
		Logf:     func(format string, args ...any) { cmd.PrintErrf(format+"\n", args...) },
	})
	if err == nil && f.detach {
		cmd.PrintErrln("Repeat the command to see how far it has come, and at the end for the result.")
	}
	return err
}

// taskCommand is what each task of a job array runs.
func taskCommand() *cobra.Command {
	return &cobra.Command{
		Use:    "task BATCH",
		Hidden: true,
		Args:   cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			folder, units, err := sweep.OpenTask(args[0])
			if err != nil {
				return err
			}
			// Not every cluster confines a task to the cores that it was given.
			if cores, err := strconv.Atoi(os.Getenv("SLURM_CPUS_ON_NODE")); err == nil {
				runtime.GOMAXPROCS(min(cores, runtime.NumCPU()))
			}
			s, err := fpca.OpenSweep(folder.Dir)
			if err == nil {
				err = s.Run(cmd.Context(), units...)
			}
			if errors.Is(err, fpca.ErrInput) {
				folder.Refuse(units, err)
			}
			return err
		},
	}
}
