package atlas

import (
	"fmt"
	"strings"

	"github.com/fixedpoints/fixedpoints/fpca"
	"github.com/fixedpoints/fixedpoints/fpca/atlas/internal/recorded"
	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
	"github.com/fixedpoints/fixedpoints/widgets"
)

// ExtremeSurvey holds the largest and the smallest density of many rules.
type ExtremeSurvey struct {
	Rows []*fpca.ExtremeDensities // Without their curves and rounds of clipping.
}

// Extremes returns the record of all rules of the given degrees, to seven digits.
func Extremes(degrees ...int) (*ExtremeSurvey, error) {
	s := new(ExtremeSurvey)
	for _, degree := range degrees {
		before := len(s.Rows)
		err := each(fmt.Sprint("extremes-", degree), func(_ string, run *recorded.Run) { s.Rows = append(s.Rows, run.Extremes...) })
		if err != nil {
			return nil, err
		}
		if len(s.Rows) == before {
			return nil, input.Errorf("the extremes of degree %d are not recorded: choose 3 or 4, or run fpca sweep extremes", degree)
		}
	}
	return s, nil
}

// Table returns a row for each rule that has solutions on large random graphs.
func (s *ExtremeSurvey) Table() *widgets.Table {
	t := &widgets.Table{Title: "The smallest and the largest density of each rule", Columns: []widgets.Column{
		{Key: "rule", Title: "Rule"},
		{Key: "smallest", Title: "Smallest"}, {Key: "smallest_level", Title: "Level"}, {Key: "smallest_bound", DataOnly: true},
		{Key: "largest", Title: "Largest"}, {Key: "largest_level", Title: "Level"}, {Key: "largest_bound", DataOnly: true},
	}}
	for _, ends := range s.Rows {
		cells := []widgets.Cell{widgets.Code(string(ends.Rule))}
		for _, goal := range []fpca.Goal{fpca.Smallest, fpca.Largest} {
			if end := ends.Row(goal); end.Density != nil {
				cells = append(cells, end.Cell(), widgets.Text(end.Level), widgets.Bool(end.Bound))
			}
		}
		if len(cells) > 1 {
			t.Add(cells...)
		}
	}
	t.Notes = []string{
		"≥ and ≤ mark a bound: 1RSB is unstable there, or gives no value. Extremes says which.",
		fmt.Sprintf("The other %d rules have no solution.", len(s.Rows)-len(t.Rows)),
	}
	return t
}

// Census counts the ends of each degree by what is known of them.
func (s *ExtremeSurvey) Census() *widgets.Table {
	kinds := []string{"none", "exact", "RS", "RS bound", "1RSB", "1RSB bound"}
	t := &widgets.Table{Title: "Two ends for each rule, by level", Columns: []widgets.Column{{Key: "degree", Title: "Degree"}}}
	for _, kind := range kinds {
		t.Columns = append(t.Columns, widgets.Column{Key: strings.ReplaceAll(strings.ToLower(kind), " ", "_"), Title: kind})
	}
	var degrees []int
	counts := map[int]map[string]int{}
	for _, ends := range s.Rows {
		d := ends.Rule.Degree()
		if counts[d] == nil {
			counts[d], degrees = map[string]int{}, append(degrees, d)
		}
		for _, end := range ends.Rows {
			switch {
			case end.Density == nil:
				counts[d]["none"]++
			case end.Bound:
				counts[d][end.Level+" bound"]++
			default:
				counts[d][end.Level]++
			}
		}
	}
	for _, d := range degrees {
		cells := []widgets.Cell{widgets.Int(d)}
		for _, kind := range kinds {
			cells = append(cells, widgets.Int(counts[d][kind]))
		}
		t.Add(cells...)
	}
	return t
}
