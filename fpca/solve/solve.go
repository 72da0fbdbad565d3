// Package solve finds fixed points: by elimination where a rule is linear, by
// reinforcement and a repair of what it leaves, greedily, by focused Metropolis
// search or simulated annealing, or through a SAT solver.
//
//	result, err := solve.Auto.Run(ctx, g, problem, solve.DefaultSettings())
//
// Graphs may be irregular. Budgets count steps and never seconds, so one seed
// gives one result, and every solution is checked with [rule.Problem.Violated]
// before it is returned.
package solve

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"github.com/fixedpoints/fixedpoints/fpca/bp"
	"github.com/fixedpoints/fixedpoints/fpca/graph"
	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
	"github.com/fixedpoints/fixedpoints/fpca/rule"
)

const maxSweeps = 100_000_000

// Settings holds the parameters of a search. Start from DefaultSettings.
type Settings struct {
	// Sweeps is the budget, in steps for each node. A step considers one flip or
	// updates one node's messages. Reinforcement has half of it for each value
	// of π. Steering adds a sixteenth for repairs.
	Sweeps int
	// Conflicts is the budget of CaDiCaL.
	Conflicts int
	// Temperature is the T at which Metropolis and Annealing take a flip that
	// violates ΔE more nodes with probability e^(−ΔE/T). Zero means cooling, in
	// rounds that double in length so that an easy problem ends early.
	Temperature float64
	Seed        uint64
	Progress    func(done, total int) `json:"-"` // May be nil.
}

// DefaultSettings returns budgets that last seconds on 10,000 nodes.
func DefaultSettings() Settings { return Settings{Sweeps: 20_000, Conflicts: 100_000} }

// Check returns the error that a search would for these settings.
func (s Settings) Check() error {
	return errors.Join(
		input.Count("the number of sweeps", s.Sweeps, 1, maxSweeps),
		input.Count("the number of conflicts", s.Conflicts, 1, math.MaxInt32),
		input.Range("the temperature", s.Temperature, 0, math.Inf(1)),
	)
}

func (s Settings) report(sweeps int) {
	if s.Progress != nil {
		s.Progress(sweeps, s.Sweeps)
	}
}

// rounds splits a budget into rounds that double in length, from about the least.
func rounds(sweeps, least int) []int {
	if sweeps < 2*least {
		return []int{sweeps}
	}
	return append(rounds(sweeps/2, least), sweeps-sweeps/2)
}

// Result is where a search ended.
type Result struct {
	// States is the best configuration found, and Violated its number of violated
	// nodes. Elimination and CaDiCaL find a solution or leave States nil.
	States   []uint8
	Violated int
	// Method is the one that found States, or the proof below; never Auto.
	Method Method
	// Impossible is set if elimination or CaDiCaL proved that there is no solution.
	Impossible bool
	// Steps counts the steps of all stages. Elimination and CaDiCaL count none.
	Steps int64
	// Algebra is what elimination found, if it ran.
	Algebra *Algebra
	// Course is the released name of History.
	Course []bp.Checkpoint
}

// History returns the checkpoints of the round of Steering that led to States,
// if one did.
func (r *Result) History() []bp.Checkpoint { return r.Course }

// Solved reports whether States is a solution.
func (r *Result) Solved() bool { return r.States != nil && r.Violated == 0 }

// merge returns the better of r, which may be nil, and a later result, with the
// work and the findings of both.
func (r *Result) merge(later *Result) *Result {
	if r == nil {
		return later
	}
	merged := *r
	switch {
	case later.Impossible:
		merged.Impossible, merged.Method = true, later.Method
	case later.States != nil && later.Violated < r.Violated:
		merged = *later
	}
	merged.Steps, merged.Algebra = r.Steps+later.Steps, cmp.Or(later.Algebra, r.Algebra)
	return &merged
}

// verified returns the result for states, once the rule itself confirms the
// search's own count of violated nodes.
func verified(g *graph.Graph, p rule.Problem, states []uint8, violated int, steps int64) (*Result, error) {
	nodes, err := p.Violated(g, states)
	if err != nil {
		return nil, err
	}
	if len(nodes) != violated {
		return nil, fmt.Errorf("solve: a search counted %d violated nodes where there are %d", violated, len(nodes))
	}
	return &Result{States: states, Violated: violated, Steps: steps}, nil
}
