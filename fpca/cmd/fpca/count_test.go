package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func graphFileWith(t *testing.T, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "graph")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestCountPetersenGraph(t *testing.T) {
	rows, object := executeJSON(t, "count", "--rule", "+000", "--graph", graphFileWith(t, "IheA@GUAo\n"))
	want := "[map[count:1 size:0] map[count:10 size:1] map[count:30 size:2] map[count:30 size:3] map[count:5 size:4]]"
	if fmt.Sprint(rows) != want || object["count"] != "76" || rows[0]["count"] != "1" {
		t.Errorf("got %v", object)
	}
}

func TestCountWithoutSolutions(t *testing.T) {
	rows, object := executeJSON(t, "count", "--problem", "perfect-code", "--nodes", "10")
	if rows == nil || len(rows) != 0 || object["count"] != "0" || object["entropy"] != nil {
		t.Errorf("got %v", object)
	}
}

func TestSamplesNameTheirNodes(t *testing.T) {
	path := graphFileWith(t, "from,to\nAda,Bo\nBo,Ada\nBo,Cy\nCy,\"Di, Jr\"\n")
	stdout, stderr, status := execute(t, "count", "--problem", "perfect-code", "--graph", path, "--samples", "1")
	if status != 0 || !strings.Contains(stdout, `Ada, "Di, Jr"`) || !strings.Contains(stderr, "both directions merged: 1 (line 3)") {
		t.Errorf("status %d\n%s%s", status, stdout, stderr)
	}
}

func TestSearchesNameTheirNodes(t *testing.T) {
	path, dir := graphFileWith(t, "Ada Bo\nBo =Cy\n"), t.TempDir()
	for _, command := range []string{"reinforce", "solve"} {
		_, object := executeJSON(t, command, "--problem", "perfect-code", "--graph", path, "--save", dir)
		table, err := os.ReadFile(filepath.Join(dir, "nodes-0.csv"))
		if object["occupied"] != "Bo" || err != nil || !strings.Contains(string(table), "\nBo,1,") || strings.Contains(string(table), "\n=Cy") {
			t.Errorf("%s: got %v and %q, %v", command, object, table, err)
		}
	}
	_, object := executeJSON(t, "local-entropy", "--problem", "perfect-code", "--graph", path, "--solution", filepath.Join(dir, "solution-0.txt"))
	if object["nodes"] != 3.0 {
		t.Errorf("got %v", object)
	}
}

func TestCountRefusals(t *testing.T) {
	looped := graphFileWith(t, "a b\nb b\n")
	refuses(t, "line 2", "count", "--problem", "independent-set", "--graph", looped)
	refuses(t, `node "a" has degree 1`, "count", "--rule", "+000", "--graph", looped, "--drop-self-loops")
	refuses(t, "check the path", "count", "--rule", "+000", "--graph", looped+"-missing")
	refuses(t, "can be read", "count", "--rule", "+000", "--graph", t.TempDir())
	refuses(t, "--graph", "count", "--rule", "+000", "--header", "yes")
	refuses(t, "smaller", "count", "--rule", "+000", "--nodes", "2000")
}
