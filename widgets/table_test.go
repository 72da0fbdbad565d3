package widgets

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
)

const awkward = `</script><b>"a" & 'b' $x$ \input{f} 50% #1 _^~ é 点`

func written(t *testing.T, write func(io.Writer, Format) error, f Format) string {
	t.Helper()
	var buf bytes.Buffer
	if err := write(&buf, f); err != nil {
		t.Fatal(err)
	}
	return buf.String()
}

// run runs a program in dir and returns what it printed.
func run(t *testing.T, dir, program string, args ...string) string {
	t.Helper()
	if _, err := exec.LookPath(program); err != nil && os.Getenv("CI") == "" {
		t.Skipf("%s is not installed", program)
	}
	cmd := exec.CommandContext(t.Context(), program, args...)
	cmd.Dir = dir
	out, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%s: %v\n%s", program, err, out)
	}
	return string(out)
}

func sampleTable() *Table {
	return &Table{
		Title: "Phases",
		Columns: []Column{
			{Key: "rule"}, {Key: "phase"}, {Key: "phi_int", Title: "φ_{int}"},
			{Key: "stable", DataOnly: true}, {Key: "count"},
		},
		Rows: [][]Cell{
			{Code("+-00"), Badge("s1RSB", Red, Star), Estimate(0.01072, 0.00021), Bool(false), Decimal("123456789012345678901")},
			{Code("----"), Text("=1+1").ShownAs("sum"), Number(math.Inf(-1), 4), Bool(true), Int(-3)},
			{Code("0010"), {}, Number(0.5, 4)},
		},
		Summary: []Field{{Key: "phi_s", Title: "φ_{s}", Value: Estimate(0.25, 0.01)}, {Key: "gap", Value: Number(math.NaN(), 1)}},
	}
}

func TestCellText(t *testing.T) {
	for want, cell := range map[string]Cell{
		"0.0107(2)": Estimate(0.01072, 0.00021),
		"0.011(1)":  Estimate(0.01072, 0.00097), // The error rounds up into the next place.
		"0.000(3)":  Estimate(-0.0001, 0.003),
		"1235(27)":  Estimate(1234.6, 27),
		"−0.2500":   Estimate(-0.25, 0),
		"1.0000(?)": Estimate(1, math.NaN()),
		"−∞":        Estimate(math.Inf(-1), 0.1),
		"":          Estimate(math.NaN(), 0.1),
		"0.00":      Number(-1e-9, 2),
		"123000":    Significant(123456, 3),
		"1.2e−07":   Significant(1.234e-7, 2),
	} {
		if cell.String() != want {
			t.Errorf("got %q, want %q", cell, want)
		}
	}
}

func TestTableJSON(t *testing.T) {
	var got, want any
	if err := json.Unmarshal([]byte(written(t, sampleTable().Write, JSON)), &got); err != nil {
		t.Fatal(err)
	}
	err := json.Unmarshal([]byte(`{"title": "Phases", "phi_s": 0.25, "phi_s_err": 0.01, "gap": null, "rows": [
		{"rule": "+-00", "phase": "s1RSB", "phi_int": 0.01072, "phi_int_err": 0.00021, "stable": false, "count": "123456789012345678901"},
		{"rule": "----", "phase": "=1+1", "phi_int": null, "phi_int_err": null, "stable": true, "count": -3},
		{"rule": "0010", "phase": null, "phi_int": 0.5, "phi_int_err": 0, "stable": null, "count": null}]}`), &want)
	if err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %v\nwant %v (%v)", got, want, err)
	}
	if got := written(t, new(Table).Write, JSON); got != "{\n  \"rows\": []\n}\n" {
		t.Errorf("an empty table gives %q", got)
	}
}

func TestTableCSV(t *testing.T) {
	table := sampleTable()
	table.Add(Cell{}, Text(awkward+",\n"))
	got, err := csv.NewReader(strings.NewReader(written(t, table.Write, CSV))).ReadAll()
	want := [][]string{
		{"rule", "phase", "phi_int", "phi_int_err", "stable", "count"},
		{"[+-00]", "s1RSB", "0.01072", "0.00021", "false", "123456789012345678901"},
		{"[----]", "'=1+1", "-inf", "", "true", "-3"},
		{"[0010]", "", "0.5", "0", "", ""},
		{"", awkward + ",\n", "", "", "", ""},
	}
	if err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %q\nwant %q (%v)", got, want, err)
	}
}

