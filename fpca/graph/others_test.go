//go:build long

package graph

import (
	"bytes"
	"cmp"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// distances counts, for each node, those at each distance from it. The sorted
// counts do not depend on how a file names or orders the nodes.
func distances(g *Graph) []string {
	var all []string
	for source := range int32(g.Nodes()) {
		var counts []int
		seen := map[int32]bool{source: true}
		for shell := []int32{source}; len(shell) > 0; {
			var next []int32
			for _, i := range shell {
				for _, j := range g.Neighbors(int(i)) {
					if !seen[j] {
						seen[j], next = true, append(next, j)
					}
				}
			}
			counts, shell = append(counts, len(next)), next
		}
		all = append(all, fmt.Sprint(counts))
	}
	slices.Sort(all)
	return all
}

func TestFilesOfOtherPrograms(t *testing.T) {
	python := cmp.Or(os.Getenv("FPCA_PYTHON"), "../../.venv/bin/python")
	folder := t.TempDir()
	out, err := exec.CommandContext(t.Context(), python, "testdata/write_graphs.py", folder).CombinedOutput()
	if missing := os.IsNotExist(err) || bytes.Contains(out, []byte("ModuleNotFoundError")); missing && os.Getenv("CI") != "true" {
		t.Skip("set FPCA_PYTHON to a Python that has the packages of .ci/requirements-test.txt")
	}
	if err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	content := func(path string) []byte {
		data, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		return data
	}
	paths, _ := filepath.Glob(filepath.Join(folder, "*")) // The pattern is valid.
	if len(paths) < 300 {
		t.Fatalf("only %d files were written", len(paths))
	}
	for _, path := range paths {
		name, _, _ := strings.Cut(filepath.Base(path), ".")
		var want Graph
		if err := want.UnmarshalJSON(content(filepath.Join(folder, name+".truth"))); err != nil {
			t.Fatal(err)
		}
		g, report, err := Read(bytes.NewReader(content(path)), ReadOptions{})
		if filepath.Base(path) == "cubic28.pandas-frame-bare" { // Its header "0,1" would be a further edge.
			if err == nil || !strings.Contains(err.Error(), "--header") {
				t.Errorf("%s: got %v, want a question about the header", path, err)
			}
		} else if err != nil {
			t.Errorf("%s: %v", filepath.Base(path), err)
		} else if !slices.Equal(distances(g), distances(&want)) {
			t.Errorf("%s, as %s: got %d nodes and %d edges, want %d and %d", filepath.Base(path), report.Format, g.Nodes(), g.Edges(), want.Nodes(), want.Edges())
		}
	}
}
