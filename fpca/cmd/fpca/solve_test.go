package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestSolveCommand(t *testing.T) {
	dir := t.TempDir()
	rows, _ := executeJSON(t, "solve", "--rule", "-0+0", "--nodes", "500", "--graphs", "2", "--method", "steering", "--save", dir)
	if len(rows) != 2 || rows[1]["solved"] != true || rows[1]["violated"] != 0.0 || rows[1]["method"] != "steering" {
		t.Errorf("got %v", rows)
	}
	if states, err := os.ReadFile(filepath.Join(dir, "solution-1.txt")); err != nil || len(strings.Fields(string(states))) != 500 {
		t.Errorf("the saved solution has %d bytes (%v)", len(states), err)
	}
	refuses(t, "steering", "solve", "--rule", "1000", "--method", "magic")
	refuses(t, "not linear", "solve", "--rule", "1+-0", "--method", "elimination")
	refuses(t, "temperature is NaN", "solve", "--rule", "1000", "--temperature", "NaN")
	refuses(t, "one graph", "solve", "--rule", "1000", "--graphs", "2", "--cnf", "-")
	refuses(t, "folder", "solve", "--rule", "1000", "--answer", dir)
}

func TestSolveThroughASATSolver(t *testing.T) {
	dir := t.TempDir()
	write := func(name, text string) string {
		path := filepath.Join(dir, name)
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		return path
	}
	args := []string{"solve", "--problem", "perfect-code", "--graph", write("path.edges", "0 1\n1 2\n")}
	if formula, _, _ := execute(t, append(args, "--cnf", "-")...); !strings.Contains(formula, "\np cnf 3 ") || !strings.Contains(formula, "\n2 1 3 0\n") {
		t.Errorf("the formula is\n%s", formula)
	}
	if rows, _ := executeJSON(t, append(args, "--answer", write("right", "s SATISFIABLE\nv -1 2 -3 0\n"))...); rows[0]["solved"] != true {
		t.Errorf("got %v", rows)
	}
	if rows, _ := executeJSON(t, append(args, "--answer", write("none", "s UNKNOWN\n"))...); rows[0]["solved"] != false || rows[0]["impossible"] != false {
		t.Errorf("got %v", rows)
	}
	refuses(t, "violates", append(args, "--answer", write("wrong", "v 1 -2 3 0\n"))...)
}
