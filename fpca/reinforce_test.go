package fpca

import (
	"encoding/json"
	"errors"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"runtime"
	"strings"
	"testing"

	"github.com/fixedpoints/fixedpoints/fpca/graph"
)

func reinforced(t *testing.T, r Rule, s ReinforceSettings) *Search {
	t.Helper()
	s.Scale = Quick
	search, err := Reinforce(t.Context(), r, s)
	if err != nil {
		t.Fatal(err)
	}
	return search
}

func reinforcedSolution(t *testing.T, r Rule, nodes int) *Solution {
	t.Helper()
	sol, err := reinforced(t, r, ReinforceSettings{Nodes: nodes, NoCache: true}).Solution()
	if err != nil {
		t.Fatal(err)
	}
	return sol
}

func TestReinforceSolvesTheEasyRules(t *testing.T) {
	for _, r := range []Rule{
		"-0+0", "-0+-", "-+00", "-+0-", "-++0", "-++-", "-+10", "-1+0", "-110", "1000", "10+0", "1+00", "1++0", "1100", "1+-00",
	} {
		sol := reinforcedSolution(t, r, 0)
		if len(sol.States) != 10_000 {
			t.Fatalf("%s: %d nodes", r, len(sol.States))
		}
		for i, state := range sol.States {
			if symbol := r[sol.occupiedNeighbours(i, is(1))]; symbol != '+' && symbol != '0'+state {
				t.Fatalf("%s: node %d is in state %d under the symbol %c", r, i, state, symbol)
			}
		}
	}
}

func TestReinforceRowsDependOnlyOnSeedAndGraph(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	s := ReinforceSettings{Nodes: 500, Graphs: 3, Seed: 7, NoCache: true}
	want := reinforced(t, "-110", s).Rows
	for _, cores := range []int{1, 2, 8} {
		runtime.GOMAXPROCS(cores)
		if !reflect.DeepEqual(reinforced(t, "-110", s).Rows, want) {
			t.Errorf("the rows differ on %d cores", cores)
		}
	}
	s.FirstGraph, s.Graphs = 2, 1
	if !reflect.DeepEqual(reinforced(t, "-110", s).Rows, want[2:]) {
		t.Error("graph 2 alone gives another row")
	}
	s.Seed++
	if reflect.DeepEqual(reinforced(t, "-110", s).Rows, want[2:]) || reflect.DeepEqual(want[0].States, want[1].States) {
		t.Error("another seed or graph gives the same row")
	}
}

func TestReinforceIsStoredGraphByGraph(t *testing.T) {
	dir := t.TempDir()
	t.Setenv("FPCA_CACHE", dir)
	entries := func() []string {
		paths, _ := filepath.Glob(filepath.Join(dir, "reinforce", "*.json"))
		return paths
	}
	s := ReinforceSettings{Nodes: 200, Graphs: 2}
	first := reinforced(t, "1000", s)
	if err := os.WriteFile(entries()[0], []byte("damaged"), 0o600); err != nil {
		t.Fatal(err)
	}
	s.Graphs = 3
	if again := reinforced(t, "[1, 0, 0, 0]", s); !reflect.DeepEqual(again.Rows[:2], first.Rows) || len(entries()) != 3 {
		t.Errorf("one more graph changed the rows, or left %d entries", len(entries()))
	}
	s.Gamma = Set(0) // No bias is ever updated.
	if frozen := reinforced(t, "1000", s); frozen.Solved() != 0 {
		t.Error("γ = 0 was ignored")
	}
}

func TestSearchSurvivesJSON(t *testing.T) {
	path, err := graph.FromEdges(4, [][2]int32{{0, 1}, {1, 2}})
	if err != nil {
		t.Fatal(err)
	}
	for _, s := range []ReinforceSettings{{Nodes: 50, Degree: 5, Graphs: 2, NoCache: true}, {Graph: path, NoCache: true}} {
		search := reinforced(t, "Maximal independent set", s)
		var loaded Search
		if data, err := json.Marshal(search); err != nil || json.Unmarshal(data, &loaded) != nil {
			t.Fatal("the search does not survive JSON: ", err)
		}
		solutions, err := loaded.Solutions()
		if err != nil || len(solutions) != len(search.Rows) || loaded.String() != search.String() {
			t.Errorf("%d solutions, %v, from\n%v", len(solutions), err, &loaded)
		}
		clear(loaded.Rows[0].States)
		if _, err := loaded.Solution(); err == nil {
			t.Error("a false solution was returned")
		}
	}
}

func TestSearchWithoutSolution(t *testing.T) {
	search := reinforced(t, "----", ReinforceSettings{Nodes: 20, Graphs: 2, Pis: []float64{0}, MaxIterations: 7, NoCache: true})
	row := search.Rows[1]
	if _, err := search.Solution(); err == nil || row.Solved || row.Violated != 20 || row.Iterations != 7 || row.Frozen != nil {
		t.Errorf("%+v, %v", row, err)
	}
	if rate := search.Rate(); rate.Value != 0 || rate.Err <= 0 {
		t.Errorf("the rate is %+v", rate)
	}
}

func TestReinforceRefusesBadInput(t *testing.T) {
	path, err := graph.FromEdges(3, [][2]int32{{0, 1}, {1, 2}})
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct {
		rule Rule
		s    ReinforceSettings
		want string
	}{
		{"1x00", ReinforceSettings{}, "x"},
		{"1000", ReinforceSettings{Nodes: 101}, "101"},
		{"1000", ReinforceSettings{Nodes: 2}, "N = 2"},
		{"1000", ReinforceSettings{Nodes: -4}, "-4"},
		{"1000", ReinforceSettings{Nodes: 1 << 40}, "smaller"},
		{"1000", ReinforceSettings{Graphs: -1}, "-1"},
		{"1000", ReinforceSettings{Degree: 4}, "not 4"},
		{"1000", ReinforceSettings{Pis: []float64{0.51}}, "0.51"},
		{"1000", ReinforceSettings{Pis: []float64{math.NaN()}}, "NaN"},
		{"1000", ReinforceSettings{Damping: Set(1)}, "damping"},
		{"1000", ReinforceSettings{Graph: path}, "degree 1"},
		{"dominating-set", ReinforceSettings{Graph: path, Nodes: 10}, "not 10"},
		{"dominating-set", ReinforceSettings{Graph: path, Graphs: 2}, "one graph"},
	} {
		if _, err := Reinforce(t.Context(), c.rule, c.s); !errors.Is(err, ErrInput) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s, %+v: got %v, want bad input with %q", c.rule, c.s, err, c.want)
		}
	}
}

// BenchmarkReinforce is meant for -cpu 1,2.
func BenchmarkReinforce(b *testing.B) {
	for b.Loop() {
		if _, err := Reinforce(b.Context(), "1000", ReinforceSettings{Nodes: 10_000, Graphs: 10, NoCache: true}); err != nil {
			b.Fatal(err)
		}
	}
}
