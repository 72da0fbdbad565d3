package main

import (
	"errors"
	"fmt"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/fixedpoints/fixedpoints/fpca"
	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
	"github.com/fixedpoints/fixedpoints/widgets"
)

func sweepCommand(opts *options) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "sweep",
		Short: "Run a long job in units that survive, here or on a Slurm cluster",
		Long: "A sweep writes each finished unit into the folder --out, so that the same\n" +
			"command, repeated, does only what is missing.",
		Args: cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error {
			return input.Errorf("say what to sweep: classify or reinforce")
		},
	}
	cmd.AddCommand(sweepClassifyCommand(opts), sweepReinforceCommand(opts), taskCommand())
	return cmd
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
	if f.slurm.use {
		err = f.slurm.run(cmd, f.out)
	} else {
		err = s.Run(cmd.Context())
	}
	return err == nil && !f.slurm.detach, err
}

func sweepClassifyCommand(opts *options) *cobra.Command {
	cmd := &cobra.Command{
		Use:     "classify",
		Short:   "Classify rules; a unit is one rule",
		Example: "  fpca sweep classify --degree 5 --out atlas-5 --slurm --partition short --time 30",
		Args:    cobra.NoArgs,
	}
	var where sweepFlags
	job := classifyFlags(cmd, opts)
	where.register(cmd)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		rules, s, err := job()
		if err != nil {
			return err
		}
		sweep, err := fpca.NewClassifySweep(where.out, rules, s)
		if err != nil {
			return err
		}
		if finished, err := where.run(cmd, sweep); !finished {
			return err
		}
		c, err := sweep.Classification()
		if err != nil {
			return err
		}
		return opts.print(cmd, c.Table())
	}
	return cmd
}

func sweepReinforceCommand(opts *options) *cobra.Command {
	var (
		rules []fpca.Rule
		s     fpca.ReinforceSettings
		file  graphFile
		save  string
		where sweepFlags
	)
	cmd := &cobra.Command{
		Use:     "reinforce",
		Short:   "Search for solutions; a unit is one rule on one graph",
		Example: "  fpca sweep reinforce --rule 1+-0 --rule -0+-0 --scale paper --out hardness",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) (err error) {
			s.Scale, s.Seed = opts.scale, opts.seed
			if s.Graph, err = file.read(cmd); err != nil {
				return err
			}
			sweep, err := fpca.NewReinforceSweep(where.out, rules, s)
			if err != nil {
				return err
			}
			if finished, err := where.run(cmd, sweep); !finished {
				return err
			}
			h, err := sweep.Hardness()
			if err != nil {
				return err
			}
			return errors.Join(saveSearches(cmd, h, save), opts.print(cmd, searchRows(h)))
		},
	}
	add := func(text string) error {
		rules = append(rules, fpca.Rule(text))
		return nil
	}
	cmd.Flags().Func("rule", "a `rule`, such as 1+-0; repeat it for more", add)
	cmd.Flags().Func("problem", "a problem's `name`, such as independent-set; repeat it for more", add)
	cmd.MarkFlagsOneRequired("rule", "problem")
	reinforceFlags(cmd, &s)
	file.register(cmd)
	cmd.Flags().StringVar(&save, "save", "", "write graph-K.edges and solution-K.txt into this `folder`, or for several rules into a folder each")
	where.register(cmd)
	return cmd
}

func saveSearches(cmd *cobra.Command, h *fpca.Hardness, dir string) (err error) {
	for i := 0; dir != "" && err == nil && i < len(h.Searches); i++ {
		target := dir
		if len(h.Searches) > 1 {
			target = filepath.Join(dir, "rule_"+string(h.Searches[i].Rule))
		}
		err = h.Searches[i].SaveSolutions(cmd.Context(), target)
	}
	return err
}

// searchRows returns the table of "fpca reinforce", or those of several rules as one.
func searchRows(h *fpca.Hardness) *widgets.Table {
	first := h.Searches[0].Table()
	if len(h.Searches) == 1 {
		return first
	}
	all := &widgets.Table{Title: fmt.Sprintf("Reinforcement on %d nodes", h.Searches[0].Settings.Nodes), Columns: first.Columns}
	all.Columns[0] = widgets.Column{Key: "rule", Title: "Rule"}
	for _, s := range h.Searches {
		all.Rows = append(all.Rows, s.Table().Rows...)
		all.Notes = append(all.Notes, fmt.Sprintf("%s: solved %d of %d", s.Rule, s.Solved(), len(s.Rows)))
	}
	return all
}
