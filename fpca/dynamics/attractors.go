package dynamics

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
	"github.com/fixedpoints/fixedpoints/fpca/internal/model"
	"github.com/fixedpoints/fixedpoints/fpca/internal/trajectory"
	"github.com/fixedpoints/fixedpoints/fpca/rule"
)

// End is a kind of attractor.
type End string

// The kinds of attractor.
const (
	Any      End = "any"
	Ones     End = "ones"     // The fixed point in which every node is occupied.
	Zeros    End = "zeros"    // The fixed point in which every node is empty.
	Rattling End = "rattling" // A cycle within which every node changes.
)

// BasinSettings holds the parameters of Attractors.
type BasinSettings struct {
	// The starts are counted that are on a cycle of length Period, or of a divisor, and
	// of the kind End, after at most Transient steps.
	Transient, Period int
	End               End

	Densities []float64 // Of the starts. If empty, the one of the largest entropy.
	Effort    int       // The factor on the number of random first messages; at least 1.
	MaxCost   float64   // The most multiplications that one update of the message may take.

	Progress func(done, total int) // May be nil.
}

func (s BasinSettings) goal() goal {
	if s.End == Ones || s.End == Zeros {
		return goal{s.Transient, 1, s.End} // A longer cycle adds no start.
	}
	return goal{s.Transient, s.Period, s.End}
}

// Check refuses settings that are wrong or too costly, at once.
func (s BasinSettings) Check(r rule.Rule) error {
	if _, err := rule.Parse(string(r)); err != nil {
		return err
	}
	if !slices.Contains([]End{Any, Ones, Zeros, Rattling}, s.End) {
		return input.Errorf("the end %.40q is unknown: choose %s, %s, %s or %s", s.End, Any, Ones, Zeros, Rattling)
	}
	err := cmp.Or(
		input.Count("the transient p", s.Transient, 0, model.MaxSteps-1), input.Count("the period c", s.Period, 1, model.MaxSteps),
		input.Count("the effort", s.Effort, 1, 100), input.Count("the number of densities", len(s.Densities), 0, 1000),
		input.Range("the largest cost", s.MaxCost, 1, math.Inf(1)),
	)
	for _, density := range s.Densities {
		err = cmp.Or(err, input.Range("the density", density, 0, 1))
	}
	if err != nil {
		return err
	}
	g := s.goal()
	if g.steps() > model.MaxSteps {
		return input.Errorf("the transient and the period add up to %d: choose at most %d together", g.steps(), model.MaxSteps)
	}
	cost, bytes := trajectory.Cost(r, g.steps(), g.states())
	if cost > s.MaxCost {
		return input.Errorf("at degree %d, with p = %d and c = %d, an update takes about %.2g multiplications, and the limit is %.2g: "+
			"choose a shorter transient or period, or raise the largest cost, which raises the time in proportion", r.Degree(), s.Transient, s.Period, cost, s.MaxCost)
	}
	// The narrower goals together take as much again, and a kernel numbers its tallies in 32 bits.
	if bytes > 24*math.MaxInt32 {
		bytes = math.Inf(1)
	}
	return input.Memory(2*bytes, "counting these trajectories", "choose a shorter transient or period")
}

// Basin is the entropy of the starts that reach an attractor.
type Basin struct {
	Rows  []BasinPoint `json:"rows"`  // At the densities asked for, or else at the largest entropy.
	Curve []BasinPoint `json:"curve"` // At densities from 0 to 1, at most 0.05 apart, with the local maxima and the least density.

	// LeastDensity is the least density at which the entropy is not negative. Below it, a
	// large graph almost surely has no such start. It is nil if there is none, or if it
	// is unknown, and then LeastConverged is false. The true value lies at most LeastErr below.
	LeastDensity   *float64 `json:"least_density"`
	LeastErr       float64  `json:"least_density_err"`
	LeastConverged bool     `json:"least_density_converged"`
}

// BasinPoint counts the starts of one density.
type BasinPoint struct {
	Density *float64 `json:"density"` // Nil if the largest entropy was asked for, and there is none.
	// Entropy is lim (1/N) ln E[number of starts], over random regular graphs. If it is
	// nil in a converged row, it is −∞: no graph has such a start.
	Entropy    *float64 `json:"entropy"`
	DensityEnd *float64 `json:"density_end"` // The mean over the cycle.
	Converged  bool     `json:"converged"`
	Reason     string   `json:"reason,omitempty"`
}

// Attractors counts the starts that reach a short cycle within a few steps, by the
// backtracking dynamical cavity method of Behrens, Hudcová and Zdeborová: a node's
// state is its whole trajectory, and the starts are the solutions of that model.
//
// It takes the highest of the replica-symmetric fixed points that it finds. It also solves
// every shorter transient and every divisor of the period, and a row that is lower than
// one of those has not converged.
func Attractors(ctx context.Context, r rule.Rule, set BasinSettings) (Basin, error) {
	if err := set.Check(r); err != nil {
		return Basin{}, err
	}
	r, _ = rule.Parse(string(r))
	const leastSteps = 20 // What the least density is worth in steps of progress.
	steps, total := 0, 3*gridSteps+leastSteps+3*len(set.Densities)
	advance := func(n int) {
		if steps += n; set.Progress != nil {
			set.Progress(min(steps, total), total)
		}
	}
	searches := map[goal]*search{}
	var solve func(g goal, done func()) *search
	solve = func(g goal, done func()) *search {
		if searches[g] == nil {
			s := &search{pairs: newPairs(r, g), rule: r, effort: set.Effort, found: map[float64]*point{}}
			for _, narrower := range g.narrower() {
				s.narrower = append(s.narrower, solve(narrower, func() {}))
			}
			s.scan(ctx, done)
			searches[g] = s
		}
		return searches[g]
	}
	s := solve(set.goal(), func() { advance(1) })

	var b Basin
	low, high := s.leastDensity(ctx)
	advance(leastSteps)
	if b.LeastConverged = low == high || high-low < 1e-4; b.LeastConverged && high <= 1 {
		b.LeastDensity, b.LeastErr = &high, high-low
	}
	curve := []float64{min(high, 1)}
	for _, p := range s.grid {
		curve = append(curve, p.density)
	}
	for _, density := range slices.Compact(slices.Sorted(slices.Values(curve))) {
		b.Curve = append(b.Curve, s.at(ctx, density).row())
	}
	for _, density := range set.Densities {
		b.Rows = append(b.Rows, s.at(ctx, density).row())
		advance(3)
	}
	if len(set.Densities) == 0 {
		if b.Rows = []BasinPoint{s.peak.row()}; b.Rows[0].Entropy == nil {
			b.Rows[0].Density = nil
		}
	}
	return b, ctx.Err()
}
