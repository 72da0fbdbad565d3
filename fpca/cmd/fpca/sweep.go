package main

import (
	"errors"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/fixedpoints/fixedpoints/fpca"
	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
)

func init() { commands = append(commands, sweepCommand) }

func sweepCommand(opts *options) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "sweep",
		Short: "Run a long job in units that survive, here or on a Slurm cluster",
		Long: "A sweep writes each finished unit into the folder --out, so that the same\n" +
			"command, repeated, does only what is missing.",
		Example: "  fpca sweep classify --degree 5 --out atlas-5 --slurm --partition short --time 30\n" +
			"  fpca sweep reinforce --rule 1+-0 --rule -0+-0 --scale paper --out hardness",
		Args: cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error {
			return input.Errorf("say what to sweep, such as classify or reinforce: \"fpca sweep --help\" lists all")
		},
	}
	for _, sweep := range sweeps {
		cmd.AddCommand(sweep(opts))
	}
	cmd.AddCommand(showSweepCommand(opts), taskCommand())
	return cmd
}

// sweepOf returns "fpca sweep NAME" for a call.
func sweepOf[S any](opts *options, spec call[S]) *cobra.Command {
	var where sweepFlags
	c := newCommand(opts, spec, true, func(c *command, s S) error {
		_, absent := os.Stat(filepath.Join(where.out, "sweep.json"))
		sweep, err := fpca.NewSweep(where.out, c.rules, s)
		if err != nil {
			return err
		}
		if finished, err := where.run(c.cmd, sweep); !finished {
			if absent != nil && !where.slurm.use && errors.Is(err, fpca.ErrInput) {
				// It was refused before any work. Left behind, it would refuse the mended command.
				_, _ = os.Remove(filepath.Join(where.out, "sweep.json")), os.Remove(where.out)
			}
			return err
		}
		table, err := sweep.Table()
		if err != nil {
			return err
		}
		return errors.Join(c.save(sweep), c.print(table))
	})
	c.cmd.Short = spec.short + "; a unit is " + spec.unit
	where.register(c.cmd)
	return c.cmd
}

// sweepFlags says where a sweep is kept and where it runs.
type sweepFlags struct {
	out   string
	slurm slurmFlags
}

func (f *sweepFlags) register(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.out, "out", "", "the `folder` that keeps the finished units")
	cobra.CheckErr(cmd.MarkFlagRequired("out"))
	f.slurm.register(cmd)
}

// run does what is missing, and reports whether there is a whole result to print.
func (f *sweepFlags) run(cmd *cobra.Command, s *fpca.Sweep) (finished bool, err error) {
	if done, total := s.Finished(); done == total {
		return true, nil
	} else if done > 0 {
		cmd.PrintErrf("Found %d of %d units finished.\n", done, total)
	}
	if err := s.Check(); err != nil {
		return false, err
	}
	if f.slurm.use {
		err = f.slurm.run(cmd, f.out)
	} else {
		err = s.Run(cmd.Context())
	}
	return err == nil && !f.slurm.detach, err
}

func showSweepCommand(opts *options) *cobra.Command {
	return &cobra.Command{
		Use:   "show FOLDER",
		Short: "Print the finished rows of any sweep, and compute nothing",
		Args:  cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			sweep, err := fpca.OpenSweep(args[0])
			if err != nil {
				return err
			}
			table, err := sweep.Table()
			if err != nil {
				return err
			}
			return opts.print(cmd, table)
		},
	}
}
