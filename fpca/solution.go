package fpca

import (
	"fmt"
	"iter"
	"slices"
	"strconv"
	"strings"

	"github.com/fixedpoints/fixedpoints/fpca/bp"
	"github.com/fixedpoints/fixedpoints/fpca/graph"
	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
	"github.com/fixedpoints/fixedpoints/fpca/rule"
)

// Configuration holds the state of each node: 0 for empty, 1 for occupied, and
// so on if a rule has more. As text and in JSON it is a string of these digits.
// If a state is above 9, each number is followed by a comma.
type Configuration []uint8

// MarshalText implements encoding.TextMarshaler.
func (c Configuration) MarshalText() ([]byte, error) {
	text, long := make([]byte, 0, len(c)), len(c) > 0 && slices.Max(c) > 9
	for i, state := range c {
		if state >= rule.MaxStates {
			return nil, errState(i, strconv.Itoa(int(state)))
		}
		if text = strconv.AppendUint(text, uint64(state), 10); long {
			text = append(text, ',')
		}
	}
	return text, nil
}

func errState(node int, state string) error {
	return input.Errorf("node %d is in state %.20q: a state is 0 or 1, or with more states a number below %d", node, state, rule.MaxStates)
}

// UnmarshalText implements encoding.TextUnmarshaler. It skips white space and
// follows a byte-order mark, so it also reads a file with one state a line.
func (c *Configuration) UnmarshalText(text []byte) error {
	var states Configuration
	for word := range stateWords(string(input.UTF8(text))) {
		if strings.TrimSpace(word) == "" {
			continue
		}
		state, err := strconv.ParseUint(strings.TrimSpace(word), 10, 8)
		if err != nil || state >= rule.MaxStates {
			return errState(len(states), word)
		}
		states = append(states, uint8(state))
	}
	*c = states
	return nil
}

// stateWords splits text into states: at commas if it has any, at white space if
// the words are short and not all made of 0 and 1, and else into single digits.
func stateWords(text string) iter.Seq[string] {
	if strings.Contains(text, ",") {
		return strings.SplitSeq(text, ",")
	}
	if strings.ContainsAny(text, "23456789") {
		if words := strings.Fields(text); len(words) > 1 && !slices.ContainsFunc(words, func(w string) bool { return len(w) > 2 || len(w) == 2 && w[0] == '0' }) {
			return slices.Values(words)
		}
	}
	return strings.SplitSeq(text, "")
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

// checkRange refuses a state that the rule does not have.
func (s *Solution) checkRange() error {
	p, _ := rule.ParseProblem(string(s.Rule)) // A bad rule counts as one with two states.
	states := p.States()
	if i := slices.IndexFunc(s.States, func(state uint8) bool { return int(state) >= states }); i >= 0 {
		return input.Errorf("node %d is in state %d: the rule's states are 0 to %d", i, s.States[i], states-1)
	}
	return nil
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

// Density returns the share of occupied nodes. With more states, all but state 0
// are occupied; under distance-dominating, state 0 alone is.
func (s *Solution) Density() float64 {
	return float64(s.States.count(occupiedUnder(s.Rule))) / float64(max(len(s.States), 1))
}

// occupiedUnder returns the test for an occupied state.
func occupiedUnder(r Rule) func(state uint8) bool {
	p, _ := rule.ParseProblem(string(r)) // A bad rule counts as one with two states.
	occupied := p.Occupied()
	return func(state uint8) bool { return int(state) < len(occupied) && occupied[state] }
}

// count returns the number of nodes whose state passes a test.
func (c Configuration) count(test func(state uint8) bool) (n int) {
	for _, state := range c {
		if test(state) {
			n++
		}
	}
	return n
}

// Frozen returns the share of nodes that are frozen: BP, started on the
// solution, never comes to allow them another state.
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
