package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// module returns the API of a module of two packages, of which a may import b.
func module(t *testing.T, a, b string) api {
	t.Helper()
	dir := t.TempDir()
	for name, text := range map[string]string{
		"go.mod": "module example.com/m\ngo 1.26",
		"a/a.go": "package a; import \"example.com/m/b\"; " + strings.ReplaceAll(a, "'", "`"),
		"b/b.go": "package b; " + strings.ReplaceAll(b, "'", "`"),
	} {
		path := filepath.Join(dir, name)
		_ = os.MkdirAll(filepath.Dir(path), 0o777) // Writing fails if this did.
		if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	loaded, err := load(dir)
	if err != nil {
		t.Fatal(err)
	}
	return loaded
}

func TestBreaks(t *testing.T) {
	const (
		row    = `type Row struct{ X int 'json:"x"'; Z int 'json:"-"' }; func (Row) Show(n int) {}; `
		call   = `func Call(b.Old) *Row { return nil }; `
		old    = `type Old int; `
		moved  = `type Row = b.Row; ` + call
		record = "api.zip"
	)
	path := filepath.Join(t.TempDir(), record)
	if err := module(t, row+call, old).write(path); err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct{ name, a, b, want string }{
		{"an addition", row + call + "func More() {}", old, ""},
		{"a type renamed behind an alias", row + strings.Replace(call, "Old", "New", 1), "type New int; type Old = New", ""},
		{"a type moved behind an alias", moved, old + strings.Replace(row, "n int", "m int", 1), ""},
		{"a key added", strings.Replace(row, `"-"`, `"z"`, 1) + call, old, ""},
		{"a function removed", row + "var _ b.Old", old, "a.Call: removed"},
		{"an argument added", row + strings.Replace(call, "b.Old", "b.Old, int", 1), old, "a.Call: changed"},
		{"a key renamed", strings.Replace(row, `"x"`, `"y"`, 1) + call, old, "a.Row.X: was"},
		{"a field lost in a move", moved, old + strings.Replace(row, "X", "Y", 1), "a.Row.X: was"},
		{"a method changed in a move", moved, old + strings.Replace(row, "n int", "n uint", 1), "a.Row.Show: was"},
	} {
		err := check(module(t, c.a, c.b), path)
		if (err == nil) != (c.want == "") || err != nil && !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want %q", c.name, err, c.want)
		}
	}
}
