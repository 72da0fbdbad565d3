package fpca

import (
	"fmt"
	"math"

	"github.com/fixedpoints/fixedpoints/widgets"
)

func (s *Scaling) phiRS() float64 {
	if s.PhiRS == nil {
		return math.Inf(-1)
	}
	return *s.PhiRS
}

func (s *Scaling) title() string {
	return fmt.Sprintf("Exact entropy of %s, on %d random graphs of each size", s.Rule.Short(), s.Settings.Graphs)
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
			if e.Err < 1e-12 && row.Solvable < s.Settings.Graphs {
				t.Notes = append(t.Notes, fmt.Sprintf("At N = %d the %d graphs with a solution have the same count, so the error is not known.", row.Nodes, row.Solvable))
			}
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
	counted := widgets.Series{Name: "exact", Style: widgets.LinePoints}
	for _, row := range s.Rows {
		if row.Entropy != nil {
			counted.Add(1/float64(row.Nodes), row.Entropy.Value)
			counted.YErr, counted.Labels = append(counted.YErr, row.Entropy.Err), append(counted.Labels, fmt.Sprint("N = ", row.Nodes))
		}
	}
	if len(counted.X) > 0 {
		cavity := widgets.Series{Name: "replica symmetric, N → ∞", Style: widgets.Points, X: []float64{0}, Y: []float64{s.phiRS()}}
		chart.Series, chart.HLines = []widgets.Series{counted, cavity}, []widgets.RefLine{{At: s.phiRS(), Label: "φ_{RS}"}}
	}
	return chart
}

// Show displays the plot and the table.
func (s *Scaling) Show() { show(s) }

// String returns the table as text.
func (s *Scaling) String() string { return s.Table().String() }
