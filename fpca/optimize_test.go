package fpca_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"reflect"
	"runtime"
	"testing"
	"time"

	"github.com/fixedpoints/fixedpoints/fpca"
	"github.com/fixedpoints/fixedpoints/widgets"
)

func ExampleOptimize() {
	petersen := fpca.Must(fpca.ParseGraph("IheA@GUAo", fpca.ReadOptions{})).Graph
	for _, problem := range []fpca.Rule{"independent-set", "dominating-set"} {
		best := fpca.Must(fpca.Optimize(context.Background(), problem, fpca.OptimizeSettings{Graph: petersen, NoCache: true}))
		fmt.Printf("%s %s: %d nodes, optimal: %v\n", best.Settings.Goal, problem, *best.Rows[0].Size, best.Rows[0].Optimal)
	}
	// Output:
	// largest independent-set: 4 nodes, optimal: true
	// smallest dominating-set: 3 nodes, optimal: true
}

// The search must close most of the gap between its first solution and the prediction, and not pass it.
func TestOptimizeApproachesExtremes(t *testing.T) {
	for r, goal := range map[fpca.Rule]fpca.Goal{"+000": fpca.Largest, "1+++": fpca.Smallest, "++00": fpca.Largest, "1000": fpca.Smallest, "-+00": fpca.Largest} {
		const nodes = 4000
		predicted := nodes * *fpca.Must(fpca.Extremes(t.Context(), r, fpca.ExtremesSettings{NoCache: true})).Row(goal).Density
		row := fpca.Must(fpca.Optimize(t.Context(), r, fpca.OptimizeSettings{Goal: goal, Nodes: nodes, Sweeps: 1500, NoCache: true})).Rows[0]
		from := row.History[0].Size
		if closed := float64(*row.Size-from) / (predicted - float64(from)); closed < 0.7 || closed > 1.05 || row.Optimal {
			t.Errorf("%s: the search went from %d to %d, where %.0f are predicted", r, from, *row.Size, predicted)
		}
	}
}

func TestOptimizeIsSavedAndIndependentOfThreads(t *testing.T) {
	s := fpca.OptimizeSettings{Nodes: 500, Graphs: 3, Sweeps: 100, Seed: 2, NoCache: true}
	found := fpca.Must(fpca.Optimize(t.Context(), "dominating-set", s))
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	if alone := fpca.Must(fpca.Optimize(t.Context(), "dominating-set", s)); !reflect.DeepEqual(alone, found) {
		t.Errorf("one thread found\n%v\nand several\n%v", alone, found)
	}
	path := filepath.Join(t.TempDir(), "found.json")
	if err := errors.Join(fpca.Save(path, found), found.Plot().Write(io.Discard, widgets.SVG)); err != nil {
		t.Fatal(err)
	}
	loaded := fpca.Must(fpca.Load[fpca.Optimization](path))
	if solution := fpca.Must(loaded.Solution()); solution.Density() != float64(*found.Rows[0].Size)/500 || loaded.String() != found.String() {
		t.Errorf("saved\n%v\nand loaded\n%v", found, loaded)
	}
}

func TestOptimizeReturnsTheBestSoFarAndDoesNotStoreIt(t *testing.T) {
	cache := t.TempDir()
	t.Setenv("FPCA_CACHE", cache)
	ctx, cancel := context.WithTimeout(t.Context(), time.Second)
	defer cancel()
	graph := fpca.Must(fpca.Must(fpca.Solve(t.Context(), "+000", fpca.SolveSettings{Nodes: 1000, NoCache: true})).Solution()).Graph
	found := fpca.Must(fpca.Optimize(ctx, "+000", fpca.OptimizeSettings{Graph: graph, Sweeps: 1e9}))
	if row := found.Rows[0]; !row.Interrupted || !row.Solved || row.Optimal {
		t.Errorf("got\n%v", found)
	}
	dir := t.TempDir()
	if err := found.SaveSolutions(ctx, dir); err != nil {
		t.Error(err)
	}
	if _, err := os.Stat(filepath.Join(dir, "solution-0.txt")); err != nil {
		t.Error(err)
	}
	if stored := fpca.Must(filepath.Glob(filepath.Join(cache, "optimize", "*"))); len(stored) > 0 {
		t.Errorf("it stored %v", stored)
	}
}

func TestOptimizeWithoutASolution(t *testing.T) {
	found := fpca.Must(fpca.Optimize(t.Context(), "perfect-code", fpca.OptimizeSettings{Nodes: 30, NoCache: true}))
	if _, err := found.Solution(); !found.Rows[0].Impossible || found.Rows[0].Optimal || err == nil || found.Plot().Empty == "" {
		t.Errorf("4 does not divide 30, but got %v and\n%v", err, found)
	}
}
