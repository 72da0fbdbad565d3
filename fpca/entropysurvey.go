package fpca

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/fixedpoints/fixedpoints/widgets"
)

// EntropySurvey is the result of LocalEntropyAll.
type EntropySurvey struct {
	Profiles []*EntropyProfile `json:"profiles"` // One for each solution.
}

const surveyTitle = "Local entropy close to each solution"

// FirstWithGap returns the first profile that has a gap, or an error if none has.
func (s *EntropySurvey) FirstWithGap() (*EntropyProfile, error) {
	i := slices.IndexFunc(s.Profiles, func(p *EntropyProfile) bool { return p.Gap != nil && *p.Gap })
	if i < 0 {
		return nil, errors.New("no profile has a gap: try more solutions")
	}
	return s.Profiles[i], nil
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
		lowest := math.NaN()
		for _, row := range p.Rows {
			if row.Converged && row.Distance < p.Peak.Distance && (math.IsNaN(lowest) || *row.Entropy < lowest) {
				lowest = *row.Entropy
			}
		}
		t.Add(widgets.Int(i), widgets.Code(string(p.Rule)), widgets.Int(p.Nodes), widgets.Number(orNaN(p.Frozen), 3), widgets.Number(lowest, 6), p.gapCell())
	}
	return t
}

// Plot shows all profiles at small distances, where gaps open.
func (s *EntropySurvey) Plot() *widgets.Chart {
	c := &widgets.Chart{
		Title: surveyTitle, Empty: fmt.Sprintf("BP converged at no distance up to %g.", insetRange),
		X: widgets.Axis{Label: "Distance d"}, Y: widgets.Axis{Label: "Local entropy s_{LE}"},
		HLines: []widgets.RefLine{{Color: widgets.Grey}},
	}
	for _, p := range s.Profiles {
		curve := widgets.Series{Name: "undecided", Style: widgets.LinePoints, Color: widgets.Grey, Shape: widgets.Cross}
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
