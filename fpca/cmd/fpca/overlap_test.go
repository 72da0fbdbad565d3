package main

import (
	"math"
	"testing"
)

func TestOverlap(t *testing.T) {
	rows, object := executeJSON(t, "overlap", "--rule", "10100", "--distance", "0.1,0")
	gap, _ := object["gap"].([]any)
	if len(rows) != 2 || rows[0]["distance"] != 0.1 || rows[0]["converged"] != true || rows[0]["entropy"].(float64) >= 0 ||
		len(gap) != 2 || math.Abs(gap[1].(float64)-0.3205) > 1e-4 {
		t.Errorf("got %v", object)
	}
	rows, object = executeJSON(t, "overlap", "--rule=----", "--distance", "0.1")
	if gap, present := object["gap"]; !present || gap != nil || rows[0]["entropy"] != nil || rows[0]["converged"] != true {
		t.Errorf("got %v", object)
	}
	refuses(t, "from 0 to 1", "overlap", "--rule", "1010", "--distance", "2")
}
