package main

import (
	"os"
	"reflect"
	"strings"
	"testing"
)

func TestSimulate(t *testing.T) {
	t.Chdir(t.TempDir())
	rows := func(line string) []map[string]any {
		rows, _ := executeJSON(t, strings.Fields(line)...)
		return rows
	}
	if got := rows("simulate --rule=---- --nodes 20 --graphs 3 --density 0.2"); len(got) != 3 || got[2]["transient"] != 0.0 || got[2]["period"] != 2.0 || got[2]["density_end"] != 0.5 {
		t.Errorf("got %v", got)
	}
	if got := rows("simulate --rule 1-0+ --nodes 500 --max-steps 5")[0]; got["transient"] != nil || got["period"] != nil || got["converged"] != false {
		t.Errorf("got %v", got)
	}
	if got := rows("simulate --rule 1111 --nodes 10 --density 0 --trace"); len(got) != 3 || got[0]["density"] != 0.0 || got[1]["density"] != 1.0 {
		t.Errorf("got %v", got)
	}
	const twice = "simulate --rule 1+-0 --nodes 12 --graphs 2 --starts 3"
	if alone, swept := rows(twice), rows("sweep "+twice+" --out runs"); len(alone) != 6 || !reflect.DeepEqual(alone, swept) {
		t.Errorf("the sweep gave %v, want %v", swept, alone)
	}

	rows("solve --rule 1000 --nodes 30 --save found")
	rows("solve --problem colouring:12 --graph found/graph-0.edges --save own")
	for _, line := range []string{
		"--rule 1000 --start found/solution-0.txt",
		"--rule 1000 --start found/solution-0.txt --graph found/graph-0.edges",
		"--problem colouring:12 --start own/solution-0.txt --graph own/graph-0.edges",
		"--problem colouring:12 --start own/nodes-0.csv --graph found/graph-0.edges",
	} {
		if got := rows("simulate " + line); len(got) != 1 || got[0]["transient"] != 0.0 || got[0]["period"] != 1.0 {
			t.Errorf("%s: a solution is no fixed point: %v", line, got)
		}
	}
	if err := os.WriteFile("empty", nil, 0o666); err != nil {
		t.Fatal(err)
	}
	for line, want := range map[string]string{
		"--start empty": "is empty", "--start absent": "absent", "--start own/nodes-0.csv": "--graph", "--start own/solution-0.txt": "0 to 1",
		"--start found/solution-0.txt --nodes 32": "30 states for 32", "--start found/solution-0.txt --density 0.5": "own density",
		"--density 1.5": "from 0 to 1", "--density NaN": "from 0 to 1", "--max-steps 0": "from 1 up", "--nodes 11": "11",
	} {
		refuses(t, want, strings.Fields("simulate --rule 1000 "+line)...)
	}
}
