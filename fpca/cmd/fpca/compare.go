package main

import (
	"fmt"
	"strings"

	"github.com/fixedpoints/fixedpoints/fpca"
	"github.com/fixedpoints/fixedpoints/fpca/solve"
)

func init() {
	addCall(call[fpca.CompareSettings]{
		name: "compare", short: "Time the methods of search on graphs of growing size",
		example: "  fpca compare --rule 1+-00 --rule -0+0 --method steering,annealing --nodes 200,1000",
		unit:    "one rule with one method", manyRules: true,
		flags: func(c *command, s *fpca.CompareSettings) {
			c.common(&s.Scale, &s.Seed, &s.NoCache)
			c.sizes(&s.Nodes)
			c.degree(&s.Degree)
			c.graphs(&s.Graphs)
			c.budgets(&s.Sweeps, &s.Conflicts)
			c.Func("method", fmt.Sprint("`names` among ", solve.Methods(), " (default steering, reinforcement, metropolis, annealing and cadical)"), func(list string) error {
				for name := range strings.SplitSeq(list, ",") {
					s.Methods = append(s.Methods, fpca.Method(strings.TrimSpace(name)))
				}
				return nil
			})
			c.alias("methods", "method")
		},
		run: func(c *command, s fpca.CompareSettings) error {
			return c.finish(fpca.CompareSolvers(c.cmd.Context(), c.rules, s))
		},
	})
}
