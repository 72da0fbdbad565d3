package main

import (
	"maps"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"
)

// A problem at a degree gives what its rule gives, in every command.
func TestProblemStandsForItsRule(t *testing.T) {
	for _, line := range []string{
		"classify --rs-only", "complexity --m 1 --population 4096", "count --nodes 10", "entropy-curve --points 3",
		"finite-size --nodes 6,8 --graphs 2", "local-entropy --nodes 50 --distance 0.1", "propagate --sizes 20",
		"reinforce --nodes 20", "solve --nodes 20", "compare --nodes 20 --graphs 2 --method annealing",
	} {
		got, _ := executeJSON(t, strings.Fields(line+" --problem independent-set --degree 4")...)
		want, _ := executeJSON(t, strings.Fields(line+" --rule +0000")...)
		for _, row := range slices.Concat(got, want) {
			maps.DeleteFunc(row, func(key string, _ any) bool { return key == "rule" || strings.HasPrefix(key, "seconds") })
		}
		if len(got) == 0 || !reflect.DeepEqual(got, want) {
			t.Errorf("%s:\n%v\nwant\n%v", line, got, want)
		}
		refuses(t, "degree", strings.Fields(line+" --rule +0000 --degree 3")...)
		refuses(t, "required", strings.Fields(line)...)
	}
}

func TestZeroMeansZero(t *testing.T) {
	for _, c := range []struct{ line, flag, key string }{
		{"reinforce --rule 1+-0 --nodes 30 --max-iterations 3", "--retries", "tries"},
		{"solve --rule 1+-00 --nodes 200 --method annealing --sweeps 50", "--temperature", "violated"},
		{"propagate --rule +000 --nodes 20 --max-iterations 500", "--tolerance", "iterations"},
		{"propagate --rule +000 --nodes 20", "--damping", "iterations"},
	} {
		usual, _ := executeJSON(t, strings.Fields(c.line)...)
		zero, _ := executeJSON(t, strings.Fields(c.line+" "+c.flag+" 0")...)
		if zero[0][c.key] == usual[0][c.key] {
			t.Errorf("%s 0 gave the default: %v", c.flag, zero)
		}
	}
	executeJSON(t, strings.Fields("count --rule 1000 --nodes 10 --samples 0")...)
	refuses(t, "from 1 up", strings.Fields("solve --rule 1000 --graphs 0")...)
}

func TestVersion(t *testing.T) {
	if stdout, _, status := execute(t, "--version"); status != 0 || !strings.HasPrefix(stdout, "fpca version ") || !strings.Contains(stdout, runtime.Version()) {
		t.Errorf("status %d, output %q", status, stdout)
	}
}
