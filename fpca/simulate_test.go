package fpca

import (
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"testing"

	"github.com/fixedpoints/fixedpoints/widgets"
)

func ExampleSimulate() {
	// Under the majority rule, a start with few empty nodes ends with none.
	runs := Must(Simulate(context.Background(), "000111", SimulateSettings{Nodes: 1000, Density: Set(0.9)}))
	run := runs.Rows[0]
	fmt.Println(*run.Period, run.Densities[0], run.DensityEnd)
	// Output: 1 0.9 1
}

func TestSimulationShowsItsRuns(t *testing.T) {
	for _, r := range []Rule{"1+-0", "colouring:3", "0000"} {
		path := filepath.Join(t.TempDir(), "runs.json")
		if err := Save(path, Must(Simulate(t.Context(), r, SimulateSettings{Nodes: 14, Graphs: 2, Starts: 10}))); err != nil {
			t.Fatal(err)
		}
		runs := Must(Load[Simulation](path))
		first, last := runs.Rows[0], runs.Rows[19]
		if n := len(first.Frames) - 1; !slices.Equal(first.Frames[n], Must(runs.At(t.Context(), 0, n))) {
			t.Errorf("%s: the last frame is not step %d", r, n)
		}
		for k, step := range last.Steps {
			if sol := (Solution{Rule: r, States: Must(runs.At(t.Context(), 19, step))}); sol.Density() != last.Densities[k] {
				t.Errorf("%s: step %d has the density %v, want %v", r, step, sol.Density(), last.Densities[k])
			}
		}
		film := Must(runs.Play())
		if err := errors.Join(film.Write(io.Discard, widgets.SVG), runs.Plot().Write(io.Discard, widgets.SVG)); err != nil || len(film.Frames) != len(first.Frames) {
			t.Errorf("%s: %d frames, %v", r, len(film.Frames), err)
		}
	}
	if _, err := Must(Simulate(t.Context(), "0011", SimulateSettings{Nodes: 102})).Play(); !errors.Is(err, ErrInput) {
		t.Errorf("playing a large graph gave %v", err)
	}
}
