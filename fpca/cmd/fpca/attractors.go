package main

import "github.com/fixedpoints/fixedpoints/fpca"

func init() {
	addCall(call[fpca.AttractorsSettings]{
		name: "attractors", short: "Count the starts that reach a short cycle within a few steps",
		example: "  fpca attractors --rule 0011 --transient 2 --end ones --density 0.7,0.8\n  fpca attractors --rule 000111 --transient 1 --period 2",
		unit:    "one rule",
		flags: func(c *command, s *fpca.AttractorsSettings) {
			c.common(&s.Scale, new(uint64), &s.NoCache)
			c.degree(&s.Degree)
			c.IntVar(&s.Transient, "transient", 0, "the `number` p of steps within which a start must be on its cycle (default 0)")
			c.positiveInt(&s.Period, "period", "the `length` c of the cycle, or a multiple of it (default 1; 2 for rattling)")
			c.StringVar((*string)(&s.End), "end", "", "the `kind` of attractor: any, ones, zeros, or rattling if every node changes within the cycle (default any)")
			c.Float64SliceVar(&s.Densities, "density", nil, "the `shares` of nodes that start occupied (default that of the largest entropy)")
			c.positiveInt(&s.Effort, "effort", "the `factor` on the number of random first messages (default 1; 4 at paper scale)")
			c.floatOrZero(&s.MaxCost, "max-cost", "refuse if an update takes more than this `number` of multiplications (default 1e7; 1e8 at paper scale)")
		},
		run: printing(fpca.Attractors),
	})
}
