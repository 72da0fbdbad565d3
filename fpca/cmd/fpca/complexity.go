package main

import (
	"github.com/spf13/cobra"

	"github.com/fixedpoints/fixedpoints/fpca"
)

func complexityCommand(opts *options) *cobra.Command {
	var (
		r fpca.Rule
		s fpca.ComplexitySettings
	)
	cmd := &cobra.Command{
		Use:     "complexity",
		Short:   "Count a rule's clusters by their size, and find φ_s",
		Example: "  fpca complexity --rule +-00 --points 20",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			s.Scale, s.Seed, s.NoCache = opts.scale, opts.seed, opts.noCache
			curve, err := fpca.Complexity(cmd.Context(), r, s)
			if err != nil {
				return err
			}
			return opts.print(cmd, curve.Table())
		},
	}
	cmd.Flags().StringVar((*string)(&r), "rule", "", "the `rule`, such as +-00")
	cmd.MarkFlagsOneRequired("rule")
	muFlag(cmd, &s.Mu)
	cmd.Flags().Float64SliceVar(&s.Parisi, "m", nil, "the `values` of the Parisi parameter, in [0, 2]")
	positiveInt(cmd, &s.Points, "points", "the `number` of values of m from 1 down to 0 (default 11, or 30 at --scale paper)")
	cmd.MarkFlagsMutuallyExclusive("m", "points")
	populationFlags(cmd, &s.Population, &s.Generations, &s.Precision, &s.Damping)
	positiveInt(cmd, &s.Samples, "samples", "the `number` K of samples in each generation (default M/8)")
	cmd.Flags().Float64Var(&s.Noise, "noise", 0, "the `share` of the replica-symmetric message in the starting hard fields")
	return cmd
}
