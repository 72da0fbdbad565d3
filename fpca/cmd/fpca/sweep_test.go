package main

import (
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
)

func TestSweepsPrintWhatTheirCommandsPrint(t *testing.T) {
	for _, line := range []string{
		"classify --degree 2 --rs-only --mu 0.5",
		"classify --rule [1,0,1,0] --rule=----",
		"reinforce --rule -0+0 --nodes 200 --graphs 3 --seed 5",
		"reinforce --problem independent-set --degree 4 --nodes 50",
		"classify --problem perfect-code --degree 4 --rs-only",
		"complexity --rule 1000 --m 1 --population 4096",
		"count --problem dominating-set --nodes 12",
		"entropy-curve --problem independent-set --degree 5 --points 3",
		"finite-size --rule 1000 --nodes 6,8 --graphs 2",
		"local-entropy --rule +000 --nodes 100 --distance 0.1,0.2",
		"propagate --rule 1000 --nodes 10,20 --graphs 2 --mu 1",
		"solve --rule 1010 --nodes 40 --graphs 2 --first-graph 3",
	} {
		args := strings.Fields(line)
		_, want := executeJSON(t, args...)
		sweep := slices.Concat([]string{"sweep"}, args, []string{"--out", t.TempDir()})
		for _, run := range []string{"first", "second"} {
			if _, got := executeJSON(t, sweep...); !reflect.DeepEqual(got, want) {
				t.Errorf("%s, %s run:\n%v\nwant\n%v", line, run, got, want)
			}
		}
	}
}

func TestSweepOfSeveralRulesOnAGraphFile(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := os.WriteFile("square.txt", []byte("a b\nb c\nc d\nd a\n"), 0o666); err != nil {
		t.Fatal(err)
	}
	args := strings.Fields("sweep reinforce --rule --- --problem maximal-independent-set --graph square.txt --out out --save found")
	rows, _ := executeJSON(t, args...)
	if len(rows) != 2 || rows[0]["rule"] != "---" || rows[0]["solved"] != false || rows[1]["solved"] != true {
		t.Errorf("rows: %v", rows)
	}
	saved, _ := os.ReadFile(filepath.Join("found", "rule_maximal-independent-set", "solution-0.txt"))
	if got := strings.Join(strings.Fields(string(saved)), ""); got != "1010" && got != "0101" {
		t.Errorf("saved %q, which is no maximal independent set of a square", saved)
	}

	if err := os.WriteFile("square.txt", []byte("a b\nc d\nb d\nc a\n"), 0o666); err != nil {
		t.Fatal(err)
	}
	refuses(t, "other settings: graph.", args...)
}

func TestSweepRefusals(t *testing.T) {
	t.Chdir(t.TempDir())
	executeJSON(t, strings.Fields("sweep reinforce --rule 1000 --nodes 20 --out used")...)
	for line, want := range map[string]string{
		"reinforce --rule 1000 --nodes 40 --out used":            "nodes is 20 there and 40 here",
		"reinforce --rule 1000 --nodes 20 --graphs 2 --out used": "graphs is 1 there and 2 here;",
		"classify --rule 1000 --out used":                        "the command is reinforce there and classify here",

		"":                                       "classify or reinforce",
		"frobnicate":                             "frobnicate",
		"classify --degree 2":                    `"out"`,
		"classify --rule 10x0 --out new":         "10x0",
		"classify --degree 2 --mu NaN --out new": "NaN",
		"reinforce --rule 1000 --nodes 21 --out new":                                              "21",
		"reinforce --problem colouring:32 --nodes 100000000 --degree 10 --out new":                "memory",
		"finite-size --rule 1000 --graphs 100000 --nodes 4,6,8,10,12,14,16,18,20,22,24 --out new": "units",
		"classify --degree 2 --out new --time 5":                                                  "add --slurm",
		"classify --degree 2 --out new --slurm --sbatch=job.sh":                                   "long option",
		"classify --degree 2 --out new --slurm --detach --resubmit 1":                             "leave out --detach",
		"reinforce --rule 1000 --out new --resubmit 1":                                            "add --slurm",
	} {
		refuses(t, want, strings.Fields("sweep "+line)...)
	}
	if _, err := os.Stat("new"); err == nil {
		t.Error("bad input left a folder, which would refuse the mended command")
	}

	t.Setenv("PATH", "")
	if _, message, status := execute(t, strings.Fields("sweep classify --degree 2 --out new --slurm")...); status != 1 || !strings.Contains(message, "login node") {
		t.Errorf("without Slurm: status %d, message %q", status, message)
	}
}

func TestSweepOfSeveralRulesKeepsWhatEachSays(t *testing.T) {
	dir := t.TempDir()
	rows, _ := executeJSON(t, "sweep", "count", "--rule", "+000", "--rule", "1000", "--nodes", "4", "--out", dir)
	// On four nodes, all joined, a set is independent if it has at most one, and maximal with one.
	var got []string
	for _, row := range rows {
		got = append(got, fmt.Sprintf("%v %v %v %v", row["rule"], row["size"], row["count"], row["count_all"]))
	}
	if want := []string{"+000 0 1 5", "+000 1 4 5", "1000 1 4 4"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
	if shown, _ := executeJSON(t, "sweep", "show", dir); !reflect.DeepEqual(shown, rows) {
		t.Errorf("show printed %v", shown)
	}
}
