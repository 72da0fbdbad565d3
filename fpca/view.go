package fpca

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"

	"github.com/fixedpoints/fixedpoints/widgets"
)

// A result is what a call returns.
type result interface {
	Table() *widgets.Table
	Plot() *widgets.Chart
}

// show is the Show of every result: the plot, if it has something to draw, and then the table.
func show(r result) {
	if chart := r.Plot(); chart.Empty == "" || len(chart.Series) > 0 || len(chart.Panels) > 0 || chart.Drawing != nil {
		chart.Show()
	}
	r.Table().Show()
}

// stackTables puts the tables of one call on several rules one below the other.
// What each says of its rule as a whole becomes a note, and columns in CSV and JSON.
func stackTables(title string, rules []Rule, results []result) *widgets.Table {
	all := &widgets.Table{Title: title, Columns: []widgets.Column{{Key: "rule", Title: "Rule"}}}
	set := func(row []widgets.Cell, column widgets.Column, cell widgets.Cell) []widgets.Cell {
		j := slices.IndexFunc(all.Columns, func(c widgets.Column) bool { return cmp.Or(c.Key, c.Title) == cmp.Or(column.Key, column.Title) })
		if j < 0 {
			j, all.Columns = len(all.Columns), append(all.Columns, column)
		}
		all.Columns[j].DataOnly = all.Columns[j].DataOnly && column.DataOnly
		row = append(row, make([]widgets.Cell, len(all.Columns)-len(row))...)
		row[j] = cell
		return row
	}
	for i, r := range results {
		t, name := r.Table(), rules[i].Short()
		for _, cells := range t.Rows {
			row := []widgets.Cell{ruleCell(rules[i]).ShownAs(name)}
			for j, cell := range cells {
				row = set(row, t.Columns[j], cell)
			}
			for _, f := range t.Summary {
				key := cmp.Or(f.Key, f.Title)
				if slices.ContainsFunc(t.Columns, func(c widgets.Column) bool { return c.Key == key }) {
					key += "_all"
				}
				row = set(row, widgets.Column{Key: key, DataOnly: true}, f.Value)
			}
			all.Add(row...)
		}
		var facts []string
		for _, f := range t.Summary {
			if f.Title != "" {
				facts = append(facts, f.Title+" "+f.Value.String())
			}
		}
		if facts != nil {
			all.Notes = append(all.Notes, name+": "+strings.Join(facts, ", "))
		}
		for _, note := range t.Notes {
			all.Notes = append(all.Notes, name+": "+strings.TrimPrefix(note, name+": "))
		}
	}
	return all
}

// ruleCell shows a rule's symbols as code, which CSV brackets, and a problem's name as text.
func ruleCell(r Rule) widgets.Cell {
	if problemName.MatchString(string(r)) {
		return widgets.Text(string(r))
	}
	if r.Multistate() {
		return widgets.Code(string(r)).ShownAs(r.Short())
	}
	return widgets.Code(string(r))
}

var problemName = regexp.MustCompile(`^[a-z]{2}`)

// estimateCell shows a sampled number with its error, and an exact one to that many decimals.
func estimateCell(e Estimate, decimals int) widgets.Cell {
	cell := widgets.Estimate(e.Value, e.Err)
	if e.Err == 0 {
		return cell.ShownAs(widgets.Number(e.Value, decimals).String())
	}
	return cell
}

func noteCell(note string) widgets.Cell {
	if note == "" {
		return widgets.Cell{}
	}
	return widgets.Text(note)
}

// atMu appends the chemical potential to a title, unless it is zero.
func atMu(title string, mu float64) string {
	if mu == 0 {
		return title
	}
	return fmt.Sprintf("%s at μ = %s", title, widgets.Significant(mu, 3))
}

// subscripted marks up the symbols in a note.
var subscripted = strings.NewReplacer("φ_RS", "φ_{RS}", "φ_s", "φ_{s}").Replace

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

// orNaN returns NaN, which tables and charts leave blank, for a missing number.
func orNaN(v *float64) float64 {
	if v == nil {
		return math.NaN()
	}
	return *v
}

func optionalInt(n *int) widgets.Cell {
	if n == nil {
		return widgets.Cell{}
	}
	return widgets.Int(*n)
}
