package main

import (
	"math"
	"path/filepath"
	"testing"
)

func TestExtremes(t *testing.T) {
	rows, _ := executeJSON(t, "extremes", "--problem", "independent-set", "--degree", "20")
	if len(rows) != 2 || rows[0]["goal"] != "largest" || math.Abs(rows[0]["density"].(float64)-0.1948089) > 1e-7 || rows[0]["level"] != "1RSB" ||
		rows[0]["stable_i"] != true || rows[0]["stable_ii"] != true ||
		rows[1]["goal"] != "smallest" || rows[1]["density"] != 0.0 || rows[1]["level"] != "exact" || rows[1]["stable_i"] != nil {
		t.Errorf("got %v", rows)
	}
	if rows, _ = executeJSON(t, "extremes", "--rule=----"); rows[0]["density"] != nil || rows[0]["level"] != nil || rows[0]["note"] == nil {
		t.Errorf("got %v", rows)
	}
	refuses(t, "two states", "extremes", "--problem", "colouring:3")
}

func TestOptimize(t *testing.T) {
	dir := t.TempDir()
	rows, _ := executeJSON(t, "optimize", "--rule", "1000", "--nodes", "30", "--goal", "smallest", "--save", dir)
	if len(rows) != 1 || rows[0]["solved"] != true || rows[0]["optimal"] != true {
		t.Fatalf("got %v", rows)
	}
	// Count lists the sizes that have a solution in ascending order.
	sizes, _ := executeJSON(t, "count", "--rule", "1000", "--graph", filepath.Join(dir, "graph-0.edges"))
	if rows[0]["size"] != sizes[0]["size"] {
		t.Errorf("got the size %v, where the counts begin with %v", rows[0]["size"], sizes[0])
	}
	rows, _ = executeJSON(t, "sweep", "optimize", "--rule", "+000", "--rule=----", "--nodes", "20", "--graphs", "2", "--out", filepath.Join(dir, "sweep"))
	if len(rows) != 4 || rows[1]["optimal"] != true || rows[3]["solved"] != false || rows[3]["size"] != nil {
		t.Errorf("got %v", rows)
	}
	refuses(t, "largest or smallest", "optimize", "--rule", "+000", "--goal", "best")
}
