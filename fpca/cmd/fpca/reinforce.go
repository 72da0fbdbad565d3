package main

import (
	"errors"

	"github.com/spf13/cobra"

	"github.com/fixedpoints/fixedpoints/fpca"
)

func reinforceCommand(opts *options) *cobra.Command {
	var (
		r    fpca.Rule
		s    fpca.ReinforceSettings
		save string
		file graphFile
	)
	cmd := &cobra.Command{
		Use:     "reinforce",
		Short:   "Search for solutions by belief-propagation reinforcement",
		Example: "  fpca reinforce --rule 1+-00 --nodes 10000 --graphs 3 --save found",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) (err error) {
			s.Scale, s.Seed, s.NoCache = opts.scale, opts.seed, opts.noCache
			if s.Graph, err = file.read(cmd); err != nil {
				return err
			}
			search, err := fpca.Reinforce(cmd.Context(), r, s)
			if err != nil {
				return err
			}
			if save != "" {
				err = search.SaveSolutions(cmd.Context(), save)
			}
			return errors.Join(err, opts.print(cmd, search.Table()))
		},
	}
	problemFlag(cmd, &r)
	reinforceFlags(cmd, &s)
	file.register(cmd)
	cmd.Flags().StringVar(&save, "save", "", "write graph-K.edges and solution-K.txt into this `folder`")
	return cmd
}

// reinforceFlags registers the settings of the graphs and of the search.
func reinforceFlags(cmd *cobra.Command, s *fpca.ReinforceSettings) {
	sizeFlags(cmd, &s.Nodes, &s.Degree)
	positiveInt(cmd, &s.Graphs, "graphs", "the `number` of random graphs (default 1, or 10 at --scale paper)")
	cmd.Flags().Float64SliceVar(&s.Pis, "pi", nil, "the `values` of π to try, in [0, 0.5] (default 25 from 0.5 down to 0)")
	positiveInt(cmd, &s.MaxIterations, "max-iterations", "the `number` T of iterations for each π (default 10000)")
	positiveInt(cmd, &s.Retries, "retries", "the `number` of fresh tries near the best π (default 16, or none with --pi or --exhaustive)")
	cmd.Flags().BoolVar(&s.Exhaustive, "exhaustive", false, "follow the paper's schedule: give up no π early")
	optionalFloat(cmd, &s.Damping, "damping", "the `share` ε of the old message that an update keeps (default 0.8)")
	optionalFloat(cmd, &s.Gamma, "gamma", "the `exponent` γ in the probability of updating a bias (default 0.1)")
}
