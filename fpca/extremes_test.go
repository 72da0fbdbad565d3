package fpca_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/fixedpoints/fixedpoints/fpca"
	"github.com/fixedpoints/fixedpoints/widgets"
)

func ExampleExtremes() {
	ends := fpca.Must(fpca.Extremes(context.Background(), "maximal-independent-set", fpca.ExtremesSettings{NoCache: true}))
	for _, row := range ends.Rows {
		fmt.Printf("%s: %.7f (%s, bound: %v)\n", row.Goal, *row.Density, row.Level, row.Bound)
	}
	// Output:
	// largest: 0.4508597 (1RSB, bound: true)
	// smallest: 0.2655831 (1RSB, bound: false)
}

func TestExtremesOfAMirrorAreMirrored(t *testing.T) {
	s := fpca.ExtremesSettings{NoCache: true}
	own, mirrored := fpca.Must(fpca.Extremes(t.Context(), "-+00", s)), fpca.Must(fpca.Extremes(t.Context(), fpca.Rule("-+00").Mirror(), s))
	largest, smallest := own.Row(fpca.Largest), mirrored.Row(fpca.Smallest)
	for _, pair := range [][2]float64{
		{*largest.Density, *smallest.Density}, {*largest.RSBound, *smallest.RSBound}, {*largest.CountingBound, *smallest.CountingBound},
		{largest.Curve[0].Density, smallest.Curve[0].Density}, {largest.Rounds[0].Density, smallest.Rounds[0].Density},
	} {
		if math.Abs(pair[0]+pair[1]-1) > 1e-12 {
			t.Errorf("%v do not add up to 1", pair)
		}
	}
}

func TestExtremesSayWhetherClippingMatters(t *testing.T) {
	for r, want := range map[fpca.Rule]string{"0100": "does not depend on the clipping", "++-0": "still depends on their clipping"} {
		if text := fpca.Must(fpca.Extremes(t.Context(), r, fpca.ExtremesSettings{MaxTable: 200_000, NoCache: true})).String(); !strings.Contains(text, want) {
			t.Errorf("no %q in\n%s", want, text)
		}
	}
}

func TestExtremesAreSavedAndDrawn(t *testing.T) {
	for _, r := range []fpca.Rule{"1000", "+000", "10--", "----", "0011", "1010", "+0", "1+0", "+-----"} {
		ends := fpca.Must(fpca.Extremes(t.Context(), r, fpca.ExtremesSettings{NoCache: true}))
		path := filepath.Join(t.TempDir(), "ends.json")
		if err := errors.Join(fpca.Save(path, ends), ends.Plot().Write(io.Discard, widgets.SVG)); err != nil {
			t.Fatal(r, err)
		}
		if loaded := fpca.Must(fpca.Load[fpca.ExtremeDensities](path)); !reflect.DeepEqual(loaded.Rows, ends.Rows) || loaded.String() != ends.String() {
			t.Errorf("saved\n%v\nand loaded\n%v", ends, loaded)
		}
	}
}

func TestExtremesRefuses(t *testing.T) {
	for r, s := range map[fpca.Rule]fpca.ExtremesSettings{"colouring:3": {}, "+000": {Degree: 4}, "++00": {Tolerance: -1}, "1000": {MaxTable: 5}} {
		if _, err := fpca.Extremes(t.Context(), r, s); !errors.Is(err, fpca.ErrInput) {
			t.Errorf("%s with %+v: got %v", r, s, err)
		}
	}
}

func BenchmarkExtremes(b *testing.B) {
	for _, c := range []struct {
		rule   fpca.Rule
		degree int
	}{{"+000", 3}, {"-+00", 3}, {"0100", 3}, {"0+-0", 3}, {"++-0", 3}, {"independent-set", 100}, {"dominating-set", 100}} {
		b.Run(fmt.Sprintf("rule=%s/d=%d", c.rule, c.degree), func(b *testing.B) {
			for b.Loop() {
				fpca.Must(fpca.Extremes(b.Context(), c.rule, fpca.ExtremesSettings{Degree: c.degree, NoCache: true}))
			}
		})
	}
}
