package fpca

import (
	"fmt"

	"gonum.org/v1/gonum/stat"

	"github.com/fixedpoints/fixedpoints/widgets"
)

// Hardness is the result of ReinforceAll.
type Hardness struct {
	Searches []*Search `json:"searches"` // One for each rule.
}

const hardnessTitle = "Rate of success of reinforcement"

// Table returns one row for each rule.
func (h *Hardness) Table() *widgets.Table {
	t := &widgets.Table{
		Title: hardnessTitle,
		Columns: []widgets.Column{
			{Key: "rule", Title: "Rule"},
			{Key: "nodes", Title: "N"},
			{Key: "graphs", Title: "Graphs"},
			{Key: "solved", Title: "Solved"},
			{Key: "rate", Title: "Rate", Err: true},
			{Key: "violated", Title: "Left violated", Err: true},
			{Key: "frozen", Title: "Frozen", Err: true},
		},
		Notes: []string{"Left violated is the mean over the unsolved graphs, and Frozen the mean share of frozen nodes over the solutions."},
	}
	for _, s := range h.Searches {
		var violated, frozen []float64
		for _, row := range s.Rows {
			if row.Solved {
				frozen = append(frozen, orNaN(row.Frozen))
			} else {
				violated = append(violated, float64(row.Violated))
			}
		}
		rate := s.Rate()
		t.Add(widgets.Code(string(s.Rule)), widgets.Int(s.Settings.Nodes), widgets.Int(len(s.Rows)), widgets.Int(s.Solved()),
			widgets.Estimate(rate.Value, rate.Err), meanCell(violated, 0), meanCell(frozen, 3))
	}
	return t
}

// meanCell returns the mean of a sample, with its error if the sample shows any.
func meanCell(sample []float64, decimals int) widgets.Cell {
	if len(sample) == 0 {
		return widgets.Cell{}
	}
	mean, spread := stat.MeanStdDev(sample, nil)
	if spread > 0 {
		return widgets.Estimate(mean, stat.StdErr(spread, float64(len(sample))))
	}
	return widgets.Number(mean, decimals)
}

// Plot shows the rate of success of each rule.
func (h *Hardness) Plot() *widgets.Chart {
	c := &widgets.Chart{Title: hardnessTitle, X: widgets.Axis{Label: "Rule"}, Y: widgets.Axis{Label: "Share of graphs solved"}}
	rates := widgets.Series{Style: widgets.Points}
	for _, s := range h.Searches {
		rate := s.Rate()
		c.X.Categories = append(c.X.Categories, string(s.Rule))
		rates.Y, rates.YErr = append(rates.Y, rate.Value), append(rates.YErr, rate.Err)
		rates.Labels = append(rates.Labels, fmt.Sprintf("%d of %d graphs of %d nodes", s.Solved(), len(s.Rows), s.Settings.Nodes))
	}
	c.Series = []widgets.Series{rates}
	return c
}

// Show displays the table.
func (h *Hardness) Show() { h.Table().Show() }

// String returns the table as text.
func (h *Hardness) String() string { return h.Table().String() }
