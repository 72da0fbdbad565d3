package exact

import (
	"context"
	"fmt"
	"math/big"
	"runtime"
	"slices"
	"sync"

	"github.com/fixedpoints/fixedpoints/fpca/graph"
	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
	"github.com/fixedpoints/fixedpoints/fpca/internal/parallel"
	"github.com/fixedpoints/fixedpoints/fpca/rule"
)

// Count refuses input beyond these limits.
const (
	MaxNodes      = 100_000
	MaxDegree     = 1024
	MaxSamples    = 1_000_000
	MaxOperations = 1e14 // Multiply-adds: about a day on one core.
)

// Settings says what Count is to find. The zero value counts by size.
type Settings struct {
	// TotalOnly leaves out the counts by size, which on N nodes take about
	// N times as long as the total.
	TotalOnly bool
	// Samples is the number of solutions to draw, uniformly and independently.
	Samples int
	// Seed decides the samples. The counts do not depend on it.
	Seed uint64
	// Progress, if not nil, is told of each pass. It is never called concurrently.
	Progress func(done, total int)
}

// Result holds the counts.
type Result struct {
	Total *big.Int
	// BySize[k] counts the solutions with k occupied nodes, for k from 0 to N.
	// It is nil with TotalOnly.
	BySize []*big.Int
	// Samples is empty if there is no solution.
	Samples [][]uint8
	// Width is the largest number of nodes that one table was indexed by.
	Width int
	// Memory is the estimate, in bytes, of what the count needs on one core.
	// Further cores are used as far as memory allows.
	Memory float64
}

// Count returns the exact number of solutions of the problem on g. Before it
// allocates a table it estimates memory and work, and refuses what will not fit.
func Count(ctx context.Context, g *graph.Graph, problem rule.Problem, s Settings) (*Result, error) {
	if err := input.Count("the number of samples", s.Samples, 0, MaxSamples); err != nil {
		return nil, err
	}
	constraints, err := constraintsOf(g, problem)
	if err != nil {
		return nil, err
	}
	n := g.Nodes()
	result := &Result{Total: new(big.Int)}
	points := 0
	if !s.TotalOnly {
		points = n + 1
		for range points {
			result.BySize = append(result.BySize, new(big.Int))
		}
	}
	if slices.ContainsFunc(constraints, (*constraint).allowsNothing) {
		return result, nil
	}

	t := newTree(g, constraints)
	if !t.eliminate() {
		return nil, input.Errorf("this graph of %d nodes is too densely connected to count on exactly, with tables over more than %d nodes at once: %s", n, maxBoundary, useSmallerGraph)
	}
	if err := t.improve(ctx, float64(primesFor(n)*(1+points))); err != nil {
		return nil, err
	}
	size := t.footprint()
	result.Width = t.width()
	if result.Memory, err = s.check(t, size); err != nil {
		return nil, err
	}

	run := runner{
		plan:     newPlan(t),
		workers:  int(min((input.MemoryLimit()-size.lists)/size.pass, float64(runtime.GOMAXPROCS(0)))),
		progress: s.Progress,
		total:    primesFor(n) * (1 + points),
	}
	if result.Total, err = run.countAll(ctx); err != nil {
		return nil, err
	}
	if result.Total.Sign() == 0 {
		return result, nil
	}
	if !s.TotalOnly {
		if result.BySize, err = run.countBySize(ctx, result.Total); err != nil {
			return nil, err
		}
	}
	if s.Samples > 0 {
		if result.Samples, err = run.plan.sample(ctx, result.Total, s.Samples, s.Seed); err != nil {
			return nil, err
		}
	}
	return result, nil
}

const useSmallerGraph = "use a smaller or sparser graph"

// constraintsOf returns the constraint of each node.
func constraintsOf(g *graph.Graph, problem rule.Problem) ([]*constraint, error) {
	if g == nil {
		return nil, input.Errorf("there is no graph to count on: give one")
	}
	if err := input.Count("the number of nodes", g.Nodes(), 1, MaxNodes); err != nil {
		return nil, err
	}
	rules, err := problem.Rules(g)
	if err != nil {
		return nil, err
	}
	byDegree := make([]*constraint, len(rules))
	constraints := make([]*constraint, g.Nodes())
	for i := range constraints {
		d := g.Degree(i)
		if d > MaxDegree {
			return nil, input.Errorf("node %q has %d neighbours, and exact counts allow %d: %s", g.Name(i), d, MaxDegree, useSmallerGraph)
		}
		if byDegree[d] == nil {
			byDegree[d] = newConstraint(rules[d])
		}
		constraints[i] = byDegree[d]
	}
	return constraints, nil
}

