// Package extreme gives the largest density of a rule's solutions on large
// random regular graphs. The smallest is one minus that of the mirrored rule.
//
// As μ → ∞ with y = mμ fixed, a message becomes four whole numbers under
// (max, +), and a survey a distribution over such messages. The 1RSB equation
// is iterated on the list of them, with no sampling. Where the list does not
// close, rare messages are clipped, ever less until the answer stays.
package extreme

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/fixedpoints/fixedpoints/fpca/internal/model"
	"github.com/fixedpoints/fixedpoints/fpca/rule"
)

// Level says what kind of number a density is.
type Level string

// The levels.
const (
	Exact  Level = "exact" // It follows from the rule's counts, or from a first moment.
	RS     Level = "RS"    // The RS entropy vanishes there.
	OneRSB Level = "1RSB"  // The complexity at infinite μ vanishes there.
)

// Settings holds the parameters of Largest. All must be set.
type Settings struct {
	Tolerance float64 // Clipping ends when the density moves by less.
	MaxTable  int     // The most pairs of a partial sum and a message to list.
	Progress  func(done, total int)
}

// Result is the largest density. What does not apply is NaN.
type Result struct {
	Density float64 // NaN if large random graphs have no solution.
	Err     float64 // How far less clipping may still move it.
	Level   Level
	Bound   bool   // The true density may be lower.
	Note    string // Why, or how the density follows.

	Y                 float64
	GrowthI, GrowthII float64 // Each kind of stability holds if its growth is below 1.
	Rounds            []Round
	Curve             []Point // Σ(ρ), up to its zero.

	FirstMoment float64 // Where the RS entropy vanishes.
	Counting    float64 // What no solution exceeds, on any regular graph.
}

// Largest returns the largest density of the solutions of r.
func Largest(ctx context.Context, r rule.Rule, s Settings) (Result, error) {
	nan := math.NaN()
	res := Result{Density: nan, Y: nan, GrowthI: nan, GrowthII: nan, FirstMoment: nan, Counting: countingBound(r)}
	exact := func(density float64, note string) (Result, error) {
		res.Density, res.Level, res.Note = density, Exact, note
		return res, nil
	}
	switch {
	case math.IsNaN(res.Counting):
		res.Note = "No graph has a solution: the rule's counts contradict each other."
		return res, nil
	case res.Counting == 1:
		return exact(1, "All nodes in one state are a solution.")
	case res.Counting == 0:
		return exact(0, "The rule's counts allow only the solution with all nodes in one state.")
	case r.Degree() == 1:
		return exact(res.Counting, "The graph consists of single edges, and each has one occupied end.")
	case r.Degree() == 2:
		return exact(res.Counting, "The graph consists of cycles, on which a periodic pattern reaches the bound of the rule's counts. Some lengths of cycle may have no solution.")
	}
	first, err := newFirstMoment(r)
	if err != nil {
		return res, err
	}
	res.FirstMoment = first.density
	switch {
	case math.IsNaN(first.density):
		res.Note = "Large random graphs have no solution: the RS entropy is negative at every density."
		if math.Abs(res.Counting+countingBound(r.Mirror())-1) < 1e-12 {
			res.Note += " On a graph that has one, the rule's counts fix its density."
		}
		return res, nil
	case first.density == 0:
		return exact(0, "The RS entropy is negative at every density but that of the solution with all nodes in one state.")
	}
	res.Density, res.Level, res.Bound = first.density, RS, true
	if first.mu == 0 {
		res.Note = "The RS entropy only touches zero at this density, so not every graph need have such a solution."
		return res, nil
	}
	solved, err := solve(ctx, r, first, s)
	if err != nil {
		res.Note = fmt.Sprintf("There is no 1RSB value, since %v. The RS entropy gives a bound.", err)
		return res, ctx.Err()
	}
	res.describe(solved, s.Tolerance)
	return res, ctx.Err()
}

// solve tries lines of several slopes, and returns the first error if all fail.
func solve(ctx context.Context, r rule.Rule, first firstMoment, s Settings) (*solver, error) {
	m, err := model.FromRule(r)
	if err != nil {
		return nil, err
	}
	var failure error
	for _, kappa := range []float64{10, 30, 0} {
		solved, err := newSolver(newNode(m), first, kappa, s.MaxTable)
		if err == nil {
			err = solved.converge(ctx, s.Tolerance, s.Progress)
		}
		if err == nil && solved.at.Phi > first.density+solved.uncertainty()+1e-8 {
			err = errBeyondRS
		}
		// On the branch that continues the RS one, the zero of Σ lies at a y below μ.
		if err == nil && solved.at.Y > 1.1*first.mu && solved.at.Phi < first.density-1e-3 {
			err = errOtherBranch
		}
		if err == nil {
			return solved, nil
		}
		if failure == nil {
			failure = err
		}
		if ctx.Err() != nil || errors.Is(err, errTooMany) {
			break
		}
	}
	return nil, failure
}

// describe fills in what the surveys say.
func (res *Result) describe(s *solver, tolerance float64) {
	others := float64(s.Degree - 1)
	res.GrowthI, res.GrowthII = others*s.chain().noiseGrowth(), others*s.coarse.chain().bugGrowth(s.Degree)
	res.Y, res.Rounds, res.Curve, res.Err = s.at.Y, s.rounds, s.coarse.curve(), s.uncertainty()+tolerance/50 // The zero of Σ is found to tolerance/100.
	var notes []string
	if s.at.Phi < res.FirstMoment-1e-9 {
		res.Density, res.Level = s.at.Phi, OneRSB
	} else {
		notes = append(notes, "Each cluster is a single solution, so 1RSB gives the RS value.")
	}
	unstable := map[[2]bool]string{{true, false}: "type I", {false, true}: "type II", {true, true}: "both types"}
	kind, bound := unstable[[2]bool{res.GrowthI >= 1, res.GrowthII >= 1}]
	if res.Bound = bound; bound {
		notes = append(notes, "1RSB fails the test of stability of "+kind+", so the density is a bound.")
	}
	if s.uncertainty() >= tolerance {
		notes = append(notes, fmt.Sprintf("The messages do not close, and the density still depends on their clipping, by about %.0e.", res.Err))
	}
	res.Note = strings.Join(notes, " ")
}

// Entropy returns the annealed entropy of the solutions of r at a density
// strictly between its two counting bounds. It is NaN unless both states allow
// an unlike neighbour.
func Entropy(r rule.Rule, density float64) float64 {
	sides := [2]side{newSide(r, 0), newSide(r, 1)}
	for _, s := range sides {
		if len(s.unlike) == 0 || s.unlike[len(s.unlike)-1] == 0 {
			return math.NaN()
		}
	}
	s, _ := entropy(sides, density)
	return s
}

// Bytes bounds the memory of Largest: two tables, and the vectors of a layer before clipping.
func Bytes(maxTable int) float64 { return 150 * float64(maxTable) }
