package fpca

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/fixedpoints/fixedpoints/fpca/graph"
	"github.com/fixedpoints/fixedpoints/widgets"
)

// The files in savedV1 stand for what users have on their disks. Never write
// them again: if one stops loading, mend Load.
const savedV1 = "testdata/saved-v1"

func TestVersionOneStillLoads(t *testing.T) {
	kinds := map[string]func(*testing.T, string){
		"classification":    reopens[Classification],
		"complexity-curve":  reopens[ComplexityCurve],
		"counts":            reopens[Counts],
		"density-profile":   reopens[DensityProfile],
		"entropy-profile":   reopens[EntropyProfile],
		"entropy-survey":    reopens[EntropySurvey],
		"graph":             reopens[graph.Graph],
		"graph-file":        reopens[GraphFile],
		"hardness":          reopens[Hardness],
		"propagation":       reopens[Propagation],
		"scaling":           reopens[Scaling],
		"search":            reopens[Search],
		"solution":          reopens[Solution],
		"solver-comparison": reopens[SolverComparison],
		"solving":           reopens[Solving],
	}
	files := Must(os.ReadDir(savedV1))
	if len(files) != len(kinds) {
		t.Errorf("there are %d files for %d kinds", len(files), len(kinds))
	}
	for kind, check := range kinds {
		t.Run(kind, func(t *testing.T) { check(t, filepath.Join(savedV1, kind+".json")) })
	}
}

// reopens checks that a file loads, can be shown, and loses nothing when saved again.
func reopens[T any](t *testing.T, path string) {
	t.Helper()
	v, err := Load[T](path)
	if err != nil {
		t.Fatal(err)
	}
	if result, ok := any(v).(interface{ Table() *widgets.Table }); ok && len(result.Table().Rows) == 0 {
		t.Error("the table is empty")
	}
	again := filepath.Join(t.TempDir(), "again.json")
	var before, after struct{ Data any }
	if err := errors.Join(Save(again, v), json.Unmarshal(Must(os.ReadFile(path)), &before), json.Unmarshal(Must(os.ReadFile(again)), &after)); err != nil {
		t.Fatal(err)
	}
	keeps(t, "data", before.Data, after.Data)
}

// keeps checks that all of one JSON value is in another, which may have more keys.
func keeps(t *testing.T, where string, before, after any) {
	t.Helper()
	switch old := before.(type) {
	case map[string]any:
		now, _ := after.(map[string]any)
		for key := range old {
			keeps(t, where+"."+key, old[key], now[key])
		}
	case []any:
		now, _ := after.([]any)
		if len(now) != len(old) {
			t.Fatalf("%s had %d items and has %d", where, len(old), len(now))
		}
		for i := range old {
			keeps(t, fmt.Sprintf("%s[%d]", where, i), old[i], now[i])
		}
	default:
		if before != after {
			t.Errorf("%s was %v and is %v", where, before, after)
		}
	}
}

// A search keeps the seed of its graph, so that seed must go on giving that graph.
func TestSavedSearchStillHasItsSolution(t *testing.T) {
	if _, err := Must(Load[Search](filepath.Join(savedV1, "search.json"))).Solution(); err != nil {
		t.Error(err)
	}
}

func TestSavedGraphIsAGraphFile(t *testing.T) {
	file := Must(ReadGraph(filepath.Join(savedV1, "graph.json"), ReadOptions{}))
	if file.Summary() != "5 nodes and 3 edges (fixedpoints, utf-8)" || file.Graph.Name(3) != "Zoé <b>" {
		t.Error(file)
	}
}

func TestSavedFilesReadAsUTF16(t *testing.T) {
	for _, order := range []unicode.Endianness{unicode.LittleEndian, unicode.BigEndian} {
		encoder := unicode.UTF16(order, unicode.UseBOM).NewEncoder()
		text := Must(encoder.Bytes(Must(os.ReadFile(filepath.Join(savedV1, "graph.json")))))
		if file := Must(ParseGraph(string(text), ReadOptions{})); file.Graph.Name(3) != "Zoé <b>" || file.Report.Encoding != "utf-16" {
			t.Error(file)
		}
		var states Configuration
		if err := states.UnmarshalText(Must(encoder.Bytes([]byte("0\r\n1\r\n")))); err != nil || string(states) != "\x00\x01" {
			t.Errorf("got the states %v, %v", states, err)
		}
	}
}

func TestLoadRefusals(t *testing.T) {
	const solution = `{"format":"fixedpoints","version":1,"kind":"solution","data":{"rule":"perfect-code",
		"graph":{"nodes":3,"edges":[[0,1],[1,2]]},"states":"010"}}`
	if _, err := decodeSaved[Solution]([]byte("\ufeff" + solution)); err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct{ old, edit, want string }{
		{`"010"}}`, `"01`, "line 2"},
		{`"version":1`, `"version":2`, "update fixedpoints"},
		{`"fixedpoints"`, `"other"`, "not in the format"},
		{`"solution"`, `"counts"`, `kind "counts"`},
		{`"010"`, `"011"`, "node"},
		{`"010"`, `"01"`, "3"},
		{`[1,2]`, `[1,3]`, "leaves the graph"},
		{`"data"`, `"data":{},"rest"`, "empty"},
		{`"graph"`, `"rest"`, "graph"},
	} {
		_, err := decodeSaved[Solution]([]byte(strings.Replace(solution, c.old, c.edit, 1)))
		if !errors.Is(err, ErrInput) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("with %s: got %v, want bad input with %q", c.edit, err, c.want)
		}
	}
	counts := strings.Replace(string(Must(os.ReadFile(filepath.Join(savedV1, "counts.json")))), `"count":"`, `"count":"1`, 1)
	if _, err := decodeSaved[Counts]([]byte(counts)); !errors.Is(err, ErrInput) {
		t.Errorf("a wrong total gave %v", err)
	}
}

func TestFailedSaveKeepsTheOldFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "kept.json")
	if err := Save(path, Must(graph.FromEdges(7, nil))); err != nil {
		t.Fatal(err)
	}
	for _, err := range []error{Save[Counts](path, nil), Save(path, new(int)), Save(path, &Solution{States: Configuration{2}})} {
		if !errors.Is(err, ErrInput) {
			t.Errorf("got %v", err)
		}
	}
	if g := Must(Load[graph.Graph](path)); g.Nodes() != 7 {
		t.Errorf("the file holds %d nodes", g.Nodes())
	}
}
