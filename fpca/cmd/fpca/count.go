package main

import (
	"github.com/spf13/cobra"

	"github.com/fixedpoints/fixedpoints/fpca"
)

func countCommand(opts *options) *cobra.Command {
	var (
		r    fpca.Rule
		s    fpca.CountSettings
		file graphFile
	)
	cmd := &cobra.Command{
		Use:   "count",
		Short: "Count the solutions on one graph exactly, or sample them uniformly",
		Example: "  fpca count --problem independent-set --graph friends.csv\n" +
			"  fpca count --rule 1+-00 --nodes 20 --samples 3",
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) (err error) {
			s.Scale, s.Seed, s.NoCache = opts.scale, opts.seed, opts.noCache
			s.TotalOnly = s.TotalOnly || s.Samples > 0 // The samples take the place of the sizes.
			if s.Graph, err = file.read(cmd); err != nil {
				return err
			}
			counts, err := fpca.Count(cmd.Context(), r, s)
			if err != nil {
				return err
			}
			if s.Samples > 0 {
				return opts.print(cmd, counts.SampleTable())
			}
			return opts.print(cmd, counts.Table())
		},
	}
	problemFlag(cmd, &r)
	sizeFlags(cmd, &s.Nodes, &s.Degree)
	file.register(cmd)
	cmd.Flags().BoolVar(&s.TotalOnly, "total-only", false, "leave out the counts by size, which take N times as long")
	positiveInt(cmd, &s.Samples, "samples", "list this `number` of uniformly drawn solutions in place of the sizes")
	return cmd
}
