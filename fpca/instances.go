package fpca

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"

	"github.com/fixedpoints/fixedpoints/fpca/bp"
	"github.com/fixedpoints/fixedpoints/fpca/graph"
	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
	"github.com/fixedpoints/fixedpoints/fpca/internal/job"
	"github.com/fixedpoints/fixedpoints/fpca/internal/model"
	"github.com/fixedpoints/fixedpoints/fpca/internal/seed"
	"github.com/fixedpoints/fixedpoints/fpca/internal/store"
	"github.com/fixedpoints/fixedpoints/fpca/rule"
)

// maxGraphs bounds the graphs of one call.
const maxGraphs = 100_000

// regularRule returns the two-state rule that r stands for on regular graphs: r
// itself, or a named problem at the degree, which is 3 if it is zero.
func regularRule(r Rule, degree int) (Rule, error) {
	r, err := anyRegularRule(r, degree)
	if err != nil {
		return "", err
	}
	return rule.Parse(string(r))
}

// anyRegularRule is regularRule for any number of states.
func anyRegularRule(r Rule, degree int) (Rule, error) {
	p, err := rule.ParseProblem(string(r))
	if err != nil {
		return "", err
	}
	if degree, err = regularDegree(p, degree); err != nil {
		return "", err
	}
	r, _ = p.ForDegree(degree)
	return rule.ParseAny(string(r))
}

// regularDegree returns a rule's own degree, or for a named problem the one asked for, or 3.
func regularDegree(p rule.Problem, asked int) (int, error) {
	plain, ok := p.Plain()
	if !ok {
		degree := cmp.Or(asked, 3)
		return degree, input.Count("the degree", degree, 1, rule.MaxDegree)
	}
	if asked != 0 && asked != plain.Degree() {
		return 0, input.Errorf("the rule %q is for degree %d, not %d: leave the degree out", plain.Short(), plain.Degree(), asked)
	}
	return plain.Degree(), nil
}

// instances says on which graphs a call poses its problem: the user's own, or
// random regular ones. Graph k depends only on the seed, its size and k, so all
// calls and all rules of one degree see the same graphs.
type instances struct {
	given         *graph.Graph
	nodes, degree int // of a given graph, degree is 0 unless it is regular
	first, count  int
	seed          uint64
	problem       rule.Problem // set by resolve
}

// resolve parses the problem, fills in what is zero and checks the rest. It may
// be called again on its own result.
func (in instances) resolve(r Rule, defaultNodes, defaultCount int) (_ instances, err error) {
	if in.problem, err = rule.ParseProblem(string(r)); err != nil {
		return in, err
	}
	if in.given != nil {
		return in.resolveGiven()
	}
	if in.degree, err = regularDegree(in.problem, in.degree); err != nil {
		return in, err
	}
	in.nodes, in.count = cmp.Or(in.nodes, defaultNodes), cmp.Or(in.count, defaultCount)
	return in, cmp.Or(
		graph.CheckRegular(in.nodes, in.degree),
		input.Count("the number of graphs", in.count, 1, maxGraphs),
		input.Count("the first graph's number", in.first, 0, 1_000_000_000),
	)
}

func (in instances) resolveGiven() (instances, error) {
	degree, regular := in.given.Regular()
	if !regular {
		degree = 0
	}
	switch {
	case in.nodes != 0 && in.nodes != in.given.Nodes():
		return in, input.Errorf("the graph has %d nodes, not %d: leave the number of nodes out", in.given.Nodes(), in.nodes)
	case in.degree != 0 && in.degree != degree:
		return in, input.Errorf("the graph is not regular of degree %d: leave the degree out", in.degree)
	case in.count != 0 && in.count != 1 || in.first != 0:
		return in, input.Errorf("a given graph is one graph, not %d from number %d: leave these out", in.count, in.first)
	}
	in.nodes, in.degree, in.count = in.given.Nodes(), degree, 1
	return in, in.problem.Fits(in.given)
}

// rule returns the problem as results spell it.
func (in instances) rule() Rule { return Rule(in.problem.String()) }

// edges returns the number of edges of each graph.
func (in instances) edges() float64 {
	if in.given != nil {
		return float64(in.given.Edges())
	}
	return float64(in.nodes) * float64(in.degree) / 2
}

