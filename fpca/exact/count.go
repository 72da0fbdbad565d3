package exact

import (
	"context"
	"math/big"
	"runtime"
	"slices"

	"golang.org/x/sync/semaphore"

	"github.com/fixedpoints/fixedpoints/fpca/graph"
	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
	"github.com/fixedpoints/fixedpoints/fpca/internal/model"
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
	// Announce, if not nil, is told what the count will take before it starts.
	Announce func(Estimate)

	alwaysEliminate, alwaysIntegers bool // Tests compare the methods.
}

// Result holds the counts.
type Result struct {
	Total *big.Int
	// BySize[k] counts the solutions with k occupied nodes, for k from 0 to N.
	// It is nil with TotalOnly.
	BySize []*big.Int
	// Samples is empty if there is no solution.
	Samples [][]uint8
	// Width is the largest number of nodes that one table was indexed by,
	// or N if the graph was so small and dense that all configurations were tried.
	Width int
	// Memory is the estimate, in bytes, of what the count needs on one core.
	// Further cores are used as far as memory allows.
	Memory float64
}

// Count returns the exact number of solutions of the problem on g. Before it
// allocates a table it estimates memory and time, and refuses what will not fit.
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
		return nil, tooLarge{input.Errorf("this graph of %d nodes is too densely connected to count on exactly, with tables over more than %d nodes at once: %s", n, maxBoundary, useSmallerGraph)}
	}
	passes := primesFor(t.bits())
	if s.mayUseIntegers(t.bits()) {
		passes = min(passes, integerCost)
	}
	if err := t.improve(ctx, float64(passes*(1+points))); err != nil {
		return nil, err
	}
	if e := quickerEnumeration(g, problem, constraints, t.cost()*float64(1+points)); e != nil && !s.alwaysEliminate {
		if s.Announce != nil {
			time := duration(e.work(), runtime.GOMAXPROCS(0))
			s.Announce(Estimate{Time: time, TotalTime: time})
		}
		if err := enumerate(ctx, e, n, s, result); err != nil {
			return nil, err
		}
		return result, nil
	}
	needs := s.choose(t)
	result.Width = t.width()
	if result.Memory, err = s.check(t, needs); err != nil {
		return nil, err
	}

	limit := input.MemoryLimit()
	workers := 1
	if !needs.integers {
		workers += int(min((limit-result.Memory)/needs.pass, float64(runtime.GOMAXPROCS(0)-1)))
	}
	if s.Announce != nil {
		planning := planCost * float64(len(t.parts))
		s.Announce(Estimate{
			Time:      duration(needs.work+planning, min(workers, primesFor(t.bits())*(1+points))),
			TotalTime: duration(needs.total+planning, min(workers, primesFor(t.bits()))),
			Memory:    result.Memory,
		})
	}
	share := min(int64(memoryShares*(result.Memory+float64(workers-1)*needs.pass)/limit), memoryShares)
	if err := memoryInUse.Acquire(ctx, share); err != nil {
		return nil, err
	}
	defer memoryInUse.Release(share)

	run := runner{
		plan:     newPlan(t),
		workers:  workers,
		progress: s.Progress,
		total:    primesFor(t.bits()) * (1 + points),
	}
	if needs.integers {
		if err := run.countInIntegers(ctx, result); err != nil {
			return nil, err
		}
		return result, nil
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

// memoryInUse makes concurrent counts, each of which fits, wait for one another
// if together they would not.
var memoryInUse = semaphore.NewWeighted(memoryShares)

const memoryShares = 1 << 20

const useSmallerGraph = "use a smaller or sparser graph"

// constraintsOf returns the constraint of each node.
func constraintsOf(g *graph.Graph, problem rule.Problem) ([]*constraint, error) {
	if g == nil {
		return nil, input.Errorf("there is no graph to count on: give one")
	}
	if err := input.Count("the number of nodes", g.Nodes(), 1, MaxNodes); err != nil {
		return nil, tooLarge{err}
	}
	for i := range g.Nodes() {
		if d := g.Degree(i); d > MaxDegree {
			return nil, tooLarge{input.Errorf("node %q has %d neighbours, and exact counts allow %d: %s", g.Name(i), d, MaxDegree, useSmallerGraph)}
		}
	}
	models, err := model.OnGraph(g, problem)
	if err != nil {
		return nil, err
	}
	byDegree := make([]*constraint, len(models))
	constraints := make([]*constraint, g.Nodes())
	for i := range constraints {
		d := g.Degree(i)
		if byDegree[d] == nil {
			byDegree[d] = newConstraint(models[d])
		}
		constraints[i] = byDegree[d]
	}
	return constraints, nil
}
