package main

import (
	"bytes"
	"errors"
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"github.com/fixedpoints/fixedpoints/fpca"
	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
	"github.com/fixedpoints/fixedpoints/fpca/internal/store"
	"github.com/fixedpoints/fixedpoints/fpca/solve"
)

func solveCommand(opts *options) *cobra.Command {
	var (
		r                 fpca.Rule
		s                 fpca.SolveSettings
		file              graphFile
		save, cnf, answer string
	)
	cmd := &cobra.Command{
		Use:   "solve",
		Short: "Search for solutions by the best method, or through a SAT solver",
		Example: `  fpca solve --rule 1+-0 --nodes 100000 --graphs 10 --save found
  fpca solve --problem perfect-code --graph mine.csv
  fpca solve --rule 1+-0 --nodes 200 --cnf formula.cnf
  cadical formula.cnf > answer.txt
  fpca solve --rule 1+-0 --nodes 200 --answer answer.txt`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) (err error) {
			s.Scale, s.Seed, s.NoCache = opts.scale, opts.seed, opts.noCache
			if s.Graph, err = file.read(cmd); err != nil {
				return err
			}
			var solving *fpca.Solving
			switch {
			case cmd.Flags().Changed("cnf"):
				return writeCNF(cmd, cnf, r, s)
			case cmd.Flags().Changed("answer"):
				solving, err = readAnswer(cmd, answer, r, s)
			default:
				solving, err = fpca.Solve(cmd.Context(), r, s)
			}
			if err != nil {
				return err
			}
			if save != "" {
				err = solving.SaveSolutions(cmd.Context(), save)
			}
			return errors.Join(err, opts.print(cmd, solving.Table()))
		},
	}
	problemFlag(cmd, &r)
	sizeFlags(cmd, &s.Nodes, &s.Degree)
	file.register(cmd)
	positiveInt(cmd, &s.Graphs, "graphs", "the `number` of random graphs (default 1, or 10 at --scale paper)")
	positiveInt(cmd, &s.Sweeps, "sweeps", "the budget, as a `number` of steps for each node (default 20000)")
	positiveInt(cmd, &s.Conflicts, "conflicts", "the budget of cadical, as a `number` of conflicts (default by --scale)")
	flags := cmd.Flags()
	flags.StringVar((*string)(&s.Method), "method", string(fpca.Auto), fmt.Sprint("one of ", solve.Methods()))
	flags.Float64Var(&s.Temperature, "temperature", 0, "hold metropolis or annealing at this temperature instead of cooling")
	flags.StringVar(&save, "save", "", "write graph-K.edges and solution-K.txt into this `folder`")
	flags.StringVar(&cnf, "cnf", "", "only write the problem as DIMACS CNF to this `file`, or - for standard output")
	flags.StringVar(&answer, "answer", "", "check a SAT solver's answer to that formula, from this `file` or - for standard input")
	cmd.MarkFlagsMutuallyExclusive("method", "cnf", "answer")
	cmd.MarkFlagsMutuallyExclusive("save", "cnf")
	return cmd
}

func writeCNF(cmd *cobra.Command, path string, r fpca.Rule, s fpca.SolveSettings) error {
	switch path {
	case "":
		return input.Errorf("--cnf is empty: give a file, or - for standard output")
	case "-":
		return fpca.WriteCNF(cmd.Context(), cmd.OutOrStdout(), r, s)
	}
	var formula bytes.Buffer
	if err := fpca.WriteCNF(cmd.Context(), &formula, r, s); err != nil {
		return err
	}
	return store.WriteFile(path, formula.Bytes())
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
