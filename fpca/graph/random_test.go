package graph

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
)

func drawRegular(t testing.TB, nodes, degree int, seed uint64) *Graph {
	t.Helper()
	g, err := RandomRegular(t.Context(), nodes, degree, seed)
	if err != nil {
		t.Fatal(err)
	}
	return g
}

func TestRandomRegularIsSimpleAndRegular(t *testing.T) {
	sizes := [][2]int{{2000, 20}, {258, 128}, {130, 128}, {1000, 3}}
	for nodes := 1; nodes <= 16; nodes++ {
		for degree := 0; degree < nodes; degree += 1 + nodes%2 {
			sizes = append(sizes, [2]int{nodes, degree})
		}
	}
	for _, size := range sizes {
		g := drawRegular(t, size[0], size[1], 1)
		var edges [][2]int32
		for i, j := range g.AllEdges() {
			edges = append(edges, [2]int32{int32(i), int32(j)})
		}
		rebuilt, err := FromEdges(size[0], edges) // It refuses loops and double edges.
		if err != nil {
			t.Fatalf("%v: %v", size, err)
		}
		if d, ok := rebuilt.Regular(); !ok || d != size[1] || rebuilt.Fingerprint() != g.Fingerprint() {
			t.Errorf("%v: not a symmetric regular graph", size)
		}
	}
}

func TestSeedDecidesTheGraph(t *testing.T) {
	for _, degree := range []int{3, 7} {
		first := drawRegular(t, 100, degree, 1).Fingerprint()
		if first != drawRegular(t, 100, degree, 1).Fingerprint() || first == drawRegular(t, 100, degree, 2).Fingerprint() {
			t.Errorf("degree %d: the seed does not decide the graph", degree)
		}
	}
}

// There are 70 numbered 2-regular graphs on six nodes: 60 hexagons and 10 pairs of triangles.
func TestBothMethodsAreUniform(t *testing.T) {
	const graphs, draws = 70, 3500
	for name, draw := range map[string]func(*pairing, context.Context) error{
		"rejection": (*pairing).byRejection, "switching": (*pairing).bySwitching,
	} {
		rng, seen := rand.New(rand.NewPCG(1, 2)), map[string]float64{}
		for range draws {
			p := newPairing(6, 2, rng)
			if err := draw(p, t.Context()); err != nil {
				t.Fatal(err)
			}
			seen[p.graph().Fingerprint()]++
		}
		chi2 := 0.0
		for _, n := range seen {
			chi2 += (n - draws/graphs) * (n - draws/graphs) / (draws / graphs)
		}
		if p := (distuv.ChiSquared{K: graphs - 1}).Survival(chi2); len(seen) != graphs || p < 1e-3 {
			t.Errorf("%s: %d graphs seen, χ² = %.0f, p = %g", name, len(seen), chi2, p)
		}
	}
}

// In a large uniform graph the mean number of triangles is (d−1)³/6.
func TestTrianglesAtHighDegree(t *testing.T) {
	var counts []float64
	for seed := range uint64(12) {
		g, corners := drawRegular(t, 1000, 20, seed), 0
		for i, j := range g.AllEdges() {
			for _, k := range g.Neighbors(i) {
				if slices.Contains(g.Neighbors(j), k) {
					corners++
				}
			}
		}
		counts = append(counts, float64(corners)/3)
	}
	mean, std := stat.MeanStdDev(counts, nil)
	if want := 19.0 * 19 * 19 / 6; math.Abs(mean-want) > 4*stat.StdErr(std, 12) {
		t.Errorf("%.0f ± %.0f triangles, want %.0f", mean, stat.StdErr(std, 12), want)
	}
}

func TestImpossibleGraphsAreRefused(t *testing.T) {
	regular := func(nodes, degree int) error { _, err := RandomRegular(t.Context(), nodes, degree, 0); return err }
	listed := func(edges ...[2]int32) error { _, err := FromEdges(3, edges); return err }
	for want, err := range map[string]error{
		"odd": regular(11, 3), "above 3": regular(3, 3), "N = -4": regular(-4, 3), "memory": regular(1<<40, 4),
		"itself": listed([2]int32{1, 1}), "twice": listed([2]int32{0, 1}, [2]int32{1, 0}), "leaves": listed([2]int32{0, 3}),
	} {
		if !errors.Is(err, input.Err) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want bad input with %q", err, want)
		}
	}
}

func BenchmarkRandomRegular(b *testing.B) {
	for _, degree := range []int{3, 20} {
		for _, nodes := range []int{10_000, 100_000} {
			b.Run(fmt.Sprintf("d=%d/N=%d", degree, nodes), func(b *testing.B) {
				for seed := uint64(0); b.Loop(); seed++ {
					drawRegular(b, nodes, degree, seed)
				}
			})
		}
	}
}
