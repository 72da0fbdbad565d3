package main

import (
	"github.com/fixedpoints/fixedpoints/fpca"
	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
)

// localEntropySettings says how to come by a solution, and how to measure around it.
type localEntropySettings struct {
	fpca.LocalEntropySettings
	find         fpca.ReinforceSettings
	solutionFile string
}

func init() {
	addCall(call[localEntropySettings]{
		name: "local-entropy", short: "Find a solution, and count the solutions at each distance from it",
		example: "  fpca local-entropy --rule 1+-00 --nodes 10000",
		flags: func(c *command, s *localEntropySettings) {
			c.common(&s.Scale, &s.Seed, &s.NoCache)
			c.common(&s.find.Scale, &s.find.Seed, &s.find.NoCache)
			c.nodes(&s.find.Nodes)
			c.degree(&s.find.Degree)
			c.graphFile(&s.find.Graph)
			c.StringVar(&s.solutionFile, "solution", "", "with --graph: take the solution from this `file`: one state a line, or the nodes-K.csv of --save")
			c.Float64SliceVar(&s.Distances, "distance", nil, "the `shares` of nodes that differ (default a grid, finer near 0)")
			c.Float64Var(&s.Gamma, "gamma", 0, "steer κ by the paper's rule, with this `gain` γ")
			c.positiveInt(&s.MaxIterations, "max-iterations", "the `number` T of iterations for each distance (default 10000)")
			c.damping(&s.Damping)
		},
		run: runLocalEntropy,
	})
}

func runLocalEntropy(c *command, s localEntropySettings) (err error) {
	if err := s.Check(); err != nil {
		return err
	}
	sol := &fpca.Solution{Rule: c.rules[0], Graph: s.find.Graph}
	if s.solutionFile != "" {
		err = readStates(s.solutionFile, sol)
	} else {
		var search *fpca.Search
		s.find.Graphs = 1
		if search, err = fpca.Reinforce(c.cmd.Context(), sol.Rule, s.find); err != nil {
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
