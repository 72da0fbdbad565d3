package main

import "github.com/fixedpoints/fixedpoints/fpca"

func init() {
	addCall(call[fpca.ClassifySettings]{
		name: "classify", short: "Count the solutions of rules and find their phases",
		example: "  fpca classify --degree 3\n  fpca classify --rule -0+0 --rule 1+-00 --mu 0.5 --format csv\n  fpca classify --problem perfect-code --degree 4",
		unit:    "one rule", manyRules: true,
		flags: func(c *command, s *fpca.ClassifySettings) {
			c.common(&s.Scale, &s.Seed, &s.NoCache)
			c.degreeOrAll(&s.Degree)
			c.cmd.MarkFlagsMutuallyExclusive("degree", "rule")
			c.mu(&s.Mu)
			c.BoolVar(&s.RSOnly, "rs-only", false, "stop at the replica-symmetric solution")
			c.population(&s.Population, &s.Generations, &s.Precision, &s.Damping)
			c.optionalFloat(&s.Tolerance, "tolerance", "the `step` at which the replica-symmetric iteration stops (default 1e-12)")
			c.optionalFloat(&s.Noise, "noise", "the `probability` that the noise tests redraw a message (default: the limit of small noise)")
		},
		run: func(c *command, s fpca.ClassifySettings) error {
			return c.finish(fpca.Classify(c.cmd.Context(), c.rules, s))
		},
	})
}

// population registers what Classify and Complexity have in common.
func (c *command) population(population, generations *int, precision *float64, damping **float64) {
	c.positiveInt(population, "population", "the `number` M of messages (default by --scale)")
	c.positiveInt(generations, "generations", "the largest `number` of generations for one population")
	c.floatOrZero(precision, "precision", "the standard `error` to aim for; 0 uses all generations (default by --scale)")
	c.optionalFloat(damping, "damping", "the `share` ε that a step keeps (default 0.8, or 1 − 1/d above degree 5)")
}
