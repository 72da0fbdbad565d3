package fpca

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/fixedpoints/fixedpoints/fpca/bp"
	"github.com/fixedpoints/fixedpoints/fpca/graph"
	"github.com/fixedpoints/fixedpoints/fpca/internal/seed"
	"github.com/fixedpoints/fixedpoints/fpca/internal/store"
	"github.com/fixedpoints/fixedpoints/widgets"
)

// propagateVersion is raised whenever the same settings come to give another row.
const propagateVersion = 3

// PropagateSettings holds the parameters of Propagate. The zero value works.
type PropagateSettings struct {
	Scale Scale `json:"scale"`

	Sizes  []int        `json:"sizes"`           // The values of N; if empty, from 10 to 10⁴, and at Paper to 10⁵.
	Degree int          `json:"degree"`          // For a named problem; if zero, 3. A rule has its own.
	Graphs int          `json:"graphs"`          // How many random graphs of each size; if zero, 1.
	Graph  *graph.Graph `json:"graph,omitempty"` // One graph of your own, in place of the random ones.

	Mu            float64  `json:"mu"`             // The chemical potential μ, in [−15, 15].
	Damping       *float64 `json:"damping"`        // ε; if nil, 0.8.
	Tolerance     float64  `json:"tolerance"`      // On the mean change of an undamped message; if zero, 10⁻⁶.
	MaxIterations int      `json:"max_iterations"` // T; if zero, 10⁴.

	Seed    uint64 `json:"seed"`
	NoCache bool   `json:"-"`
}

// resolve fills in the defaults, and also returns the graphs of each size.
func (s PropagateSettings) resolve(r Rule) (_ PropagateSettings, bySize []instances, err error) {
	if s.Scale, err = s.Scale.resolve(); err != nil {
		return s, nil, err
	}
	sizes, chosen := s.Sizes, len(s.Sizes) > 0
	switch {
	case !chosen && s.Graph != nil:
		sizes = []int{s.Graph.Nodes()}
	case !chosen:
		sizes = []int{10, 20, 50, 100, 300, 1000, 10_000, 100_000}[:byScale(s.Scale, 7, 8)]
	}
	s.Sizes = nil
	for _, nodes := range sizes {
		in, err := instances{given: s.Graph, nodes: nodes, degree: s.Degree, count: s.Graphs, seed: s.Seed}.resolve(r, 0, 1)
		if !chosen && s.Graph == nil && nodes <= min(in.degree, 100) {
			continue // too few nodes for the degree
		}
		if err = cmp.Or(err, in.checkMessageMemory()); err != nil {
			return s, nil, err
		}
		bySize, s.Sizes, s.Degree, s.Graphs = append(bySize, in), append(s.Sizes, nodes), in.degree, in.count
	}
	def := bp.DefaultSettings()
	s.Damping, s.Tolerance, s.MaxIterations = orDefault(s.Damping, def.Damping), cmp.Or(s.Tolerance, def.Tolerance), cmp.Or(s.MaxIterations, def.MaxIterations)
	return s, bySize, s.onGraph(0).Check()
}

func (s PropagateSettings) onGraph(k int) bp.Settings {
	return bp.Settings{Mu: s.Mu, Damping: *s.Damping, Tolerance: s.Tolerance, MaxIterations: s.MaxIterations, Seed: seed.Derive(s.Seed, "propagate", k)}
}

// Propagation is the result of Propagate.
type Propagation struct {
	Rule     Rule              `json:"rule"`
	Settings PropagateSettings `json:"settings"` // With the defaults filled in.
	Rows     []PropagationRow  `json:"rows"`     // One for each graph.
	PhiRS    *float64          `json:"phi_rs"`   // Nil if it is −∞, or the graph is irregular.
}

// PropagationRow is BP on one graph.
type PropagationRow struct {
	Nodes      int      `json:"nodes"`
	Graph      int      `json:"graph"`   // Its number among those of its size.
	Phi        *float64 `json:"phi"`     // The Bethe free entropy; nil if it is −∞ or BP did not converge.
	Density    *float64 `json:"density"` // Nil whenever Phi is.
	Iterations int      `json:"iterations"`
	Converged  bool     `json:"converged"`
}

