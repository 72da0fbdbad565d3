package main

import "github.com/fixedpoints/fixedpoints/fpca"

func init() {
	addCall(call[fpca.ReinforceSettings]{
		name: "reinforce", short: "Search for solutions by belief-propagation reinforcement",
		example: "  fpca reinforce --rule 1+-00 --nodes 10000 --graphs 3 --save found",
		unit:    "one rule on one graph",
		flags: func(c *command, s *fpca.ReinforceSettings) {
			c.common(&s.Scale, &s.Seed, &s.NoCache)
			c.nodes(&s.Nodes)
			c.degree(&s.Degree)
			c.graphs(&s.Graphs)
			c.firstGraph(&s.FirstGraph)
			c.graphFile(&s.Graph)
			c.saveFlag()
			c.Float64SliceVar(&s.Pis, "pi", nil, "the `values` of π to try, in [0, 0.5] (default 25 from 0.5 down to 0)")
			c.positiveInt(&s.MaxIterations, "max-iterations", "the `number` T of iterations for each π (default 10000)")
			c.IntVar(&s.Retries, "retries", 0, "the `number` of fresh tries near the best π (default 16, or none with --pi or --exhaustive)")
			c.prepare = append(c.prepare, func() error {
				s.NoRetries = c.Changed("retries") && s.Retries == 0
				return nil
			})
			c.BoolVar(&s.Exhaustive, "exhaustive", false, "follow the paper's schedule: give up no π early")
			c.damping(&s.Damping)
			c.optionalFloat(&s.Gamma, "gamma", "the `exponent` γ in the probability of updating a bias (default 0.1)")
		},
		run: printing(fpca.Reinforce),
	})
}
