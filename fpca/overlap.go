package fpca

import (
	"cmp"
	"context"
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
	"github.com/fixedpoints/fixedpoints/fpca/internal/job"
	"github.com/fixedpoints/fixedpoints/fpca/internal/paircount"
	"github.com/fixedpoints/fixedpoints/fpca/rs"
)

// overlapVersion is raised whenever the same settings come to give another curve.
const overlapVersion = 1

// OverlapSettings holds the parameters of Overlap. The zero value works.
type OverlapSettings struct {
	Scale  Scale `json:"scale"`
	Degree int   `json:"degree"` // For a named problem; if zero, 3. A rule has its own.

	// Distances lists the shares x of nodes on which the two solutions differ, each from
	// 0 to 1. If empty, they go in steps of 0.02, or 0.005 at Paper, and finer near zero.
	// The gap is found whatever they are.
	Distances []float64 `json:"distances"`

	// Density keeps only the solutions with that share of occupied nodes; if nil, all count.
	Density *float64 `json:"density"`
	// Mu, unless it is zero, keeps those of the density that is typical at that chemical potential.
	Mu float64 `json:"mu"`

	// Effort multiplies the number of starts from which each route looks for
	// the highest maximum; if zero, 1 at Quick and 4 at Paper.
	Effort int `json:"effort"`

	// Nodes, unless it is zero, also counts the pairs exactly on random graphs of that size, at most 64.
	Nodes  int `json:"nodes"`
	Graphs int `json:"graphs"` // How many; if zero, 20 at Quick and 200 at Paper.

	Seed    uint64 `json:"seed"` // Decides those graphs. The curve has no random error.
	NoCache bool   `json:"-"`
}

// OverlapCurve is the result of Overlap.
type OverlapCurve struct {
	Rule     Rule            `json:"rule"`
	Settings OverlapSettings `json:"settings"` // With the defaults filled in.
	Density  *float64        `json:"density"`  // Of both solutions; nil if all count.

	rs.PairEntropy // The rows and the gap.

	// Pairs[g][k] is the exact number of ordered pairs that differ on k nodes of graph g.
	Pairs [][]int `json:"pairs,omitempty"`
}

// overlapRow is what one rule's unit stores.
type overlapRow struct {
	Density *float64       `json:"density"`
	Curve   rs.PairEntropy `json:"curve"`
	Pairs   [][]int        `json:"pairs"`
}

var overlapCall = newCall(job.Kind{Name: "overlap", Version: overlapVersion, Label: "Counting pairs"}, planOverlap, collectOverlap)

// Overlap counts the pairs of a rule's solutions by their distance, on large random
// regular graphs, and finds the overlap gap: the distances, short of the typical
// one, at which there are no pairs. The rule may also be a problem's name.
func Overlap(ctx context.Context, r Rule, s OverlapSettings) (*OverlapCurve, error) {
	return overlapCall.run(ctx, r, s, s.NoCache)
}

// planOverlap makes the rule one unit.
func planOverlap(r *Rule, s *OverlapSettings) (_ []job.Unit[overlapRow], err error) {
	if s.Scale, err = s.Scale.resolve(); err != nil {
		return nil, err
	}
	if *r, err = anyRegularRule(*r, s.Degree); err != nil {
		return nil, err
	}
	s.Degree, s.Effort = r.Degree(), cmp.Or(s.Effort, byScale(s.Scale, 1, 4))
	pairs := rs.PairSettings{Distances: s.Distances, Density: s.Density, Effort: s.Effort}
	if len(s.Distances) == 0 {
		pairs.Distances = overlapGrid(s.Scale)
	}
	if s.Mu != 0 {
		if s.Density != nil {
			return nil, input.Errorf("μ and the density are both given, but μ only names a density: leave one out")
		}
		pairs.Density = new(0.5) // For the check; the unit works it out.
	}
	if err := cmp.Or(input.Mu(s.Mu), pairs.Check(*r)); err != nil {
		return nil, err
	}
	small, err := s.smallGraphs(*r)
	if err != nil {
		return nil, err
	}
	s.Graphs = small.count
	inputs, rule, mu := []any{*r, pairs.Distances, s.Density, s.Mu, s.Effort}, *r, s.Mu
	if s.Nodes != 0 {
		inputs = append(inputs, small.key(small.count))
	}
	return []job.Unit[overlapRow]{{Inputs: inputs, Compute: func(ctx context.Context, t *job.Task) (row overlapRow, err error) {
		pairs := pairs
		if mu != 0 {
			point, err := dominantPoint(rule, mu)
			if err != nil {
				return row, err
			}
			if pairs.Density = nil; point != nil {
				pairs.Density = &point.Density
			}
		}
		if row.Pairs, err = countPairs(ctx, rule, small, pairs.Density); err != nil {
			return row, err
		}
		row.Density, pairs.Progress = pairs.Density, t.Progress
		row.Curve, err = rs.Pairs(ctx, rule, pairs)
		return row, err
	}}}, nil
}

// overlapGrid returns the default distances.
func overlapGrid(scale Scale) []float64 {
	grid := byScale(scale, []float64{0, 0.001, 0.002, 0.005, 0.01}, []float64{0, 0.0002, 0.0005, 0.001, 0.002})
	steps := byScale(scale, 50, 200)
	for i := range steps {
		grid = append(grid, float64(i+1)/float64(steps))
	}
	return grid
}

// smallGraphs returns the graphs on which to count, which may be none.
func (s OverlapSettings) smallGraphs(r Rule) (instances, error) {
	switch {
	case s.Nodes == 0 && s.Graphs != 0:
		return instances{}, input.Errorf("there are %d graphs to count on, but no size: give the number of nodes too", s.Graphs)
	case s.Nodes == 0:
		return instances{}, nil
	case r.Multistate():
		return instances{}, input.Errorf("pairs are counted on graphs only for two states: leave the number of nodes out")
	}
	if err := input.Count("the number of nodes", s.Nodes, 2, paircount.MaxNodes); err != nil {
		return instances{}, err
	}
	return instances{nodes: s.Nodes, count: s.Graphs, seed: s.Seed}.resolve(r, 0, byScale(s.Scale, 20, 200))
}

func countPairs(ctx context.Context, r Rule, in instances, density *float64) (pairs [][]int, _ error) {
	size := -1
	if density != nil {
		size = int(math.Round(*density * float64(in.nodes)))
	}
	for k := range in.count {
		g, err := in.graph(ctx, k)
		if err != nil {
			return nil, err
		}
		counts, err := paircount.ByDistance(ctx, g, r, size)
		if err != nil {
			return nil, err
		}
		pairs = append(pairs, counts)
	}
	return pairs, nil
}

func collectOverlap(r Rule, s OverlapSettings, rows []overlapRow) (*OverlapCurve, error) {
	return &OverlapCurve{Rule: r, Settings: s, Density: rows[0].Density, PairEntropy: rows[0].Curve, Pairs: rows[0].Pairs}, nil
}

// meanPairs returns the mean over the small graphs of the pairs that differ on k
// nodes, and how many of the graphs have any.
func (c *OverlapCurve) meanPairs(k int) (mean Estimate, graphs int) {
	counts := make([]float64, len(c.Pairs))
	for g, pairs := range c.Pairs {
		if k < len(pairs) && pairs[k] > 0 {
			counts[g], graphs = float64(pairs[k]), graphs+1
		}
	}
	value, spread := stat.MeanStdDev(counts, nil)
	if len(counts) == 1 {
		spread = 0
	}
	return Estimate{Value: value, Err: stat.StdErr(spread, float64(len(counts)))}, graphs
}