// graph returns graph k.
func (in instances) graph(ctx context.Context, k int) (*graph.Graph, error) {
	if in.given != nil {
		return in.given, nil
	}
	return graph.RandomRegular(ctx, in.nodes, in.degree, seed.Derive(in.seed, "graph", k))
}

// key names the problem on graph k, for the result store.
func (in instances) key(k int) string {
	if in.given != nil {
		return fmt.Sprintf("%v on %s", in.problem, in.given.Fingerprint())
	}
	return fmt.Sprintf("%v on graph %d of seed %d, N = %d, d = %d", in.problem, k, in.seed, in.nodes, in.degree)
}

// graphUnits returns a unit for each graph, which draws graph k and computes its
// row. inputs gives all that the row depends on beside the problem and the graph.
func graphUnits[Row any](in instances, bytes float64, inputs func(k int) any, compute func(ctx context.Context, t *job.Task, k int, g *graph.Graph) (Row, error)) []job.Unit[Row] {
	units := make([]job.Unit[Row], in.count)
	for i := range units {
		k := in.first + i
		units[i] = job.Unit[Row]{Inputs: []any{in.key(k), inputs(k)}, Bytes: bytes, Compute: func(ctx context.Context, t *job.Task) (row Row, _ error) {
			g, err := in.graph(ctx, k)
			if err != nil {
				return row, err
			}
			return compute(ctx, t, k, g)
		}}
	}
	return units
}

// describe names the graphs in a title.
func (in instances) describe() string {
	switch {
	case in.given != nil:
		return fmt.Sprintf("a graph of %d nodes", in.nodes)
	case in.count == 1:
		return fmt.Sprintf("a random %d-regular graph of %d nodes", in.degree, in.nodes)
	}
	return fmt.Sprintf("%d random %d-regular graphs of %d nodes", in.count, in.degree, in.nodes)
}

// solution returns the states on graph k, checked against the problem.
func (in instances) solution(ctx context.Context, k int, states Configuration) (*Solution, error) {
	g, err := in.graph(ctx, k)
	if err != nil {
		return nil, err
	}
	sol := &Solution{Rule: in.rule(), Graph: g, States: states}
	if err := sol.Check(); err != nil {
		return nil, err
	}
	return sol, nil
}

// save writes graph-K.edges into dir, and solution-K.txt unless states is nil.
// An earlier solution-K.txt goes first, since it belongs to the graph that is
// replaced.
func (in instances) save(ctx context.Context, dir string, k int, states Configuration) error {
	g, err := in.graph(ctx, k)
	if err != nil {
		return err
	}
	var edges bytes.Buffer
	if err := errors.Join(g.WriteEdgeList(&edges), os.MkdirAll(dir, 0o777)); err != nil {
		return err
	}
	solutionPath := filepath.Join(dir, fmt.Sprintf("solution-%d.txt", k))
	if err := os.Remove(solutionPath); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	if err := in.saveNames(filepath.Join(dir, fmt.Sprintf("nodes-%d.csv", k)), states); err != nil {
		return err
	}
	if err := store.WriteFile(filepath.Join(dir, fmt.Sprintf("graph-%d.edges", k)), edges.Bytes()); err != nil || states == nil {
		return err
	}
	lines := make([]byte, 0, 2*len(states))
	for _, s := range states {
		lines = append(strconv.AppendUint(lines, uint64(s), 10), '\n')
	}
	return store.WriteFile(solutionPath, lines)
}

// messageBytes returns the memory that passing messages on one graph needs.
func (in instances) messageBytes() float64 {
	bytes := bp.Bytes(float64(in.nodes), in.edges())
	if q, err := model.Definition(in.problem); err == nil && in.problem.Multistate() {
		bytes += (16*in.edges() + 8*float64(in.nodes)) * float64(q.MessageSize())
	}
	return bytes
}

// saveNames writes a solution on the user's own graph as a table by node name.
// Otherwise it removes the table that an earlier run may have left.
func (in instances) saveNames(path string, states Configuration) error {
	if in.given != nil && states != nil {
		return (&Solution{Rule: in.rule(), Graph: in.given, States: states}).Table().Save(path)
	}
	if err := os.Remove(path); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return nil
}
