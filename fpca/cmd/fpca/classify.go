package main

import (
	"github.com/spf13/cobra"

	"github.com/fixedpoints/fixedpoints/fpca"
)

func classifyCommand(opts *options) *cobra.Command {
	cmd := &cobra.Command{
		Use:     "classify",
		Short:   "Count the solutions of rules and find their phases",
		Example: "  fpca classify --degree 3\n  fpca classify --rule -0+0 --rule 1+-00 --mu 0.5 --format csv",
		Args:    cobra.NoArgs,
	}
	job := classifyFlags(cmd, opts)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		rules, s, err := job()
		if err != nil {
			return err
		}
		c, err := fpca.Classify(cmd.Context(), rules, s)
		if err != nil {
			return err
		}
		return opts.print(cmd, c.Table())
	}
	return cmd
}

// classifyFlags registers the choice of rules and the settings, and returns a
// function that reads them once the command line is parsed.
func classifyFlags(cmd *cobra.Command, opts *options) func() ([]fpca.Rule, fpca.ClassifySettings, error) {
	var (
		degree int
		texts  []string
		s      fpca.ClassifySettings
	)
	cmd.Flags().IntVar(&degree, "degree", 0, "take all non-equivalent rules of this `degree`")
	cmd.Flags().StringArrayVar(&texts, "rule", nil, "a `rule`, such as 1+-0; repeat the flag for more")
	cmd.MarkFlagsOneRequired("degree", "rule")
	cmd.MarkFlagsMutuallyExclusive("degree", "rule")
	muFlag(cmd, &s.Mu)
	cmd.Flags().BoolVar(&s.RSOnly, "rs-only", false, "stop at the replica-symmetric solution")
	populationFlags(cmd, &s.Population, &s.Generations, &s.Precision, &s.Damping)
	optionalFloat(cmd, &s.Tolerance, "tolerance", "the `step` at which the replica-symmetric iteration stops (default 1e-12)")
	optionalFloat(cmd, &s.Noise, "noise", "the `probability` that the noise tests redraw a message (default: the limit of small noise)")
	return func() (rules []fpca.Rule, _ fpca.ClassifySettings, err error) {
		s.Scale, s.Seed, s.NoCache = opts.scale, opts.seed, opts.noCache
		for _, text := range texts {
			rules = append(rules, fpca.Rule(text))
		}
		if len(texts) == 0 {
			rules, err = fpca.Rules(degree)
		}
		return rules, s, err
	}
}

func muFlag(cmd *cobra.Command, mu *float64) {
	cmd.Flags().Float64Var(mu, "mu", 0, "the chemical potential `μ`: an occupied node weighs e^μ")
}

// populationFlags registers what Classify and Complexity have in common.
func populationFlags(cmd *cobra.Command, population, generations *int, precision *float64, damping **float64) {
	positiveInt(cmd, population, "population", "the `number` M of messages (default by --scale)")
	positiveInt(cmd, generations, "generations", "the largest `number` of generations for one population")
	cmd.Flags().Float64Var(precision, "precision", 0, "the standard `error` to aim for (default by --scale)")
	optionalFloat(cmd, damping, "damping", "the `share` ε that a step keeps (default 0.8, or 1 − 1/d above degree 5)")
}
