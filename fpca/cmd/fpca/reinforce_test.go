package main

import (
	"os"
	"path/filepath"
	"reflect"
	"testing"
)

func TestReinforceCommand(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "new folder")
	rows, _ := executeJSON(t, "reinforce", "--rule", "-110", "--nodes", "200", "--graphs", "2", "--save", dir)
	if len(rows) != 2 || rows[1]["solved"] != true || rows[1]["violated"] != 0.0 || rows[1]["pi"] == nil {
		t.Fatal(rows)
	}

	// What was saved is a solution on the saved graph, and on no other.
	saved := []string{"local-entropy", "--rule", "-110", "--distance", "0.1", "--solution", filepath.Join(dir, "solution-1.txt"), "--graph"}
	if rows, _ := executeJSON(t, append(saved, filepath.Join(dir, "graph-1.edges"))...); len(rows) != 1 || rows[0]["converged"] != true {
		t.Error(rows)
	}
	refuses(t, "give a solution", append(saved, filepath.Join(dir, "graph-0.edges"))...)

	rows, _ = executeJSON(t, "reinforce", "--rule=----", "--nodes", "10", "--pi", "0.3,0", "--max-iterations", "5", "--save", dir)
	if rows[0]["solved"] != false || rows[0]["violated"] != 10.0 || rows[0]["iterations"] != 10.0 {
		t.Error(rows)
	}
	if _, err := os.Stat(filepath.Join(dir, "solution-0.txt")); err == nil {
		t.Error("the old solution was left beside the new graph")
	}

	if rows, _ := executeJSON(t, "reinforce", "--problem", "dominating-set", "--graph", graphFileWith(t, "a b\nb c\n")); rows[0]["solved"] != true {
		t.Error(rows)
	}
	refuses(t, "rule", "reinforce")
	refuses(t, "--nodes", "reinforce", "--rule", "1000", "--nodes", "0")
	refuses(t, "0.7", "reinforce", "--rule", "1000", "--pi", "0.7")
}

func TestLocalEntropyCommand(t *testing.T) {
	rows, object := executeJSON(t, "local-entropy", "--rule", "++++", "--nodes", "100")
	if len(rows) < 20 || rows[0]["distance"] != 0.01 || rows[0]["entropy"] == nil || rows[0]["converged"] != true || object["gap"] != false {
		t.Error(object)
	}
	if _, object := executeJSON(t, "local-entropy", "--rule=----", "--nodes", "10"); !reflect.DeepEqual(object["rows"], []any{}) || object["gap"] != nil {
		t.Error(object)
	}
	refuses(t, "1.5", "local-entropy", "--rule", "1010", "--nodes", "100000", "--distance", "1.5")
	refuses(t, "--graph", "local-entropy", "--rule", "1000", "--solution", "solution-0.txt")
}
