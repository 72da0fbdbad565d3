// Package solve finds fixed points by other means than message passing: by
// elimination where a rule is linear, by focused Metropolis search or simulated
// annealing, by repairing a configuration that nearly is one, or through a SAT
// solver.
//
// Every function takes irregular graphs too. Budgets count steps and never
// seconds, so one seed gives one result, and every solution is checked with
// [rule.Problem.Violated] before it is returned.
package solve

import (
	"fmt"

	"github.com/fixedpoints/fixedpoints/fpca/graph"
	"github.com/fixedpoints/fixedpoints/fpca/rule"
)

// Result is where a search ended.
type Result struct {
	// States is the best configuration found: a solution if Violated is 0.
	States   []uint8
	Violated int
	// Steps counts the flips that were considered, taken or not.
	Steps int64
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
