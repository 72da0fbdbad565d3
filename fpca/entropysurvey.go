package fpca

import (
	"math"

	"github.com/fixedpoints/fixedpoints/widgets"
)

// EntropySurvey is the result of LocalEntropyAll.
type EntropySurvey struct {
	Profiles []*EntropyProfile `json:"profiles"` // One for each solution.
}

const surveyTitle = "Local entropy close to each solution"

// Lowest returns the profile that dips lowest before its peak: the one with the
// deepest gap, if any has a gap. It is nil for an empty survey.
func (s *EntropySurvey) Lowest() (lowest *EntropyProfile) {
	for _, p := range s.Profiles {
		if lowest == nil || p.dip() < lowest.dip() || math.IsNaN(lowest.dip()) {
			lowest = p
		}
	}
	return lowest
}

// dip returns the lowest entropy before the peak, or NaN if none converged.
func (p *EntropyProfile) dip() float64 {
	dip := math.NaN()
	for _, row := range p.Rows {
		if row.Distance < p.Peak.Distance && (orNaN(row.Entropy) < dip || math.IsNaN(dip)) {
			dip = orNaN(row.Entropy)
		}
	}
	return dip
}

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
		t.Add(widgets.Int(i), widgets.Code(string(p.Rule)), widgets.Int(p.Nodes), widgets.Number(orNaN(p.Frozen), 3), widgets.Number(p.dip(), 6), p.gapCell())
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
func (s *EntropySurvey) Show() {
	s.Plot().Show()
	s.Table().Show()
}

// String returns the table as text.
func (s *EntropySurvey) String() string { return s.Table().String() }
