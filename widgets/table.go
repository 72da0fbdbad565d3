package widgets

import (
	"fmt"
	"io"
	"slices"

	"github.com/janpfeifer/gonb/gonbui"
)

// A Table is rows of typed cells. Readers see it as text, HTML or LaTeX;
// programs read it as CSV or JSON.
type Table struct {
	Title   string
	Columns []Column
	Rows    [][]Cell // A short row ends in empty cells.
	Summary []Field  // Values of the table as a whole; in JSON they stand beside "rows".
	Notes   []string // Sentences shown under the table.
}

// A Column describes one cell of each row.
type Column struct {
	Key      string // The name in CSV and JSON; if empty, the title.
	Title    string // The heading; if empty, the key.
	LaTeX    string // The heading as LaTeX source, used as it is; if empty, it is made from the title.
	Err      bool   // Export key_err even if no cell is an Estimate.
	DataOnly bool   // Only CSV and JSON carry the column.
}

// A Field is a named value in a table's summary.
type Field struct {
	Key   string // The name in JSON; if empty, the title.
	Title string // The name for readers; if empty, only JSON carries the field.
	Value Cell
}

// Add appends a row.
func (t *Table) Add(cells ...Cell) { t.Rows = append(t.Rows, cells) }

// Show displays the table in a notebook, and elsewhere prints it. A long table
// can be sorted and filtered.
func (t *Table) Show() {
	if !gonbui.IsNotebook {
		fmt.Print(t)
		return
	}
	show(t)
}

// Save writes the table to a file, in the format that its extension names:
// .txt, .csv, .json, .tex or .html. In a notebook, a failure also shows as a warning.
func (t *Table) Save(path string) error {
	return save(path, t.Write, ".txt", ".csv", ".json", ".tex", ".html")
}

// Write writes the table as PlainText, CSV, JSON, LaTeX or HTML. CSV holds the
// rows alone. LaTeX is a tabular that needs no package, or a longtable beyond
// 40 rows. HTML is a whole page.
func (t *Table) Write(w io.Writer, f Format) error {
	if err := t.check(); err != nil {
		return err
	}
	var out string
	var err error
	switch f {
	case PlainText:
		out = t.String()
	case CSV:
		return t.writeCSV(w)
	case JSON:
		out, err = t.json()
	case LaTeX:
		out = t.latex()
	case HTML:
		out, err = t.html()
		out = page(t.Title, out)
	default:
		err = fmt.Errorf("a table has no format %q: use table, csv, json, latex or html", f)
	}
	if err != nil {
		return err
	}
	_, err = io.WriteString(w, out)
	return err
}

func (t *Table) check() error {
	for i, row := range t.Rows {
		if len(row) > len(t.Columns) {
			return fmt.Errorf("row %d has %d cells but the table has %d columns: add the missing columns", i+1, len(row), len(t.Columns))
		}
	}
	return nil
}

// A column is a Column with its cells.
type column struct {
	Column
	cells []Cell
}

func (t *Table) columns() []column {
	out := make([]column, len(t.Columns))
	for j, c := range t.Columns {
		if c.Key == "" {
			c.Key = labelText(c.Title)
		}
		if c.Title == "" {
			c.Title = c.Key
		}
		out[j] = column{c, make([]Cell, len(t.Rows))}
		for i, row := range t.Rows {
			if j < len(row) {
				out[j].cells[i] = row[j]
			}
		}
	}
	return out
}

func (t *Table) shownColumns() []column {
	return slices.DeleteFunc(t.columns(), func(c column) bool { return c.DataOnly })
}

func (t *Table) shownSummary() []Field {
	return slices.DeleteFunc(slices.Clone(t.Summary), func(f Field) bool { return f.Title == "" || f.Value.shown == "" })
}

// numeric reports whether the column is aligned to the right.
func (c column) numeric() bool { return slices.ContainsFunc(c.cells, Cell.numeric) }
