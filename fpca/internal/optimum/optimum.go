// Package optimum finds the largest or the smallest solution of a problem on a graph.
//
// The smallest solution is the largest of the mirrored rules, so all but
// [Find] speak of the largest. The graph is reduced and split into components.
// Each is solved exactly where that fits, and else searched with reinforced
// belief propagation and local search. Effort is counted in steps, so one seed
// gives one result.
package optimum

import (
	"context"
	"errors"
	"fmt"

	"github.com/fixedpoints/fixedpoints/fpca/graph"
	"github.com/fixedpoints/fixedpoints/fpca/rule"
)

// Method names what found a solution.
type Method string

// The methods.
const (
	Reductions    Method = "reductions"
	Greedy        Method = "greedy"
	Matching      Method = "matching"
	Elimination   Method = "elimination"
	Solve         Method = "solve"
	Reinforcement Method = "reinforcement"
	Steering      Method = "steering"
	Annealing     Method = "annealing"
	Weighting     Method = "weighting"
)

// Settings holds the parameters of Find.
type Settings struct {
	Smallest bool
	// Sweeps is the budget. A sweep visits each node and each end of an edge once.
	Sweeps int
	Seed   uint64
	// Progress, if not nil, is told of the sweeps made and of the history so far,
	// which it must not change.
	Progress func(sweeps int, history []Improvement)
}

// Improvement is a solution that is better than all before it.
type Improvement struct {
	Sweep  float64
	Size   int
	Method Method
}

// Result is the best solution found.
type Result struct {
	States []uint8 // Nil if none was found.
	Size   int
	// Bound is a size that no solution improves on. The solution is proved
	// optimal if it has that size.
	Bound      int
	Impossible bool // It is proved that there is no solution.
	Kernel     int  // The nodes that reductions left.
	History    []Improvement
	Sweeps     float64
}

// Bytes bounds the memory of Find, apart from the tables of elimination.
func Bytes(nodes, edges float64, states int) float64 {
	return 300*nodes + float64(80+16*states*states)*edges
}

// leastOperations, a tenth of a second, is granted to elimination whatever the sweeps.
const leastOperations = 1e8

// A piece is a component of the kernel, with what is known about it.
type piece struct {
	part
	states      []uint8
	size, bound int // The size is −1 without a solution, and the bound if there is none.
}

func (p *piece) proved() bool { return p.size >= p.bound }

// A run holds what the pieces of one call share.
type run struct {
	Settings
	problem rule.Problem
	worth   []int // by state
	order   int   // the nodes of the whole graph

	history       []Improvement
	size, missing int   // of all pieces together; how many have no solution yet
	spent, before int64 // steps in all, and before the piece that is being searched
	sweepSteps    int64 // of a sweep over all pieces that are searched
}

// Find returns the best solution that it finds, checked against the problem. If
// ctx ends it returns the best so far, together with the error of ctx.
func Find(ctx context.Context, g *graph.Graph, p rule.Problem, s Settings) (*Result, error) {
	whole, err := newInstance(g, p, s.Smallest)
	if err != nil {
		return nil, err
	}
	reduced, err := whole.reduce()
	if err != nil {
		return nil, err
	}
	var pieces []*piece
	if len(reduced.nodes) > 0 {
		parts, err := reduced.kernel.components()
		if err != nil {
			return nil, err
		}
		for _, part := range parts {
			pieces = append(pieces, &piece{part: part, size: -1, bound: part.countingBound()})
		}
	}
	r := &run{Settings: s, problem: p, worth: worthOf(p, s.Smallest), order: g.Nodes(), size: reduced.gained(), missing: len(pieces), sweepSteps: 1}
	r.note(Reductions)
	if err = r.solve(ctx, pieces, max(2*float64(s.Sweeps)*float64(ends(g)), leastOperations)); err != nil && !errors.Is(err, ctx.Err()) {
		return nil, err
	}
	result, wrong := r.result(g, reduced, pieces)
	if wrong != nil {
		return nil, wrong
	}
	return result, err
}

// worthOf returns what each state adds to the size that the search raises.
func worthOf(p rule.Problem, smallest bool) []int {
	if !p.Multistate() {
		return []int{0, 1}
	}
	worth := make([]int, p.States())
	for state, occupied := range p.Occupied() {
		if occupied != smallest {
			worth[state] = 1
		}
	}
	return worth
}

func (r *run) sizeOf(states []uint8) (size int) {
	for _, s := range states {
		size += r.worth[s]
	}
	return size
}

// result puts the pieces together, and checks the whole against the problem.
func (r *run) result(g *graph.Graph, reduced *reduction, pieces []*piece) (*Result, error) {
	result := &Result{Kernel: len(reduced.nodes), History: r.history, Sweeps: r.sweeps()}
	kernel, bound := make([]uint8, len(reduced.nodes)), reduced.gained()
	for _, p := range pieces {
		result.Impossible, bound = result.Impossible || p.bound < 0, bound+p.bound
		for k, state := range p.states {
			kernel[p.nodes[k]] = state
		}
	}
	if result.Bound = r.shown(bound); r.missing > 0 {
		return result, nil
	}
	result.States = r.mirror(reduced.lift(kernel))
	occupied := r.problem.Occupied()
	for _, state := range result.States {
		if occupied[state] {
			result.Size++
		}
	}
	violated, err := r.problem.Violated(g, result.States)
	if err == nil && (len(violated) > 0 || result.Size != r.shown(r.size) || r.size > bound) {
		err = fmt.Errorf("optimum: a solution of size %d within the bound %d has size %d and %d violated nodes", r.shown(r.size), result.Bound, result.Size, len(violated))
	}
	return result, err
}

// DefaultSweeps returns a budget of a few seconds, or more on the largest graphs.
func DefaultSweeps(nodes, edges float64) int {
	visits := 4e8
	if nodes <= 2000 { // Here the very optimum is within reach, if there are enough restarts.
		visits = 1e9
	}
	return max(300, min(int(visits/(nodes+2*edges)), 500_000))
}
