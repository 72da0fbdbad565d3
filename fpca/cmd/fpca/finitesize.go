package main

import "github.com/fixedpoints/fixedpoints/fpca"

func init() {
	addCall(call[fpca.FiniteSizeSettings]{
		name: "finite-size", short: "Set exact counts on small random graphs beside the cavity method",
		example: "  fpca finite-size --rule 1+-00 --nodes 8,12,16 --graphs 20",
		unit:    "one rule on one graph",
		flags: func(c *command, s *fpca.FiniteSizeSettings) {
			c.common(&s.Scale, &s.Seed, &s.NoCache)
			c.sizes(&s.Nodes)
			c.degree(&s.Degree)
			c.graphs(&s.Graphs)
		},
		run: printing(fpca.FiniteSize),
	})
}
