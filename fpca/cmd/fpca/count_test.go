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
	for _, nodes := range []string{"2000", "200000"} {
		refuses(t, "fpca propagate", "count", "--rule", "+000", "--nodes", nodes)
	}
}

func TestGraphFromStandardInput(t *testing.T) {
	file, err := os.Open(graphFileWith(t, "3 2\n2\n1 3\n2\n"))
	if err != nil {
		t.Fatal(err)
	}
	defer func(stdin *os.File) { os.Stdin = stdin; _ = file.Close() }(os.Stdin)
	os.Stdin = file
	if _, object := executeJSON(t, "count", "--problem", "independent-set", "--graph", "-"); object["count"] != "5" {
		t.Errorf("got %v", object)
	}
	refuses(t, "standard input: the file is empty", "count", "--problem", "independent-set", "--graph", "-")
	refuses(t, "both ask", "solve", "--problem", "independent-set", "--graph", "-", "--answer", "-")
}

func TestSavedTablesGoBackIn(t *testing.T) {
	path, dir := graphFileWith(t, "Ada Bo\nBo =Cy\n"), t.TempDir()
	args := []string{"solve", "--problem", "perfect-code", "--graph", path, "--save", dir}
	if stdout, _, _ := execute(t, append(args, "--format", "csv")...); !strings.Contains(stdout, "\nperfect-code,") || !strings.HasSuffix(stdout, ",1,Bo\n") {
		t.Errorf("got %s", stdout)
	}
	if rows, object := executeJSON(t, args...); rows[0]["size"] != 1.0 || object["size"] != 1.0 {
		t.Errorf("got %v", object)
	}
	saved := filepath.Join(dir, "nodes-0.csv")
	for _, c := range [][2]string{
		{path, saved}, {filepath.Join(dir, "graph-0.edges"), saved}, {graphFileWith(t, "Bo =Cy\nAda Bo\n"), saved},
		{path, graphFileWith(t, "\ufeffState;Node\r\n1;Bo\r\n0;=Cy\r\n0;Ada\r\n")},
	} {
		if _, object := executeJSON(t, "local-entropy", "--problem", "perfect-code", "--graph", c[0], "--solution", c[1]); object["nodes"] != 3.0 {
			t.Errorf("%v: got %v", c, object)
		}
	}
	refuses(t, "does not fit the graph", "local-entropy", "--problem", "perfect-code", "--graph", graphFileWith(t, "Ada Bo\nBo Di\n"), "--solution", saved)
}
