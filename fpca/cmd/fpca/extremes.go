package main

import "github.com/fixedpoints/fixedpoints/fpca"

func init() {
	addCall(call[fpca.ExtremesSettings]{
		name: "extremes", short: "Predict the largest and the smallest density of solutions on large random graphs",
		example: "  fpca extremes --rule +000\n  fpca extremes --problem dominating-set --degree 10 --format json",
		unit:    "one goal of one rule",
		flags: func(c *command, s *fpca.ExtremesSettings) {
			c.common(&s.Scale, new(uint64), &s.NoCache) // Nothing is random.
			c.degree(&s.Degree)
			c.Float64Var(&s.Tolerance, "tolerance", 0, "stop adding messages when the density moves by less than this `amount` (default 1e-8)")
			c.positiveInt(&s.MaxTable, "max-table", "or when the update would list more than this `number` of entries (default by --scale)")
		},
		run: printing(fpca.Extremes),
	})
}
