package main

import (
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"github.com/fixedpoints/fixedpoints/fpca"
	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
)

func localEntropyCommand(opts *options) *cobra.Command {
	var (
		r            fpca.Rule
		find         fpca.ReinforceSettings
		s            fpca.LocalEntropySettings
		solutionFile string
		file         graphFile
	)
	cmd := &cobra.Command{
		Use:     "local-entropy",
		Short:   "Find a solution, and count the solutions at each distance from it",
		Example: "  fpca local-entropy --rule 1+-00 --nodes 10000",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) (err error) {
			s.Scale, s.Seed, s.NoCache = opts.scale, opts.seed, opts.noCache
			find.Scale, find.Seed, find.NoCache, find.Graphs = opts.scale, opts.seed, opts.noCache, 1
			if err := s.Check(); err != nil {
				return err
			}
			if find.Graph, err = file.read(cmd); err != nil {
				return err
			}
			sol := &fpca.Solution{Rule: r, Graph: find.Graph}
			if solutionFile != "" {
				err = readStates(solutionFile, sol)
			} else {
				var search *fpca.Search
				if search, err = fpca.Reinforce(cmd.Context(), r, find); err != nil {
					return err
				}
				if search.Solved() == 0 {
					return printNoSolution(cmd, opts, search)
				}
				sol, err = search.Solution()
			}
			if err != nil {
				return err
			}
			profile, err := fpca.LocalEntropy(cmd.Context(), sol, s)
			if err != nil {
				return err
			}
			return opts.print(cmd, profile.Table())
		},
	}
	problemFlag(cmd, &r)
	sizeFlags(cmd, &find.Nodes, &find.Degree)
	file.register(cmd)
	flags := cmd.Flags()
	flags.StringVar(&solutionFile, "solution", "", "with --graph: take the solution from this `file`, one 0 or 1 a line")
	flags.Float64SliceVar(&s.Distances, "distance", nil, "the `shares` of nodes that differ (default a grid, finer near 0)")
	flags.Float64Var(&s.Gamma, "gamma", 0, "steer κ by the paper's rule, with this `gain` γ")
	positiveInt(cmd, &s.MaxIterations, "max-iterations", "the `number` T of iterations for each distance (default 10000)")
	optionalFloat(cmd, &s.Damping, "damping", "the `share` ε of the old message that an update keeps (default 0.8)")
	return cmd
}

func readStates(path string, sol *fpca.Solution) error {
	if sol.Graph == nil {
		return input.Errorf("the solution %q needs its graph: give --graph too", path)
	}
	text, err := os.ReadFile(path)
	if err == nil {
		err = sol.States.UnmarshalText(text)
	}
	if err != nil {
		return input.Errorf("cannot read the solution %q: %w", path, err)
	}
	return nil
}

// printNoSolution prints a profile without rows: finding no solution is a result.
func printNoSolution(cmd *cobra.Command, opts *options, search *fpca.Search) error {
	profile := fpca.EntropyProfile{Rule: search.Rule, Nodes: search.Settings.Nodes, Settings: fpca.LocalEntropySettings{Seed: opts.seed}}
	if _, err := fmt.Fprintf(cmd.ErrOrStderr(), "fpca: no solution to measure from: reinforcement left %d nodes violated; try another --seed or fewer --nodes\n",
		search.Rows[0].Violated); err != nil {
		return err
	}
	return opts.print(cmd, profile.Table())
}
