package fpca

import (
	"fmt"
	"math"
	"slices"

	"github.com/fixedpoints/fixedpoints/widgets"
)

func (p *Propagation) title() string {
	return fmt.Sprintf("Belief propagation for %s at μ = %g", p.Rule.Short(), p.Settings.Mu)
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
		note := ""
		switch {
		case row.Reason != "":
			note = fmt.Sprintf("At N = %d, %s.", row.Nodes, row.Reason)
		case row.Phi != nil && p.PhiRS != nil && math.Abs(*row.Phi-*p.PhiRS) > 1e-3:
			note = fmt.Sprintf("At N = %d, BP settled on another fixed point than the dominant one of the infinite graph.", row.Nodes)
		}
		if note != "" && !slices.Contains(t.Notes, note) {
			t.Notes = append(t.Notes, note)
		}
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
func (p *Propagation) Show() { show(p) }

// String returns the table as text.
func (p *Propagation) String() string { return p.Table().String() }
