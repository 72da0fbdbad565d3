// Package fpca counts the fixed points of outer-totalistic cellular automata on
// random regular graphs, maps how they cluster and freeze, and searches for them.
// It follows "Counting and Hardness-of-Finding Fixed Points in Cellular Automata
// on Random Graphs" by Cédric Koller, Freya Behrens and Lenka Zdeborová.
//
// Each call takes settings whose zero value works, and returns plain data with
// Table, Plot, Show and String methods. One seed gives one result on any number
// of cores. Finished work is kept in the folder FPCA_CACHE, or else in the
// user's cache folder, so that asking again is instant and an interrupted call
// goes on where it stopped. Wherever a call takes a rule it takes a problem's
// name too, such as "independent-set", with the Degree in its settings.
//
// What did not converge has Converged false, a Reason, and no numbers.
package fpca

import (
	"fmt"
	"os"

	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
	"github.com/fixedpoints/fixedpoints/fpca/rsb"
	"github.com/fixedpoints/fixedpoints/fpca/rule"
)

// Rule is a rule in the paper's notation, such as "1+-0". Most calls also take a
// problem's name, such as "independent-set" or "colouring:3", or a rule from NewRule.
type Rule = rule.Rule

// ErrInput matches, by errors.Is, every error that bad input causes.
var ErrInput = input.Err

// Rules returns the non-equivalent rules of a degree, spelled as the paper spells them.
func Rules(degree int) ([]Rule, error) { return rule.All(degree) }

// NewRule returns the rule under which a node in the state own goes to the state
// next(own, counts), where counts[s] of its neighbours are in the state s. Its
// solutions are the configurations in which no node changes.
//
// The rule is a string that holds the whole function, so it can be saved, or
// given to --rule. With two states it is in the paper's notation. With more,
// every state but 0 counts as occupied, for the density and for μ. [rule.New]
// gives the limits on states and degree.
func NewRule(states, degree int, next func(own int, counts []int) int) (Rule, error) {
	return rule.New(states, degree, next)
}

// Must returns v, or ends the program with err's message and no stack trace.
// In a notebook that fails the cell.
func Must[T any](v T, err error) T {
	if err != nil {
		fmt.Fprintln(os.Stderr, "Error:", err)
		os.Exit(1)
	}
	return v
}

// Estimate is a sampled number with its standard error: Value ± Err.
type Estimate = rsb.Estimate
