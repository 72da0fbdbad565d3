package main

import "github.com/fixedpoints/fixedpoints/fpca"

func init() {
	addCall(call[fpca.CountSettings]{
		name: "count", short: "Count the solutions on one graph exactly, or sample them uniformly",
		example: "  fpca count --problem independent-set --graph friends.csv\n  fpca count --rule 1+-00 --nodes 20 --samples 3",
		unit:    "one rule",
		flags: func(c *command, s *fpca.CountSettings) {
			c.common(&s.Scale, &s.Seed, &s.NoCache)
			c.nodes(&s.Nodes)
			c.degree(&s.Degree)
			c.graphFile(&s.Graph)
			c.BoolVar(&s.TotalOnly, "total-only", false, "leave out the counts by size, which take N times as long")
			if !c.sweep {
				c.IntVar(&s.Samples, "samples", 0, "list this `number` of uniformly drawn solutions in place of the sizes")
			}
		},
		run: func(c *command, s fpca.CountSettings) error {
			s.TotalOnly = s.TotalOnly || s.Samples > 0 // The samples take the place of the sizes.
			counts, err := fpca.Count(c.cmd.Context(), c.rules[0], s)
			if err == nil && s.Samples > 0 {
				return c.print(counts.SampleTable())
			}
			return c.finish(counts, err)
		},
	})
}
