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

	"github.com/fixedpoints/fixedpoints/fpca/graph"
	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
	"github.com/fixedpoints/fixedpoints/fpca/internal/seed"
	"github.com/fixedpoints/fixedpoints/fpca/internal/store"
	"github.com/fixedpoints/fixedpoints/fpca/rule"
)

// maxGraphs bounds the graphs of one call.
const maxGraphs = 100_000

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
	if plain, ok := in.problem.Plain(); ok {
		if in.degree != 0 && in.degree != plain.Degree() {
			return in, input.Errorf("the rule %q is for degree %d, not %d: leave the degree out", plain, plain.Degree(), in.degree)
		}
		in.degree = plain.Degree()
	}
	in.nodes, in.degree, in.count = cmp.Or(in.nodes, defaultNodes), cmp.Or(in.degree, 3), cmp.Or(in.count, defaultCount)
	return in, cmp.Or(
		input.Count("the degree", in.degree, 1, rule.MaxDegree),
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
	_, err := in.problem.Rules(in.given)
	return in, err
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
		lines = append(lines, '0'+s, '\n')
	}
	return store.WriteFile(solutionPath, lines)
}
