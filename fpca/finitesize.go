package fpca

import (
	"cmp"
	"context"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/fixedpoints/fixedpoints/fpca/exact"
	"github.com/fixedpoints/fixedpoints/fpca/graph"
	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
	"github.com/fixedpoints/fixedpoints/fpca/internal/job"
)

// FiniteSizeSettings holds the parameters of FiniteSize.
type FiniteSizeSettings struct {
	// Nodes lists the sizes. If nil, there are up to five, up to Count's default.
	Nodes []int `json:"nodes"`
	// Graphs is the number of graphs of each size, at least 2. If zero, it is
	// 30 at Quick and 200 at Paper.
	Graphs int `json:"graphs"`
	// Degree is for a named problem. If zero, it is 3. A rule has its own.
	Degree int `json:"degree,omitempty"`

	Scale   Scale  `json:"scale"`
	Seed    uint64 `json:"seed"`
	NoCache bool   `json:"-"`
}

// Scaling compares exact counts on random regular graphs with the cavity method.
type Scaling struct {
	Rule     Rule               `json:"rule"`
	Settings FiniteSizeSettings `json:"settings"`
	Rows     []ScalingRow       `json:"rows"`
	// PhiRS is the replica-symmetric entropy; nil if the rule is locally contradictory.
	PhiRS *float64 `json:"phi_rs"`
}

// ScalingRow sums up the graphs of one size.
type ScalingRow struct {
	Nodes    int `json:"nodes"`
	Solvable int `json:"solvable"` // The graphs that have a solution.
	// Entropy is the mean of ln Z / N over those graphs; nil if there are fewer than two.
	Entropy *Estimate `json:"entropy"`
}

// A graphCount is the number of solutions on one graph.
type graphCount struct {
	Nodes int     `json:"nodes"`
	Total decimal `json:"count"`
}

var finiteSizeCall = newCall(job.Kind{Name: "finite-size", Version: 1, Label: "Counting"}, planFiniteSize, collectFiniteSize)

// FiniteSize counts a rule's solutions exactly on random regular graphs of
// growing size, to show how ln Z / N approaches the replica-symmetric entropy.
// The rule may also be a problem's name.
func FiniteSize(ctx context.Context, r Rule, s FiniteSizeSettings) (*Scaling, error) {
	return finiteSizeCall.run(ctx, r, s, s.NoCache)
}

// planFiniteSize makes each graph a unit. The largest go first, since they are
// the ones that may be refused.
func planFiniteSize(r *Rule, s *FiniteSizeSettings) (units []job.Unit[graphCount], err error) {
	if *r, err = anyRegularRule(*r, s.Degree); err != nil {
		return nil, err
	}
	if s.Scale, err = s.Scale.resolve(); err != nil {
		return nil, err
	}
	if len(s.Nodes) == 0 {
		s.Nodes = make([]int, 5)
		for i := range s.Nodes {
			s.Nodes[i] = 2 * max(countableNodes(*r, 0, s.Scale)*(i+1)/10, r.Degree()/2+1)
		}
	}
	s.Nodes, s.Graphs = slices.Compact(slices.Sorted(slices.Values(s.Nodes))), cmp.Or(s.Graphs, byScale(s.Scale, 30, 200))
	if err := input.Count("the number of graphs", s.Graphs, 2, maxGraphs); err != nil {
		return nil, err
	}
	if len(s.Nodes)*s.Graphs > maxUnits {
		return nil, errTooManyUnits
	}
	for _, n := range slices.Backward(s.Nodes) {
		in, err := instances{nodes: n, count: s.Graphs, seed: s.Seed}.resolve(*r, n, s.Graphs)
		if err := cmp.Or(input.Count("the number of nodes", n, 1, exact.MaxNodes), err); err != nil {
			return nil, err
		}
		units = append(units, graphUnits(in, 0, func(int) any { return nil }, func(ctx context.Context, _ *job.Task, _ int, g *graph.Graph) (graphCount, error) {
			found, err := exact.Count(ctx, g, in.problem, exact.Settings{TotalOnly: true})
			if err != nil {
				return graphCount{}, err
			}
			return graphCount{n, decimal{found.Total}}, nil
		})...)
	}
	return units, nil
}

func collectFiniteSize(r Rule, s FiniteSizeSettings, counts []graphCount) (*Scaling, error) {
	entropies := map[int][]float64{} // ln Z / N of the graphs that have a solution, by N.
	counted := map[int]int{}
	for _, c := range counts {
		counted[c.Nodes]++
		if c.Total.n != nil && c.Total.n.Sign() > 0 {
			entropies[c.Nodes] = append(entropies[c.Nodes], logInt(c.Total.n)/float64(c.Nodes))
		}
	}
	scaling := &Scaling{Rule: r, Settings: s}
	for _, n := range s.Nodes {
		if counted[n] < s.Graphs {
			continue // A sweep has yet to finish this size.
		}
		row := ScalingRow{Nodes: n, Solvable: len(entropies[n])}
		if row.Solvable > 1 {
			mean, deviation := stat.MeanStdDev(entropies[n], nil)
			row.Entropy = &Estimate{Value: mean, Err: stat.StdErr(deviation, float64(row.Solvable))}
		}
		scaling.Rows = append(scaling.Rows, row)
	}
	point, err := dominantPoint(r, 0)
	if point != nil {
		scaling.PhiRS = &point.Phi
	}
	return scaling, err
}