// Propagate runs belief propagation from random messages on graphs of growing
// size, or on one of your own, and sets its free entropy beside the
// replica-symmetric one. The rule may also be a problem's name.
func Propagate(ctx context.Context, r Rule, s PropagateSettings) (*Propagation, error) {
	s, bySize, err := s.resolve(r)
	if err != nil {
		return nil, err
	}
	largest := bySize[slices.Index(s.Sizes, slices.Max(s.Sizes))]
	p := &Propagation{Rule: largest.rule(), Settings: s, Rows: make([]PropagationRow, len(bySize)*s.Graphs)}
	if p.PhiRS, err = rsFreeEntropy(largest.problem, s.Degree, s.Mu); err != nil {
		return nil, err
	}
	results := openStore(s.NoCache)
	err = runUnits(ctx, "Belief propagation", len(p.Rows), largest.messageBytes(), func(ctx context.Context, i int, progress func(done, total int)) (err error) {
		in, k := bySize[i/s.Graphs], i%s.Graphs
		settings := s.onGraph(k)
		settings.Progress = progress
		key := store.Key{Kind: "propagate", Version: propagateVersion, Inputs: []any{in.key(k), settings}}
		p.Rows[i], err = store.Get(results, key, func() (PropagationRow, error) { return propagateGraph(ctx, in, k, settings) })
		return err
	})
	if err != nil {
		return nil, err
	}
	return p, nil
}

func propagateGraph(ctx context.Context, in instances, k int, s bp.Settings) (PropagationRow, error) {
	g, err := in.graph(ctx, k)
	if err != nil {
		return PropagationRow{}, err
	}
	b, err := bp.Propagate(ctx, g, in.problem, s)
	if err != nil {
		return PropagationRow{}, err
	}
	row := PropagationRow{Nodes: in.nodes, Graph: k, Iterations: b.Iterations, Converged: b.Converged}
	if b.Converged && !math.IsInf(b.FreeEntropy, -1) {
		row.Phi, row.Density = Set(b.FreeEntropy), Set(b.Density)
	}
	return row, nil
}

func (p *Propagation) title() string {
	return fmt.Sprintf("Belief propagation for %s at μ = %g", p.Rule, p.Settings.Mu)
}

// Table returns one row for each graph.
func (p *Propagation) Table() *widgets.Table {
	t := &widgets.Table{
		Title: p.title(),
		Columns: []widgets.Column{
			{Key: "nodes", Title: "N"},
			{Key: "graph", Title: "Graph", DataOnly: p.Settings.Graphs == 1},
			{Key: "phi", Title: "φ_{Bethe}"},
			{Key: "density", Title: "ρ"},
			{Key: "iterations", Title: "Iterations"},
			{Key: "converged", Title: "Converged"},
		},
	}
	if p.PhiRS != nil {
		t.Summary = []widgets.Field{{Key: "phi_rs", Title: "φ_{RS}", Value: widgets.Number(*p.PhiRS, 6)}}
	}
	for _, row := range p.Rows {
		phi := orNaN(row.Phi)
		if row.Converged && row.Phi == nil {
			phi = math.Inf(-1)
		}
		t.Add(widgets.Int(row.Nodes), widgets.Int(row.Graph), widgets.Number(phi, 6), widgets.Number(orNaN(row.Density), 4),
			widgets.Int(row.Iterations), widgets.Bool(row.Converged))
	}
	return t
}

// Plot shows the free entropy of each graph against its size.
func (p *Propagation) Plot() *widgets.Chart {
	c := &widgets.Chart{Title: p.title(), X: widgets.Axis{Label: "N", Log: true}, Y: widgets.Axis{Label: "φ_{Bethe}"}}
	points := widgets.Series{Style: widgets.Points}
	for _, row := range p.Rows {
		if row.Phi != nil {
			points.Add(float64(row.Nodes), *row.Phi)
		}
	}
	if missing := len(p.Rows) - len(points.Y); missing > 0 {
		c.Note = fmt.Sprintf("On %d of the %d graphs BP did not converge, or proved that there is no solution.", missing, len(p.Rows))
	}
	if len(points.Y) == 0 {
		c.Empty, c.Note = c.Note, ""
		return c
	}
	c.Series = []widgets.Series{points}
	// Where all graphs agree, an axis fitted to the data would magnify rounding.
	if low, high := slices.Min(points.Y), slices.Max(points.Y); p.PhiRS != nil {
		c.HLines = []widgets.RefLine{{At: *p.PhiRS, Label: "φ_{RS}"}}
		c.Y.Min, c.Y.Max = min(low, *p.PhiRS)-0.01, max(high, *p.PhiRS)+0.01
	}
	return c
}

// Show displays the plot and the table.
func (p *Propagation) Show() {
	p.Plot().Show()
	p.Table().Show()
}

// String returns the table as text.
func (p *Propagation) String() string { return p.Table().String() }
