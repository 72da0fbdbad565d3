package fpca

import (
	"cmp"
	"context"
	"errors"
	"io"

	"github.com/fixedpoints/fixedpoints/fpca/graph"
	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
	"github.com/fixedpoints/fixedpoints/fpca/solve"
)

// answered stands in place of a method where a SAT solver's answer was read.
const answered Method = "answer"

// WriteCNF writes the problem that Solve would pose on one graph as a DIMACS CNF
// formula. Variable i+1 is true where node i is occupied, and the formula's models
// are one-to-one with the solutions.
func WriteCNF(ctx context.Context, w io.Writer, r Rule, s SolveSettings) error {
	_, in, g, err := s.oneGraph(ctx, r)
	if err != nil {
		return err
	}
	return solve.WriteCNF(w, g, in.problem)
}

// ReadAnswer reads what a SAT solver printed for the formula that WriteCNF wrote
// with the same rule and settings. A solution in it is checked against the rule.
func ReadAnswer(ctx context.Context, answer io.Reader, r Rule, s SolveSettings) (*Solving, error) {
	s, in, g, err := s.oneGraph(ctx, r)
	if err != nil {
		return nil, err
	}
	states, err := solve.ReadAnswer(answer, g, in.problem)
	impossible := errors.Is(err, solve.ErrUnsatisfiable)
	if err != nil && !impossible && !errors.Is(err, solve.ErrUnknown) {
		return nil, err
	}
	row, err := newSolveRow(in.first, g, in.problem, &solve.Result{States: states, Impossible: impossible, Method: answered})
	if err != nil {
		return nil, err
	}
	return &Solving{Rule: in.rule(), Settings: s, Rows: []SolveRow{row}}, nil
}

func (s SolveSettings) oneGraph(ctx context.Context, r Rule) (_ SolveSettings, in instances, g *graph.Graph, err error) {
	if s.Graphs = cmp.Or(s.Graphs, 1); s.Graphs != 1 {
		return s, in, nil, input.Errorf("a formula is for one graph, not %d: leave the number of graphs out, and change the seed for another", s.Graphs)
	}
	if s, in, err = s.resolve(r); err != nil {
		return s, in, nil, err
	}
	g, err = in.graph(ctx, in.first)
	return s, in, g, err
}
