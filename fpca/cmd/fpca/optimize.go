package main

import "github.com/fixedpoints/fixedpoints/fpca"

func init() {
	addCall(call[fpca.OptimizeSettings]{
		name: "optimize", short: "Search for the largest or the smallest solution; an interrupt prints the best so far",
		example: "  fpca optimize --rule +000 --nodes 10000\n  fpca optimize --problem dominating-set --goal smallest --graph friends.csv --save found",
		unit:    "one rule on one graph",
		flags: func(c *command, s *fpca.OptimizeSettings) {
			c.common(&s.Scale, &s.Seed, &s.NoCache)
			c.nodes(&s.Nodes)
			c.degree(&s.Degree)
			c.graphs(&s.Graphs)
			c.graphFile(&s.Graph)
			c.saveFlag()
			c.StringVar((*string)(&s.Goal), "goal", "", "largest or smallest (default largest, unless only all nodes occupied are a homogeneous solution)")
			c.positiveInt(&s.Sweeps, "sweeps", "the effort, as a `number` of visits to each node and edge (default by the graph's size and --scale)")
		},
		run: printing(fpca.Optimize),
	})
}
