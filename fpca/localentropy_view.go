package fpca

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/fixedpoints/fixedpoints/widgets"
)

// insetRange is how far from a solution the close-up plots reach.
const insetRange = 0.015

func (p *EntropyProfile) title() string {
	return fmt.Sprintf("Local entropy around a solution of %s on %d nodes", p.Rule.Short(), p.Nodes)
}

func (p *EntropyProfile) gapCell() widgets.Cell {
	if p.Gap == nil {
		return widgets.Cell{}.ShownAs("undecided")
	}
	return widgets.Bool(*p.Gap)
}

// failures says at which distances BP failed and why, if it did.
func (p *EntropyProfile) failures() string {
	var reasons []string
	distances := map[string][]string{}
	for _, row := range p.Rows {
		if reason := cmp.Or(row.Reason, "BP did not converge"); !row.Converged {
			if distances[reason] == nil {
				reasons = append(reasons, reason)
			}
			distances[reason] = append(distances[reason], fmt.Sprintf("%.3g", row.Distance))
		}
	}
	var sentences []string
	for _, reason := range reasons {
		sentences = append(sentences, fmt.Sprintf("At d = %s, %s.", strings.Join(distances[reason], ", "), reason))
	}
	if len(sentences) > 0 {
		sentences = append(sentences, "That is expected only beyond the furthest solutions.")
	}
	if p.Peak.Reason != "" {
		sentences = append(sentences, fmt.Sprintf("The peak is not known: %s.", p.Peak.Reason))
	}
	return strings.Join(sentences, " ")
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
			{Key: "rule", Value: ruleCell(p.Rule)},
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
func (p *EntropyProfile) Show() { show(p) }

// String returns the table as text.
func (p *EntropyProfile) String() string { return p.Table().String() }

const surveyTitle = "Local entropy close to each solution"

// Table returns one row for each solution.
func (s *EntropySurvey) Table() *widgets.Table {
	t := &widgets.Table{Title: surveyTitle, Columns: []widgets.Column{
		{Key: "solution", Title: "Solution"},
		{Key: "rule", Title: "Rule"},
		{Key: "nodes", Title: "N"},
		{Key: "frozen", Title: "Frozen"},
		{Key: "lowest_entropy", Title: "Lowest s_{LE} before the peak"},
		{Key: "gap", Title: "Gap"},
	}}
	for i, p := range s.Profiles {
		t.Add(widgets.Int(i), ruleCell(p.Rule), widgets.Int(p.Nodes), widgets.Number(orNaN(p.Frozen), 3), widgets.Number(p.dip(), 6), p.gapCell())
	}
	return t
}

// Plot shows all profiles at small distances, where gaps open.
func (s *EntropySurvey) Plot() *widgets.Chart {
	c := &widgets.Chart{
		Title: surveyTitle,
		X:     widgets.Axis{Label: "Distance d"}, Y: widgets.Axis{Label: "Local entropy s_{LE}"},
		HLines: []widgets.RefLine{{Color: widgets.Grey}},
	}
	for _, p := range s.Profiles {
		curve := widgets.Series{Name: "undecided", Style: widgets.LinePoints, Color: widgets.Grey, Shape: widgets.Cross}
		curve.Add(0, 0)
		switch {
		case p.Gap != nil && *p.Gap:
			curve.Name, curve.Color, curve.Shape = "gap", widgets.Orange, widgets.Diamond
		case p.Gap != nil:
			curve.Name, curve.Color, curve.Shape = "no gap", widgets.Blue, widgets.Circle
		}
		for _, row := range p.Rows {
			if row.Distance <= insetRange {
				curve.Add(row.Distance, orNaN(row.Entropy))
			}
		}
		c.Series = append(c.Series, curve)
	}
	return c
}

// Show displays the plot and the table.
func (s *EntropySurvey) Show() { show(s) }

// String returns the table as text.
func (s *EntropySurvey) String() string { return s.Table().String() }
