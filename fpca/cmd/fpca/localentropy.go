package main

import (
	"github.com/fixedpoints/fixedpoints/fpca"
	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
)

func init() {
	addCall(call[fpca.SurveySettings]{
		name: "local-entropy", short: "Find a solution, and count the solutions at each distance from it",
		example: "  fpca local-entropy --rule 1+-00 --nodes 10000",
		unit:    "one rule on one graph",
		flags: func(c *command, s *fpca.SurveySettings) {
			c.common(&s.Scale, &s.Seed, &s.NoCache)
			c.nodes(&s.Nodes)
			c.degree(&s.Degree)
			c.graphFile(&s.Graph)
			if c.sweep {
				c.positiveInt(&s.Graphs, "graphs", "the `number` of random graphs (default 1)")
			} else {
				c.String("solution", "", "with --graph: take the solution from this `file`: one state a line, or the nodes-K.csv of --save")
			}
			c.Float64SliceVar(&s.Distances, "distance", nil, "the `shares` of nodes that differ (default a grid, finer near 0)")
			c.Float64Var(&s.Gamma, "gamma", 0, "steer κ by the paper's rule, with this `gain` γ, not by the log-odds of the distance")
			c.Float64Var(&s.Kappa, "kappa", 0, "the `value` at which κ starts")
			c.positiveInt(&s.KappaEvery, "kappa-every", "the `number` of iterations between changes of κ (default 1)")
			c.positiveInt(&s.MaxIterations, "max-iterations", "the `number` T of iterations for each distance (default 10000)")
			c.damping(&s.Damping)
			c.tolerance(&s.Tolerance)
			c.floatOrZero(&s.DistanceTolerance, "distance-tolerance", "the relative `error` allowed in a distance (default 0.001)")
		},
		run: runLocalEntropy,
	})
}

func runLocalEntropy(c *command, s fpca.SurveySettings) (err error) {
	if err := s.Check(); err != nil {
		return err
	}
	sol := &fpca.Solution{Rule: c.rules[0], Graph: s.Graph}
	if path := c.Lookup("solution").Value.String(); path != "" {
		err = readStates(path, sol)
	} else {
		var search *fpca.Search
		find := fpca.ReinforceSettings{Scale: s.Scale, Nodes: s.Nodes, Degree: s.Degree, Graphs: 1, Graph: s.Graph, Seed: s.Seed, NoCache: s.NoCache}
		if search, err = fpca.Reinforce(c.cmd.Context(), sol.Rule, find); err != nil {
			return err
		}
		if search.Solved() == 0 {
			return printNoSolution(c, search)
		}
		sol, err = search.Solution()
	}
	if err != nil {
		return err
	}
	return c.finish(fpca.LocalEntropy(c.cmd.Context(), sol, s.LocalEntropySettings))
}

func readStates(path string, sol *fpca.Solution) (err error) {
	if sol.Graph == nil {
		return input.Errorf("the solution %q needs its graph: give --graph too", path)
	}
	sol.States, err = readConfiguration(path, sol.Graph)
	return err
}

// printNoSolution prints a profile without rows: finding no solution is a result.
func printNoSolution(c *command, search *fpca.Search) error {
	c.cmd.PrintErrf("fpca: no solution to measure from: reinforcement left %d nodes violated; try another --seed or fewer --nodes\n", search.Rows[0].Violated)
	profile := fpca.EntropyProfile{Rule: search.Rule, Nodes: search.Settings.Nodes, Settings: fpca.LocalEntropySettings{Seed: c.opts.seed}}
	return c.print(profile.Table())
}
