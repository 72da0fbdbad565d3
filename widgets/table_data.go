package widgets

import (
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strings"
)

// withErrors follows each column of estimates with its key_err column.
func withErrors(columns []column) []column {
	var out []column
	for _, c := range columns {
		out = append(out, c)
		if !c.Err && !slices.ContainsFunc(c.cells, func(c Cell) bool { return c.kind == estimateCell }) {
			continue
		}
		errs := column{Column: Column{Key: c.Key + "_err"}}
		for _, cell := range c.cells {
			errs.cells = append(errs.cells, cell.errorCell())
		}
		out = append(out, errs)
	}
	return out
}

func (t *Table) writeCSV(w io.Writer) error {
	records := make([][]string, len(t.Rows)+1)
	for _, c := range withErrors(t.columns()) {
		records[0] = append(records[0], Text(c.Key).csv())
		for i, cell := range c.cells {
			records[i+1] = append(records[i+1], cell.csv())
		}
	}
	return csv.NewWriter(w).WriteAll(records)
}

func (c Cell) csv() string {
	switch c.kind {
	case codeCell:
		return "[" + c.data + "]"
	case textCell, badgeCell:
		// An apostrophe keeps a spreadsheet from running the text as a formula.
		if strings.IndexAny(strings.TrimLeft(c.data, " "), "=+-@\t\r\n") == 0 {
			return "'" + c.data
		}
	}
	return c.data
}

// json returns one object with a row on each line. It is put together by hand
// to keep the columns in their order.
func (t *Table) json() (string, error) {
	var summary []column
	if t.Title != "" {
		summary = append(summary, column{Column{Key: "title"}, []Cell{Text(labelText(t.Title))}})
	}
	for _, f := range t.Summary {
		if f.Key == "" {
			f.Key = labelText(f.Title)
		}
		summary = append(summary, column{Column{Key: f.Key}, []Cell{f.Value}})
	}
	summary = withErrors(summary)
	columns := withErrors(t.columns())
	if err := distinctKeys(columns); err != nil {
		return "", err
	}
	if err := distinctKeys(summary, "rows", "notes"); err != nil {
		return "", err
	}

	rows := make([]string, len(t.Rows))
	for i := range rows {
		rows[i] = "{" + strings.Join(members(columns, i), ", ") + "}"
	}
	top := append(members(summary, 0), `"rows": `+array(rows))
	if len(t.Notes) > 0 {
		notes := make([]string, len(t.Notes))
		for i, note := range t.Notes {
			notes[i] = quote(labelText(note))
		}
		top = append(top, `"notes": `+array(notes))
	}
	return "{\n  " + strings.Join(top, ",\n  ") + "\n}\n", nil
}

func distinctKeys(columns []column, taken ...string) error {
	for _, c := range columns {
		if slices.Contains(taken, c.Key) {
			return fmt.Errorf("the table uses the key %q twice: give one of them another Key", c.Key)
		}
		taken = append(taken, c.Key)
	}
	return nil
}

func members(columns []column, row int) []string {
	out := make([]string, len(columns))
	for j, c := range columns {
		out[j] = quote(c.Key) + ": " + c.cells[row].json()
	}
	return out
}

func array(items []string) string {
	if len(items) == 0 {
		return "[]"
	}
	return "[\n    " + strings.Join(items, ",\n    ") + "\n  ]"
}

func (c Cell) json() string {
	switch c.kind {
	case textCell, codeCell, badgeCell, decimalCell:
		return quote(c.data)
	case emptyCell:
		return "null"
	}
	if !finite(c.value) {
		return "null"
	}
	return c.data
}

func quote(s string) string {
	out, _ := json.Marshal(s) // A string always has an encoding.
	return string(out)
}
