package fpca

import (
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

// A tablePart is a table with what sets it apart from others of its kind, such as its rule.
type tablePart struct {
	label widgets.Cell
	table *widgets.Table
}

// stackTables puts tables one below the other, with their labels in a column of
// that key. What each says of itself as a whole becomes a note, and columns in
// CSV and JSON. One table is returned as it is.
func stackTables(title, key string, parts []tablePart) *widgets.Table {
	if len(parts) == 1 {
		return parts[0].table
	}
	all := &widgets.Table{Title: title, Columns: []widgets.Column{{Key: key}}}
	set := func(row []widgets.Cell, column widgets.Column, cell widgets.Cell) []widgets.Cell {
		j := slices.IndexFunc(all.Columns, func(c widgets.Column) bool { return c.Key == column.Key })
		if j < 0 {
			j, all.Columns = len(all.Columns), append(all.Columns, column)
		}
		all.Columns[j].DataOnly = all.Columns[j].DataOnly && column.DataOnly
		row = append(row, make([]widgets.Cell, len(all.Columns)-len(row))...)
		row[j] = cell
		return row
	}
	for _, part := range parts {
		t, name := part.table, part.label.String()+": "
		for _, cells := range t.Rows {
			row := []widgets.Cell{part.label}
			for j, cell := range cells {
				row = set(row, t.Columns[j], cell)
			}
			for _, f := range t.Summary {
				if slices.ContainsFunc(t.Columns, func(c widgets.Column) bool { return c.Key == f.Key }) {
					f.Key += "_all"
				}
				row = set(row, widgets.Column{Key: f.Key, DataOnly: true}, f.Value)
			}
			row[0] = part.label
			all.Add(row...)
		}
		var facts []string
		for _, f := range t.Summary {
			if f.Title != "" {
				facts = append(facts, f.Title+" = "+f.Value.String())
			}
		}
		if facts != nil {
			all.Notes = append(all.Notes, name+strings.Join(facts, ", "))
		}
		for _, note := range t.Notes {
			if !slices.ContainsFunc(parts, func(p tablePart) bool { return !slices.Contains(p.table.Notes, note) }) {
				all.Notes = append(slices.DeleteFunc(all.Notes, func(n string) bool { return n == note }), note) // All say so.
			} else {
				all.Notes = append(all.Notes, name+strings.TrimPrefix(note, name))
			}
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
