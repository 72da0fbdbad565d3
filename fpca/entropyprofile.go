package fpca

import (
	"fmt"
	"strings"

	"gonum.org/v1/gonum/stat"

	"github.com/fixedpoints/fixedpoints/widgets"
)

// insetRange is how far from a solution the close-up plots reach.
const insetRange = 0.015

// EntropyProfile is the result of LocalEntropy.
type EntropyProfile struct {
	Rule     Rule                 `json:"rule"`
	Nodes    int                  `json:"nodes"`
	Settings LocalEntropySettings `json:"settings"` // With the defaults filled in.
	Rows     []EntropyRow         `json:"rows"`     // By ascending distance.

	// Gap says whether some distance has no solutions (a negative entropy) while
	// a greater one has. It is nil if BP failed where a gap could lie.
	Gap       *bool      `json:"gap"`
	Peak      EntropyRow `json:"peak"`       // At κ = 0: the distance of most solutions.
	RSEntropy *float64   `json:"rs_entropy"` // Of all solutions; nil on an irregular graph.
	Frozen    *float64   `json:"frozen"`     // The solution's share of frozen nodes.
}

// EntropyRow is the local entropy at one distance.
type EntropyRow struct {
	Distance   float64  `json:"distance"` // The share of nodes that differ from the solution.
	Entropy    *float64 `json:"entropy"`  // s = φ − κd; nil unless Converged.
	Kappa      float64  `json:"kappa"`
	Iterations int      `json:"iterations"`
	Converged  bool     `json:"converged"`
}

// Unconstrained returns the entropy of all configurations at the row's
// distance, solutions or not: −d ln d − (1−d) ln(1−d).
func (r EntropyRow) Unconstrained() float64 {
	return stat.Entropy([]float64{r.Distance, max(1-r.Distance, 0)})
}

func (p *EntropyProfile) title() string {
	return fmt.Sprintf("Local entropy around a solution of %s on %d nodes", p.Rule, p.Nodes)
}

func (p *EntropyProfile) gapCell() widgets.Cell {
	if p.Gap == nil {
		return widgets.Cell{}.ShownAs("undecided")
	}
	return widgets.Bool(*p.Gap)
}

// failures returns a sentence on the distances at which BP failed, if any.
func (p *EntropyProfile) failures() string {
	failed := 0
	for _, row := range p.Rows {
		if !row.Converged {
			failed++
		}
	}
	if failed == 0 {
		return ""
	}
	return fmt.Sprintf("BP did not converge at %d of the %d distances, which is expected only beyond the furthest solutions.", failed, len(p.Rows))
}

// Table returns one row for each distance.
func (p *EntropyProfile) Table() *widgets.Table {
	t := &widgets.Table{
		Title: p.title(),
		Columns: []widgets.Column{
			{Key: "distance", Title: "Distance"},
			{Key: "entropy", Title: "s_{LE}"},
			{Key: "unconstrained", Title: "Unconstrained"},
			{Key: "kappa", Title: "κ"},
			{Key: "iterations", Title: "Iterations"},
			{Key: "converged", Title: "Converged"},
		},
		Summary: []widgets.Field{
			{Key: "gap", Title: "Gap", Value: p.gapCell()},
			{Key: "frozen", Title: "Frozen nodes", Value: widgets.Number(orNaN(p.Frozen), 3)},
			{Key: "peak_entropy", Title: "Entropy at the peak", Value: widgets.Number(orNaN(p.Peak.Entropy), 5)},
			{Key: "rs_entropy", Title: "RS entropy", Value: widgets.Number(orNaN(p.RSEntropy), 5)},
			{Key: "rule", Value: widgets.Code(string(p.Rule))},
			{Key: "nodes", Value: widgets.Int(p.Nodes)},
			{Key: "seed", Value: widgets.Decimal(fmt.Sprint(p.Settings.Seed))},
		},
	}
	for _, row := range p.Rows {
		var kappa widgets.Cell
		if row.Converged {
			kappa = widgets.Number(row.Kappa, 3)
		}
		t.Add(widgets.Number(row.Distance, 5), widgets.Number(orNaN(row.Entropy), 6), widgets.Number(row.Unconstrained(), 6),
			kappa, widgets.Int(row.Iterations), widgets.Bool(row.Converged))
	}
	if note := p.failures(); note != "" {
		t.Notes = []string{note}
	}
	return t
}

// Plot shows the entropy against the distance, with an inset near zero, as in
// the paper's Figure 3.
func (p *EntropyProfile) Plot() *widgets.Chart {
	// At distance 0 lies the solution itself.
	curve := func(name string, style widgets.Style, color widgets.Color) widgets.Series {
		return widgets.Series{Name: name, Style: style, Color: color, X: []float64{0}, Y: []float64{0}}
	}
	all, near := curve("local entropy", widgets.LinePoints, widgets.Blue), curve("local entropy", widgets.LinePoints, widgets.Blue)
	free := curve("unconstrained", widgets.Line, widgets.Grey)
	var converged, visible bool
	var lowest, highest float64
	for _, row := range p.Rows {
		all.Add(row.Distance, orNaN(row.Entropy))
		if row.Entropy != nil {
			converged, lowest, highest = true, min(lowest, *row.Entropy), max(highest, *row.Entropy)
		}
		if row.Distance <= insetRange {
			near.Add(row.Distance, orNaN(row.Entropy))
			free.Add(row.Distance, row.Unconstrained())
			visible = visible || orNaN(row.Entropy) > row.Unconstrained()/10
		}
	}
	c := &widgets.Chart{
		Title: p.title(), Note: strings.TrimSpace(fmt.Sprintf("Gap: %s. %s", p.gapCell(), p.failures())),
		X: widgets.Axis{Label: "Distance d"}, Y: widgets.Axis{Label: "Local entropy s_{LE}"},
	}
	if !converged {
		c.Empty = "BP converged at no distance: raise Damping or MaxIterations."
		return c
	}
	c.Series = []widgets.Series{all}
	if p.RSEntropy != nil {
		c.HLines = []widgets.RefLine{{At: *p.RSEntropy, Label: "RS entropy", Color: widgets.Orange}}
	}
	if len(near.Y) > 2 {
		c.Inset = &widgets.Chart{Series: []widgets.Series{near}, HLines: []widgets.RefLine{{Color: widgets.Grey}}}
		c.Y.Min, c.Y.Max = lowest, highest+0.8*(highest-lowest) // leaves room above the curve
		// Beside a curve far below it, the unconstrained entropy would hide the gap.
		if visible {
			c.Inset.Series = append(c.Inset.Series, free)
			c.Note = "The grey line counts all configurations. " + c.Note
		}
	}
	return c
}

// Show displays the plot and the table.
func (p *EntropyProfile) Show() {
	p.Plot().Show()
	p.Table().Show()
}

// String returns the table as text.
func (p *EntropyProfile) String() string { return p.Table().String() }
