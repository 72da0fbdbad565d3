package fpca

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"sync/atomic"

	"gonum.org/v1/gonum/stat"

	"github.com/fixedpoints/fixedpoints/fpca/exact"
	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
	"github.com/fixedpoints/fixedpoints/fpca/internal/parallel"
	"github.com/fixedpoints/fixedpoints/fpca/internal/store"
	"github.com/fixedpoints/fixedpoints/fpca/rule"
	"github.com/fixedpoints/fixedpoints/widgets"
)

// FiniteSizeSettings holds the parameters of FiniteSize.
type FiniteSizeSettings struct {
	// Nodes lists the sizes. If nil, there are up to five, up to Count's default.
	Nodes []int `json:"nodes"`
	// Graphs is the number of graphs of each size, at least 2. If zero, it is
	// 30 at Quick and 200 at Paper.
	Graphs int `json:"graphs"`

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

// FiniteSize counts a rule's solutions exactly on random regular graphs of
// growing size, to show how ln Z / N approaches the replica-symmetric entropy.
func FiniteSize(ctx context.Context, r Rule, s FiniteSizeSettings) (*Scaling, error) {
	r, err := rule.Parse(string(r))
	if err != nil {
		return nil, err
	}
	sizes, err := s.resolve(r)
	if err != nil {
		return nil, err
	}
	result := &Scaling{Rule: r, Settings: s}
	point, err := dominantPoint(r, 0)
	if err != nil {
		return nil, err
	}
	if point != nil {
		result.PhiRS = &point.Phi
	}
	progress := widgets.NewProgress("Counting")
	defer progress.Close()
	var done atomic.Int64
	results := openStore(s.NoCache)
	// The largest size goes first, since it is the one that may be refused.
	for _, in := range slices.Backward(sizes) {
		row, err := scalingRow(ctx, results, in, func() { progress.Update(int(done.Add(1)), len(sizes)*s.Graphs) })
		if err != nil {
			return nil, err
		}
		result.Rows = slices.Insert(result.Rows, 0, row)
	}
	return result, nil
}

// resolve fills in the defaults and returns the graphs of each size.
func (s *FiniteSizeSettings) resolve(r Rule) (sizes []instances, err error) {
	if s.Scale, err = s.Scale.resolve(); err != nil {
		return nil, err
	}
	s.Graphs = cmp.Or(s.Graphs, byScale(s.Scale, 30, 200))
	if err := input.Count("the number of graphs", s.Graphs, 2, maxGraphs); err != nil {
		return nil, err
	}
	if len(s.Nodes) == 0 {
		for step := 1; step <= 5; step++ {
			s.Nodes = append(s.Nodes, 2*max(countableNodes(r, 0, s.Scale)*step/10, r.Degree()/2+1))
		}
	}
	s.Nodes = slices.Compact(slices.Sorted(slices.Values(s.Nodes)))
	sizes = make([]instances, len(s.Nodes))
	for i, n := range s.Nodes {
		if err := input.Count("the number of nodes", n, 1, exact.MaxNodes); err != nil {
			return nil, err
		}
		if sizes[i], err = (instances{nodes: n, count: s.Graphs, seed: s.Seed}).resolve(r, n, s.Graphs); err != nil {
			return nil, err
		}
	}
	return sizes, nil
}

func scalingRow(ctx context.Context, results *store.Store, in instances, counted func()) (ScalingRow, error) {
	entropies := make([]float64, in.count)
	err := parallel.For(ctx, in.count, func(ctx context.Context, k int) error {
		defer counted()
		total, err := store.Get(results, store.Key{Kind: "total", Version: 1, Inputs: in.key(k)}, func() (decimal, error) {
			g, err := in.graph(ctx, k)
			if err != nil {
				return decimal{}, err
			}
			found, err := exact.Count(ctx, g, in.problem, exact.Settings{TotalOnly: true})
			if err != nil {
				return decimal{}, err
			}
			return decimal{found.Total}, nil
		})
		if err == nil {
			entropies[k] = logInt(total.n) / float64(in.nodes)
		}
		return err
	})
	entropies = slices.DeleteFunc(entropies, func(s float64) bool { return math.IsInf(s, -1) })
	row := ScalingRow{Nodes: in.nodes, Solvable: len(entropies)}
	if row.Solvable > 1 {
		mean, deviation := stat.MeanStdDev(entropies, nil)
		row.Entropy = &Estimate{Value: mean, Err: stat.StdErr(deviation, float64(row.Solvable))}
	}
	return row, err
}

func (s *Scaling) phiRS() float64 {
	if s.PhiRS == nil {
		return math.Inf(-1)
	}
	return *s.PhiRS
}

func (s *Scaling) title() string {
	return fmt.Sprintf("Exact entropy of %s, on %d random graphs of each size", s.Rule, s.Settings.Graphs)
}

// Table lists ln Z / N by size, and ln Z − Nφ_RS, which stays bounded if the
// cavity method is right.
func (s *Scaling) Table() *widgets.Table {
	t := &widgets.Table{
		Title: s.title(),
		Columns: []widgets.Column{
			{Key: "nodes", Title: "N"}, {Key: "solvable", Title: "Graphs with a solution"},
			{Key: "entropy", Title: "ln Z / N", Err: true}, {Key: "excess", Title: "ln Z − N φ_{RS}", Err: true},
		},
		Summary: []widgets.Field{{Key: "phi_rs", Title: "φ_{RS}", Value: widgets.Number(s.phiRS(), 5)}},
		Notes:   []string{"Means and their standard errors, over the graphs that have a solution."},
	}
	for _, row := range s.Rows {
		cells := []widgets.Cell{widgets.Int(row.Nodes), widgets.Int(row.Solvable)}
		if e, n := row.Entropy, float64(row.Nodes); e != nil && s.PhiRS != nil {
			cells = append(cells, widgets.Estimate(e.Value, e.Err), widgets.Estimate(n*(e.Value-*s.PhiRS), n*e.Err))
		}
		t.Add(cells...)
	}
	return t
}

// Plot shows ln Z / N against 1/N, with φ_RS at 1/N = 0.
func (s *Scaling) Plot() *widgets.Chart {
	chart := &widgets.Chart{
		Title: s.title(), X: widgets.Axis{Label: "1 / N"}, Y: widgets.Axis{Label: "ln Z / N"},
		Empty: "No size has two graphs with a solution.",
	}
	exact := widgets.Series{Name: "exact", Style: widgets.LinePoints}
	for _, row := range s.Rows {
		if row.Entropy != nil {
			exact.Add(1/float64(row.Nodes), row.Entropy.Value)
			exact.YErr, exact.Labels = append(exact.YErr, row.Entropy.Err), append(exact.Labels, fmt.Sprint("N = ", row.Nodes))
		}
	}
	if len(exact.X) > 0 {
		cavity := widgets.Series{Name: "replica symmetric, N → ∞", Style: widgets.Points, X: []float64{0}, Y: []float64{s.phiRS()}}
		chart.Series, chart.HLines = []widgets.Series{exact, cavity}, []widgets.RefLine{{At: s.phiRS(), Label: "φ_{RS}"}}
	}
	return chart
}

// Show displays the plot and the table.
func (s *Scaling) Show() {
	s.Plot().Show()
	s.Table().Show()
}

// String returns the table as text.
func (s *Scaling) String() string { return s.Table().String() }
