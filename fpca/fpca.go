// Package fpca counts the fixed points of outer-totalistic cellular automata on
// random regular graphs, maps how they cluster and freeze, and searches for them.
// It follows "Counting and Hardness-of-Finding Fixed Points in Cellular Automata
// on Random Graphs" by Cédric Koller, Freya Behrens and Lenka Zdeborová.
//
// Each call takes settings whose zero value works, and returns plain data with
// Table, Plot, Show and String methods. One seed gives one result on any number
// of cores. Finished work is kept in the folder FPCA_CACHE, or else in the
// user's cache folder, so that asking again is instant.
package fpca

import (
	"fmt"
	"os"

	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
	"github.com/fixedpoints/fixedpoints/fpca/rsb"
	"github.com/fixedpoints/fixedpoints/fpca/rule"
)

// Rule is a rule in the paper's notation, such as "1+-0".
type Rule = rule.Rule

// ErrInput matches, by errors.Is, every error that bad input causes.
var ErrInput = input.Err

// Rules returns the non-equivalent rules of a degree, spelled as the paper spells them.
func Rules(degree int) ([]Rule, error) { return rule.All(degree) }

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
