package main

import (
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"

	"github.com/fixedpoints/fixedpoints/fpca"
	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
	"github.com/fixedpoints/fixedpoints/fpca/internal/store"
	"github.com/fixedpoints/fixedpoints/fpca/solve"
)

func init() {
	addCall(call[fpca.SolveSettings]{
		name: "solve", short: "Search for solutions by the best method, or through a SAT solver",
		example: `  fpca solve --rule 1+-0 --nodes 100000 --graphs 10 --save found
  fpca solve --problem perfect-code --graph mine.csv
  fpca solve --rule 1+-0 --nodes 200 --cnf formula.cnf
  cadical formula.cnf > answer.txt
  fpca solve --rule 1+-0 --nodes 200 --answer answer.txt`,
		unit: "one rule on one graph", flags: solveFlags, run: runSolve,
	})
}

func solveFlags(c *command, s *fpca.SolveSettings) {
	c.common(&s.Scale, &s.Seed, &s.NoCache)
	c.nodes(&s.Nodes)
	c.degree(&s.Degree)
	c.graphs(&s.Graphs)
	c.firstGraph(&s.FirstGraph)
	c.graphFile(&s.Graph)
	c.saveFlag()
	c.budgets(&s.Sweeps, &s.Conflicts)
	c.StringVar((*string)(&s.Method), "method", string(fpca.Auto), fmt.Sprint("one of ", solve.Methods()))
	c.floatOrZero(&s.Temperature, "temperature", "hold metropolis or annealing at this `temperature` instead of cooling")
	if c.sweep {
		return
	}
	c.String("cnf", "", "only write the problem as DIMACS CNF to this `file`, or - for standard output")
	c.String("answer", "", "check a SAT solver's answer to that formula, from this `file` or - for standard input")
	c.cmd.MarkFlagsMutuallyExclusive("method", "cnf", "answer")
	c.cmd.MarkFlagsMutuallyExclusive("save", "cnf")
}

// budgets registers what Solve and CompareSolvers have in common.
func (c *command) budgets(sweeps, conflicts *int) {
	c.positiveInt(sweeps, "sweeps", "the budget, as a `number` of steps for each node (default 20000)")
	c.positiveInt(conflicts, "conflicts", "the budget of cadical, as a `number` of conflicts (default by --scale)")
}

func runSolve(c *command, s fpca.SolveSettings) error {
	switch r := c.rules[0]; {
	case c.Changed("cnf"):
		return writeCNF(c.cmd, c.Lookup("cnf").Value.String(), r, s)
	case c.Changed("answer"):
		return c.finish(readAnswer(c.cmd, c.Lookup("answer").Value.String(), r, s))
	default:
		return c.finish(fpca.Solve(c.cmd.Context(), r, s))
	}
}

func writeCNF(cmd *cobra.Command, path string, r fpca.Rule, s fpca.SolveSettings) error {
	switch path {
	case "":
		return input.Errorf("--cnf is empty: give a file, or - for standard output")
	case "-":
		return fpca.WriteCNF(cmd.Context(), cmd.OutOrStdout(), r, s)
	}
	return store.Stream(path, func(w io.Writer) error { return fpca.WriteCNF(cmd.Context(), w, r, s) })
}

func readAnswer(cmd *cobra.Command, path string, r fpca.Rule, s fpca.SolveSettings) (*fpca.Solving, error) {
	if path == "-" {
		return fpca.ReadAnswer(cmd.Context(), cmd.InOrStdin(), r, s)
	}
	f, err := os.Open(path)
	if err != nil {
		return nil, input.Errorf("%w: give the file that holds the SAT solver's output", err)
	}
	defer func() { _ = f.Close() }() // It was only read.
	if info, err := f.Stat(); err == nil && info.IsDir() {
		return nil, input.Errorf("%s is a folder: give the file that holds the SAT solver's output", path)
	}
	return fpca.ReadAnswer(cmd.Context(), f, r, s)
}
