package main

import "github.com/fixedpoints/fixedpoints/fpca"

func init() {
	addCall(call[fpca.PropagateSettings]{
		name: "propagate", short: "Run belief propagation on graphs of growing size, or on your own",
		example: "  fpca propagate --rule 1+-00 --nodes 100,1000 --graphs 3\n  fpca propagate --problem independent-set --graph friends.csv --mu 0.5",
		unit:    "one rule on one graph",
		flags: func(c *command, s *fpca.PropagateSettings) {
			c.common(&s.Scale, &s.Seed, &s.NoCache)
			c.sizes(&s.Sizes)
			c.degree(&s.Degree)
			c.positiveInt(&s.Graphs, "graphs", "the `number` of random graphs of each size (default 1)")
			c.graphFile(&s.Graph)
			c.mu(&s.Mu)
			c.damping(&s.Damping)
			c.tolerance(&s.Tolerance)
			c.positiveInt(&s.MaxIterations, "max-iterations", "the largest `number` T of iterations (default 10000)")
		},
		run: printing(fpca.Propagate),
	})
}
