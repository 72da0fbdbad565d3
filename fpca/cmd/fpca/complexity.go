package main

import "github.com/fixedpoints/fixedpoints/fpca"

func init() {
	addCall(call[fpca.ComplexitySettings]{
		name: "complexity", short: "Count a rule's clusters by their size, and find φ_s",
		example: "  fpca complexity --rule +-00 --points 20",
		unit:    "one rule",
		flags: func(c *command, s *fpca.ComplexitySettings) {
			c.common(&s.Scale, &s.Seed, &s.NoCache)
			c.degree(&s.Degree)
			c.mu(&s.Mu)
			c.Float64SliceVar(&s.Parisi, "m", nil, "the `values` of the Parisi parameter, in [0, 2]")
			c.positiveInt(&s.Points, "points", "the `number` of values of m from 1 down to 0 (default 11, or 30 at --scale paper)")
			c.cmd.MarkFlagsMutuallyExclusive("m", "points")
			c.population(&s.Population, &s.Generations, &s.Precision, &s.Damping)
			c.positiveInt(&s.Samples, "samples", "the `number` K of samples in each generation (default M/8)")
			c.Float64Var(&s.Noise, "noise", 0, "the `share` of the replica-symmetric message in the starting hard fields")
		},
		run: printing(fpca.Complexity),
	})
}
