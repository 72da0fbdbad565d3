package main

import "github.com/fixedpoints/fixedpoints/fpca"

func init() {
	addCall(call[fpca.OverlapSettings]{
		name: "overlap", short: "Count pairs of solutions by their distance, and find the overlap gap",
		example: "  fpca overlap --rule 10100\n  fpca overlap --rule 1010 --distance 0.05,0.1 --nodes 40\n  fpca overlap --problem independent-set --degree 8 --density 0.3",
		unit:    "one rule",
		flags: func(c *command, s *fpca.OverlapSettings) {
			c.common(&s.Scale, &s.Seed, &s.NoCache)
			c.degree(&s.Degree)
			c.Float64SliceVar(&s.Distances, "distance", nil, "the `shares` of nodes that differ (default a grid from 0 to 1)")
			c.optionalFloat(&s.Density, "density", "count only solutions with this `share` of occupied nodes")
			c.Float64Var(&s.Mu, "mu", 0, "unless 0, count only solutions of the density that is typical at this chemical `potential`")
			c.positiveInt(&s.Effort, "effort", "the `factor` on the number of starts of each route (default 1; 4 at paper scale)")
			c.positiveInt(&s.Nodes, "nodes", "also count the pairs exactly on random graphs with this `number` of nodes, at most 64")
			c.positiveInt(&s.Graphs, "graphs", "the `number` of those graphs (default 20; 200 at paper scale)")
		},
		run: printing(fpca.Overlap),
	})
}
