package fpca

import (
	"context"
	"fmt"
	"io"
	"path/filepath"
	"strings"
	"testing"

	"github.com/fixedpoints/fixedpoints/widgets"
)

func ExampleAttractors() {
	// How few nodes need to start occupied for the majority rule to occupy all within p steps?
	for p := 1; p <= 2; p++ {
		basin := Must(Attractors(context.Background(), "0011", AttractorsSettings{Transient: p, End: "ones"}))
		fmt.Printf("%.3f\n", *basin.LeastDensity)
	}
	// Output:
	// 0.684
	// 0.594
}

func TestBasinSaysWhatDidNotConverge(t *testing.T) {
	path := filepath.Join(t.TempDir(), "basin.json")
	if err := Save(path, Must(Attractors(t.Context(), "independent-set", AttractorsSettings{Transient: 1, Densities: []float64{0.2}}))); err != nil {
		t.Fatal(err)
	}
	b := Must(Load[Basin](path))
	none := Must(Attractors(t.Context(), "0011", AttractorsSettings{Period: 1, End: "rattling"}))
	if err := b.PlotBeside(none, nil).Write(io.Discard, widgets.SVG); err != nil || none.Plot().Empty == "" || !strings.Contains(none.String(), "longer period") {
		t.Errorf("got %v and\n%v", err, none)
	}
	b.Rows[0].Entropy, b.Rows[0].Converged, b.Rows[0].Reason, b.LeastConverged = nil, false, "it failed", false
	if text := b.String(); !strings.Contains(text, "0.2, it failed") || !strings.Contains(text, "unknown") || strings.Contains(text, "∞") {
		t.Errorf("got\n%s", text)
	}
}
