package fpca_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"reflect"
	"testing"

	"github.com/fixedpoints/fixedpoints/fpca"
	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
	"github.com/fixedpoints/fixedpoints/fpca/rs"
)

func ExampleOverlap() {
	for _, r := range []fpca.Rule{"10100", "-10+0"} {
		curve := fpca.Must(fpca.Overlap(context.Background(), r, fpca.OverlapSettings{Distances: []float64{0.1}, NoCache: true}))
		fmt.Printf("%s: s₂(0.1) = %.5f, gaps %.3f\n", r, *curve.Rows[0].Entropy, curve.Gaps)
	}
	// Output:
	// 10100: s₂(0.1) = -0.04697, gaps [[0.015 0.321]]
	// -10+0: s₂(0.1) = 0.20391, gaps []
}

// The mean count at a distance is e^{N s₂} times a factor of order 1/√N.
func TestOverlapAgainstExactCounts(t *testing.T) {
	const nodes = 28
	c := fpca.Must(fpca.Overlap(t.Context(), "1000", fpca.OverlapSettings{Distances: []float64{6. / nodes, 12. / nodes, 18. / nodes}, Nodes: nodes, NoCache: true}))
	for _, row := range c.Rows {
		mean := 0.0
		for _, pairs := range c.Pairs {
			mean += float64(pairs[int(math.Round(row.Distance*nodes))]) / float64(len(c.Pairs))
		}
		if factor := mean / math.Exp(nodes**row.Entropy) * math.Sqrt(nodes); factor < 0.3 || factor > 1.5 {
			t.Errorf("at %v the mean count is %v, which is %v e^{N s₂}/√N", row.Distance, mean, factor)
		}
	}
}

func TestOverlapAtMu(t *testing.T) {
	c := fpca.Must(fpca.Overlap(t.Context(), "independent-set", fpca.OverlapSettings{Mu: 1, Distances: []float64{0.9}, NoCache: true}))
	want := fpca.Must(fpca.Must(rs.NewModel("+000", 1)).FixedPoints(rs.DefaultIteration()))[0]
	if *c.Density != want.Density || math.Abs(*c.Single-want.Entropy) > 1e-7 || c.Rows[0].Entropy != nil || !c.Rows[0].Converged {
		t.Errorf("want the density %v, the entropy %v and no pairs at 0.9:\n%v", want.Density, want.Entropy, c)
	}
	path := filepath.Join(t.TempDir(), "curve.json")
	if err := fpca.Save(path, c); err != nil {
		t.Fatal(err)
	}
	c.Settings.NoCache = false
	if loaded := fpca.Must(fpca.Load[fpca.OverlapCurve](path)); !reflect.DeepEqual(loaded, c) {
		t.Errorf("saved %+v, loaded %+v", c, loaded)
	}
}

func TestOverlapRefusesBadSettings(t *testing.T) {
	for _, s := range []fpca.OverlapSettings{{Mu: 1, Density: fpca.Set(0.3)}, {Mu: 31}, {Graphs: 2}, {Nodes: 66}, {Nodes: 15}, {Degree: 4}} {
		if _, err := fpca.Overlap(t.Context(), "1010", s); !errors.Is(err, input.Err) {
			t.Errorf("%+v: the error is %v", s, err)
		}
	}
}
