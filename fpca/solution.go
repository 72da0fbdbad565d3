package fpca

import (
	"fmt"
	"unicode"

	"github.com/fixedpoints/fixedpoints/fpca/bp"
	"github.com/fixedpoints/fixedpoints/fpca/graph"
	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
	"github.com/fixedpoints/fixedpoints/fpca/rule"
)

// Configuration holds the state of each node: 0 for empty, 1 for occupied. As
// text and in JSON it is a string of these digits.
type Configuration []uint8

// MarshalText implements encoding.TextMarshaler.
func (c Configuration) MarshalText() ([]byte, error) {
	text := make([]byte, len(c))
	for i, state := range c {
		if state > 1 {
			return nil, input.Errorf("node %d is in state %d: a state is 0 or 1", i, state)
		}
		text[i] = '0' + state
	}
	return text, nil
}

// UnmarshalText implements encoding.TextUnmarshaler. It skips white space and
// follows a byte-order mark, so it also reads a file with one state a line.
func (c *Configuration) UnmarshalText(text []byte) error {
	var states Configuration
	for _, r := range string(input.UTF8(text)) {
		switch {
		case r == '0' || r == '1':
			states = append(states, uint8(r-'0'))
		case !unicode.IsSpace(r):
			return input.Errorf("node %d is in state %q: a state is 0 or 1", len(states), r)
		}
	}
	*c = states
	return nil
}

// Solution is a fixed point of a rule on a graph.
type Solution struct {
	Rule   Rule          `json:"rule"` // A rule, or the name of a problem.
	Graph  *graph.Graph  `json:"graph"`
	States Configuration `json:"states"`
}

// Check returns an error unless the states obey the rule at every node.
func (s *Solution) Check() error {
	_, err := s.problem()
	return err
}

// problem returns the problem that s has been checked to solve.
func (s *Solution) problem() (rule.Problem, error) {
	if s == nil || s.Graph == nil {
		return rule.Problem{}, input.Errorf("the solution or its graph is nil: get one from Reinforce or Solve")
	}
	p, err := rule.ParseProblem(string(s.Rule))
	if err != nil {
		return p, err
	}
	return p, bp.CheckSolution(s.Graph, p, s.States)
}

// Density returns the share of occupied nodes.
func (s *Solution) Density() float64 { return share(s.States, 1) }

// Frozen returns the share of nodes that are frozen: BP, started on the
// solution, never comes to allow them the other state.
func (s *Solution) Frozen() (float64, error) {
	p, err := s.problem()
	if err != nil {
		return 0, err
	}
	frozen, err := bp.Frozen(s.Graph, p, s.States)
	return share(frozen, true), err
}

// checkedFrozen returns the share of frozen nodes in a solution that a search
// claims. It first checks the claim, by code that shares nothing with the search.
func checkedFrozen(by Method, g *graph.Graph, p rule.Problem, states []uint8) (*float64, error) {
	frozen, err := bp.Frozen(g, p, states)
	if err != nil {
		return nil, fmt.Errorf("%s claimed a false solution: %s", by, err.Error()) // Not wrapped: the input is not at fault.
	}
	return Set(share(frozen, true)), nil
}

// share returns the share of the values that equal v.
func share[T comparable](values []T, v T) float64 {
	n := 0
	for _, value := range values {
		if value == v {
			n++
		}
	}
	return float64(n) / float64(max(len(values), 1))
}