// check returns the bytes that the settings need on one core, or refuses them.
func (s Settings) check(t *tree, size footprint) (bytes float64, err error) {
	n, primes := float64(len(t.constraints)), float64(primesFor(len(t.constraints)))
	what := fmt.Sprintf("counting on this graph of %.0f nodes (tables over %d nodes at once)", n, t.width())
	bytes = size.lists + size.pass
	if err := input.Memory(bytes, what, useSmallerGraph); err != nil {
		return 0, err
	}
	work, cure := primes*t.cost(), useSmallerGraph
	if !s.TotalOnly {
		cure = "count only the total (TotalOnly, --total-only), or " + cure
		work += (n+1)*work + primes*n*n
		bytes += 16 * primes * n
		if err := input.Memory(bytes, what, cure); err != nil {
			return 0, err
		}
	}
	if work > MaxOperations {
		return 0, input.Errorf("%s takes about %.1e operations, and the limit is %.0e: %s", what, work, MaxOperations, cure)
	}
	if s.Samples > 0 {
		bytes += primes*size.allTables + float64(s.Samples)*(n+256)
		return bytes, input.Memory(bytes, "sampling while "+what, "draw fewer samples or none, or "+useSmallerGraph)
	}
	return bytes, nil
}

// A runner spreads the passes of a plan over the cores.
type runner struct {
	plan    *plan
	workers int

	mu          sync.Mutex
	spare       [][]uint64 // memory of finished passes
	progress    func(done, total int)
	done, total int
}

func (r *runner) countAll(ctx context.Context) (*big.Int, error) {
	fields := fieldsFor(r.plan.nodes)
	values, err := r.evaluate(ctx, fields, 1, 1)
	if err != nil {
		return nil, err
	}
	return newBasis(fields).integer(func(i int) uint64 { return values[i][0] }), nil
}

// countBySize returns the coefficients of Z(x) = Σ_k count_k xᵏ, found from its
// values at x = 0, …, N. None of them exceeds the total.
func (r *runner) countBySize(ctx context.Context, total *big.Int) ([]*big.Int, error) {
	fields := fieldsFor(total.BitLen())
	counts := make([]*big.Int, r.plan.nodes+1)
	r.total = r.done + len(fields)*len(counts)
	values, err := r.evaluate(ctx, fields, 0, len(counts))
	if err != nil {
		return nil, err
	}
	err = parallel.For(ctx, len(fields), func(_ context.Context, i int) error {
		fields[i].interpolate(values[i])
		return nil
	})
	if err != nil {
		return nil, err
	}
	basis := newBasis(fields)
	for k := range counts {
		counts[k] = basis.integer(func(i int) uint64 { return values[i][k] })
	}
	return counts, nil
}

// evaluate returns, for each field, Z(x) at the points x = first, first+1, ….
func (r *runner) evaluate(ctx context.Context, fields []field, first, points int) ([][]uint64, error) {
	values := make([][]uint64, len(fields))
	for i := range values {
		values[i] = make([]uint64, points)
	}
	return values, parallel.Limit(ctx, len(fields)*points, r.workers, func(ctx context.Context, job int) (err error) {
		i, k := job/points, job%points
		memory := r.begin()
		defer r.finish(memory)
		values[i][k], err = r.plan.pass(ctx, fields[i], uint64(first+k), memory)
		return err
	})
}

func (r *runner) begin() []uint64 {
	r.mu.Lock()
	defer r.mu.Unlock()
	if len(r.spare) == 0 {
		return make([]uint64, r.plan.words)
	}
	memory := r.spare[len(r.spare)-1]
	r.spare = r.spare[:len(r.spare)-1]
	return memory
}

func (r *runner) finish(memory []uint64) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.spare = append(r.spare, memory)
	if r.done++; r.progress != nil {
		r.progress(r.done, r.total)
	}
}