func TestTextStaysText(t *testing.T) {
	table := &Table{
		Title: awkward, Columns: []Column{{Title: awkward}}, Notes: []string{awkward},
		Summary: []Field{{Title: awkward, Value: Text(awkward)}},
		Rows:    [][]Cell{{Text(awkward)}, {Code(awkward)}, {Badge(awkward, 0, 0)}, {Text("\x1b[2J\n")}},
	}
	if page := written(t, table.Write, HTML); strings.Contains(page, "</script>") || strings.Count(page, "&lt;/script&gt;&lt;b&gt;") != 9 {
		t.Errorf("markup got through:\n%s", page)
	}
	if strings.Contains(table.String(), "\x1b") {
		t.Error("a terminal escape got through")
	}
}

func TestLaTeXCompiles(t *testing.T) {
	short, long := sampleTable(), sampleTable()
	short.Title, short.Notes = "two\n\\lines", []string{"x^{2} ⟨ρ⟩ 10⁻⁴ " + awkward}
	short.Add(Text("[1pt]"), Text(awkward))
	short.Add(Text("*"))
	for _, symbols := range []map[rune]string{latexText, latexMath} {
		for r := range symbols {
			long.Add(Code(string(r)), Text(string(r)))
		}
	}
	for accent := range latexAccents {
		long.Add(Text("o"+string(accent)), Text("c"+string(accent)))
	}
	dir := t.TempDir()
	source := `\documentclass{article}\usepackage[a3paper,landscape]{geometry}\usepackage{longtable}\begin{document}` + "\n" +
		written(t, short.Write, LaTeX) + written(t, long.Write, LaTeX) + written(t, new(Table).Write, LaTeX) + `\end{document}`
	if err := os.WriteFile(filepath.Join(dir, "t.tex"), []byte(source), 0o666); err != nil {
		t.Fatal(err)
	}
	run(t, dir, "pdflatex", "-halt-on-error", "-interaction=nonstopmode", "t.tex")
	text := run(t, dir, "pdftotext", "-layout", "t.pdf", "-")
	for _, want := range []string{"----", "0.0107(2)", "−∞", "[1pt]", "input{f}", "50% #1", "[U+70B9]"} {
		if !strings.Contains(text, want) {
			t.Errorf("the typeset table lacks %q:\n%s", want, text)
		}
	}
}

func TestSave(t *testing.T) {
	path := filepath.Join(t.TempDir(), "t.JSON")
	if err := sampleTable().Save(path); err != nil {
		t.Fatal(err)
	}
	for want, bad := range map[string]*Table{
		"row 1 has 2 cells": {Columns: []Column{{Key: "a"}}, Rows: [][]Cell{{Int(1), Int(2)}}},
		`"a_err" twice`:     {Columns: []Column{{Key: "a", Err: true}, {Key: "a_err"}}},
		`"rows" twice`:      {Summary: []Field{{Key: "rows"}}},
	} {
		if err := bad.Save(path); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
	if got, _ := os.ReadFile(path); string(got) != written(t, sampleTable().Write, JSON) {
		t.Errorf("a failed Save left %q", got)
	}
	if err := sampleTable().Save(path + ".pdf"); err == nil || !strings.Contains(err.Error(), ".csv") {
		t.Errorf("got %v, want the list of extensions", err)
	}
}

func ExampleTable() {
	t := &Table{Columns: []Column{{Key: "rule"}, {Key: "phi_int", Title: "φ_{int}"}}}
	t.Add(Code("+-00"), Estimate(0.01072, 0.00021))
	t.Add(Code("0+-0"), Number(math.Inf(-1), 4))
	fmt.Print(t)
	// Output:
	// rule      φ_int
	// ────  ─────────
	// +-00  0.0107(2)
	// 0+-0         −∞
}
