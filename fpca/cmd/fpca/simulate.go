package main

import (
	"github.com/fixedpoints/fixedpoints/fpca"
	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
)

func init() {
	addCall(call[fpca.SimulateSettings]{
		name: "simulate", short: "Run the automaton until it repeats itself",
		example: "  fpca simulate --rule 0011 --density 0.7 --starts 64\n  fpca simulate --rule 1+-0 --nodes 20 --trace\n" +
			"  fpca simulate --problem maximal-independent-set --graph found/graph-0.edges --start found/solution-0.txt",
		unit: "one rule on one graph", flags: simulateFlags, run: runSimulate,
	})
}

func simulateFlags(c *command, s *fpca.SimulateSettings) {
	c.common(&s.Scale, &s.Seed, &s.NoCache)
	c.nodes(&s.Nodes)
	c.degree(&s.Degree)
	c.positiveInt(&s.Graphs, "graphs", "the `number` of random graphs (default 1)")
	c.graphFile(&s.Graph)
	c.optionalFloat(&s.Density, "density", "the `share` of occupied nodes in a random start (default all states alike)")
	c.positiveInt(&s.Starts, "starts", "the `number` of random starts on each graph (default 1)")
	c.positiveInt(&s.MaxSteps, "max-steps", "the largest `number` of steps, transient plus period (default by the graph's size and --scale)")
	start := c.String("start", "", "start from the configuration in this `file`: one state a line, or the nodes-K.csv of --save")
	c.prepare = append(c.prepare, func() (err error) {
		if !c.Changed("start") {
			return nil
		}
		if s.Start, err = readConfiguration(*start, s.Graph); err == nil && len(s.Start) == 0 {
			return input.Errorf("the start %q is empty: give one state a line", *start)
		}
		return err
	})
	if !c.sweep {
		c.Bool("trace", false, "print the density over time, in place of one row for each run")
	}
}

func runSimulate(c *command, s fpca.SimulateSettings) error {
	runs, err := fpca.Simulate(c.cmd.Context(), c.rules[0], s)
	if trace, _ := c.GetBool("trace"); trace && err == nil {
		return c.print(runs.Trace())
	}
	return c.finish(runs, err)
}
