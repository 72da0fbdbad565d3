package exact

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"reflect"
	"runtime"
	"runtime/debug"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/fixedpoints/fixedpoints/fpca/bp"
	"github.com/fixedpoints/fixedpoints/fpca/graph"
	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
	"github.com/fixedpoints/fixedpoints/fpca/rule"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func count(g *graph.Graph, problem string, s Settings) *Result {
	return must(Count(context.Background(), g, must(rule.ParseProblem(problem)), s))
}

func regular(nodes, degree int, seed uint64) *graph.Graph {
	return must(graph.RandomRegular(context.Background(), nodes, degree, seed))
}

// graphWhere joins each i < j for which joined is true.
func graphWhere(nodes int, joined func(i, j int) bool) *graph.Graph {
	var edges [][2]int32
	for j := range nodes {
		for i := range j {
			if joined(i, j) {
				edges = append(edges, [2]int32{int32(i), int32(j)})
			}
		}
	}
	return must(graph.FromEdges(nodes, edges))
}

func petersen() *graph.Graph {
	return graphWhere(10, func(i, j int) bool {
		return j < 5 && (j-i == 1 || j-i == 4) || j-i == 5 || i >= 5 && (j-i == 2 || j-i == 3)
	})
}

func checkAgainstEnumeration(t *testing.T, g *graph.Graph, problem string) {
	t.Helper()
	p := must(rule.ParseProblem(problem))
	want, total := make([]int, g.Nodes()+1), 0
	states := make([]uint8, g.Nodes())
	for choice := range 1 << g.Nodes() {
		size := 0
		for i := range states {
			states[i] = uint8(choice >> i & 1)
			size += choice >> i & 1
		}
		if len(must(p.Violated(g, states))) == 0 {
			want[size]++
			total++
		}
	}
	got := count(g, problem, Settings{Samples: 3, alwaysEliminate: true})
	if fmt.Sprint(got.Total, got.BySize) != fmt.Sprint(total, want) || len(got.Samples) != 3*min(total, 1) {
		t.Fatalf("%s: got %v %v and %d samples, want %v %v", problem, got.Total, got.BySize, len(got.Samples), total, want)
	}
	for _, sample := range got.Samples {
		if bad := must(p.Violated(g, sample)); len(bad) > 0 {
			t.Fatalf("%s: the sample %v violates nodes %v", problem, sample, bad)
		}
	}
}

func TestPetersenGraph(t *testing.T) {
	got := count(petersen(), "independent-set", Settings{})
	if text := fmt.Sprint(got.Total, got.BySize); text != "76 [1 10 30 30 5 0 0 0 0 0 0]" {
		t.Error(text)
	}
}

func TestEveryCubicRuleAgainstEnumeration(t *testing.T) {
	for i, r := range must(rule.All(3)) {
		checkAgainstEnumeration(t, regular(10, 3, uint64(i)), string(r))
	}
}

func TestRandomRulesAgainstEnumeration(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for i := range 48 {
		symbols := make([]byte, 2+i%6)
		for k := range symbols {
			symbols[k] = "01++-"[rng.IntN(5)]
		}
		checkAgainstEnumeration(t, regular(10, len(symbols)-1, uint64(i)), string(symbols))
	}
}

func TestNamedProblemsOnIrregularGraphs(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for i := range 20 {
		density := rng.Float64()
		g := graphWhere(1+i%10, func(_, _ int) bool { return rng.Float64() < density })
		for _, name := range append(rule.ProblemNames(), "lattice-glass:2", "assortative:1") {
			checkAgainstEnumeration(t, g, name)
		}
	}
}

func TestClosedFormsBeyondOneWord(t *testing.T) {
	const n = 200
	path := count(graphWhere(n, func(i, j int) bool { return j == i+1 }), "independent-set", Settings{})
	for k, got := range path.BySize {
		if want := new(big.Int).Binomial(int64(n-k+1), int64(k)); got.Cmp(want) != 0 {
			t.Fatalf("a path has %v independent sets of size %d, want %v", got, k, want)
		}
	}
	// A star is dominated by its centre with any leaves, or by all its leaves.
	star := count(graphWhere(n+1, func(i, _ int) bool { return i == 0 }), "dominating-set", Settings{TotalOnly: true})
	if want := new(big.Int).SetBit(big.NewInt(1), n, 1); star.Total.Cmp(want) != 0 || star.BySize != nil {
		t.Errorf("a star has %v dominating sets, want %v", star.Total, want)
	}
}

func TestAgainstBeliefPropagationOnTrees(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	const n = 120
	parents := make([]int, n)
	for j := 1; j < n; j++ {
		parents[j] = rng.IntN(j)
	}
	tree := graphWhere(n, func(i, j int) bool { return parents[j] == i })
	for _, name := range []string{"independent-set", "maximal-independent-set", "dominating-set", "lattice-glass", "disassortative"} {
		beliefs := must(bp.Propagate(t.Context(), tree, must(rule.ParseProblem(name)), bp.DefaultSettings()))
		got := count(tree, name, Settings{})
		total, _ := got.Total.Float64()
		density := 0.0
		for size, sets := range got.BySize {
			share, _ := sets.Float64()
			density += share / total * float64(size) / n
		}
		if !beliefs.Converged || math.Abs(math.Log(total)/n-beliefs.FreeEntropy) > 1e-5 || math.Abs(density-beliefs.Density) > 1e-5 {
			t.Errorf("%s: ln Z/N = %v and ρ = %v, but BP gives %v and %v", name, math.Log(total)/n, density, beliefs.FreeEntropy, beliefs.Density)
		}
	}
}

func TestMirrorReversesTheSizes(t *testing.T) {
	g := regular(36, 3, 1)
	for _, r := range []rule.Rule{"+++0", "1+-+", "+0+0"} {
		a, b := count(g, string(r), Settings{}), count(g, string(r.Mirror()), Settings{})
		for k, n := range a.BySize {
			if n.Cmp(b.BySize[g.Nodes()-k]) != 0 {
				t.Errorf("%s has %v solutions of size %d, its mirror %v", r, n, k, b.BySize[g.Nodes()-k])
			}
		}
	}
}

const denseRule = "+-+0+1+-++0"

func TestSmallDenseGraphsAreEnumerated(t *testing.T) {
	// In a complete graph with k nodes occupied, those see k−1 and the others k.
	const n = 22
	r := rule.Rule(denseRule + denseRule)
	complete := graphWhere(n, func(_, _ int) bool { return true })
	got := count(complete, string(r), Settings{Samples: 50})
	for k, sets := range got.BySize {
		want := new(big.Int)
		if (k == 0 || r.Allows(1, k-1)) && (k == n || r.Allows(0, k)) {
			want.Binomial(n, int64(k))
		}
		if sets.Cmp(want) != 0 {
			t.Errorf("%v solutions of size %d, want %v", sets, k, want)
		}
	}
	last := 0
	for _, sample := range got.Samples {
		if bad := must(r.Problem().Violated(complete, sample)); len(bad) > 0 {
			t.Fatalf("the sample %v violates nodes %v", sample, bad)
		}
		last += int(sample[n-1])
	}
	if last == 0 || last == len(got.Samples) {
		t.Errorf("the last node is occupied in %d of %d samples", last, len(got.Samples))
	}
}

func TestSamplesAreUniform(t *testing.T) {
	for problem, g := range map[string]*graph.Graph{"independent-set": petersen(), "dominating-set": petersen(), "+0++": petersen(), denseRule: regular(12, 10, 1)} {
		const draws = 20_000
		got := count(g, problem, Settings{TotalOnly: true, Samples: draws, Seed: 1})
		seen := map[string]float64{}
		for _, sample := range got.Samples {
			seen[string(sample)]++
		}
		solutions := float64(got.Total.Int64())
		chi2 := 0.0
		for _, n := range seen {
			chi2 += (n - draws/solutions) * (n - draws/solutions) / (draws / solutions)
		}
		if p := (distuv.ChiSquared{K: solutions - 1}).Survival(chi2); float64(len(seen)) != solutions || p < 1e-3 {
			t.Errorf("%s: drew %d of %v solutions, with p = %.2g", problem, len(seen), solutions, p)
		}
	}
}

func TestSamplesBeyondOneWord(t *testing.T) {
	// The sets of a long path have density (5 − √5)/10, with variance 1/(5√5) a node.
	const n, draws = 300, 200
	got := count(graphWhere(n, func(i, j int) bool { return j == i+1 }), "independent-set", Settings{TotalOnly: true, Samples: draws})
	occupied := 0.0
	for _, sample := range got.Samples {
		occupied += float64(strings.Count(string(sample), "\x01"))
	}
	want, tolerance := (5-math.Sqrt(5))/10, 4*math.Sqrt(1/(5*math.Sqrt(5))/n/draws)+0.2/n
	if density := occupied / n / draws; math.Abs(density-want) > tolerance {
		t.Errorf("the density is %.4f, want %.4f ± %.4f", density, want, tolerance)
	}
}

func TestOneResultOnAnyNumberOfThreads(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	g, s := regular(30, 3, 2), Settings{Samples: 5, Seed: 7}
	want := count(g, "dominating-set", s)
	runtime.GOMAXPROCS(8)
	if got := count(g, "dominating-set", s); !reflect.DeepEqual(got, want) {
		t.Errorf("8 threads gave %v, one gave %v", got, want)
	}
}

func TestFootprintBoundsThePlan(t *testing.T) {
	for seed, problem := range []string{"independent-set", "+++0", "assortative", "+-+-+"} {
		p := must(rule.ParseProblem(problem))
		g := regular(30, 3+seed/2, uint64(seed))
		tree := newTree(g, must(constraintsOf(g, p)))
		if !tree.eliminate() {
			t.Fatal("no order")
		}
		if used, bound := 8*float64(newPlan(tree).words), tree.footprint().pass; used > bound || used < bound/2 {
			t.Errorf("%s: a pass uses %v bytes, estimated as %v", problem, used, bound)
		}
	}
}

func TestRefusals(t *testing.T) {
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(1 << 30))
	star := graphWhere(MaxDegree+2, func(i, _ int) bool { return i == 0 })
	for _, c := range []struct {
		g       *graph.Graph
		problem string
		s       Settings
		want    string
	}{
		{regular(20_000, 3, 1), "+000", Settings{}, "too densely connected"},
		{regular(250, 3, 1), "+++0", Settings{}, "GB of memory"},
		{must(graph.FromEdges(MaxNodes, nil)), "independent-set", Settings{}, "--total-only"},
		{must(graph.FromEdges(2000, nil)), "independent-set", Settings{Samples: MaxSamples}, "fewer samples"},
		{star, "independent-set", Settings{}, "1025 neighbours"},
		{petersen(), "+0000", Settings{}, `node "0" has degree 3`},
		{petersen(), "+000", Settings{Samples: -1}, "samples is -1"},
		{nil, "+000", Settings{}, "no graph"},
	} {
		_, err := Count(t.Context(), c.g, must(rule.ParseProblem(c.problem)), c.s)
		if !errors.Is(err, input.Err) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want bad input with %q", err, c.want)
		}
	}
}

func TestCancellation(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	_, err := Count(ctx, petersen(), rule.Rule("+000").Problem(), Settings{Progress: func(_, _ int) { cancel() }})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

// targets are independent sets, dominating sets, and two rules that need all
// four views of each node and so have the largest tables.
var targets = []struct {
	rule  rule.Rule
	nodes int
}{{"+000", 100}, {"1+++", 60}, {"+-++", 60}, {"+0+1", 60}}

func path(nodes int) *graph.Graph {
	edges := make([][2]int32, nodes-1)
	for i := range int32(len(edges)) {
		edges[i] = [2]int32{i, i + 1}
	}
	return must(graph.FromEdges(nodes, edges))
}

// strip is a square lattice of this width.
func strip(nodes, width int) *graph.Graph {
	return graphWhere(nodes, func(i, j int) bool { return j-i == 1 && j%width != 0 || j-i == width })
}

func TestIntegersAgreeWithPrimes(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	sparse := graphWhere(150, func(int, int) bool { return rng.IntN(110) == 0 })
	for _, g := range []*graph.Graph{path(1), path(130), strip(120, 3), sparse, regular(20, 3, 1)} {
		for _, problem := range []string{"independent-set", "dominating-set", "perfect-code", "assortative"} {
			got, want := count(g, problem, Settings{alwaysIntegers: true}), count(g, problem, Settings{Samples: 1})
			if got.Total.Cmp(want.Total) != 0 || fmt.Sprint(got.BySize) != fmt.Sprint(want.BySize) {
				t.Errorf("%s on %d nodes: got %v, want %v", problem, g.Nodes(), got.BySize, want.BySize)
			}
		}
	}
}

// A path of N nodes has the Fibonacci number F(N+2) of independent sets, and
// C(N−k+1, k) of size k.
func TestLongPathsTakeNearlyLinearWork(t *testing.T) {
	var work []float64
	for _, n := range []int{2000, 20_000} {
		want, next := big.NewInt(1), big.NewInt(2)
		for range n {
			want, next = next, want.Add(want, next)
		}
		s, joins := Settings{TotalOnly: true}, newTree(path(n), must(constraintsOf(path(n), must(rule.ParseProblem("independent-set")))))
		joins.eliminate()
		work = append(work, s.choose(joins).work)
		if got := count(path(n), "independent-set", s); got.Total.Cmp(want) != 0 {
			t.Errorf("N = %d: got %v, want %v", n, got.Total, want)
		}
	}
	if work[1] > 15*work[0] {
		t.Errorf("ten times the nodes take the operations %v", work)
	}
	const n = 600
	for k, got := range count(path(n), "independent-set", Settings{}).BySize {
		if want := new(big.Int).Binomial(int64(n-k+1), int64(k)); got.Cmp(want) != 0 {
			t.Fatalf("size %d: got %v, want %v", k, got, want)
		}
	}
}

// BenchmarkNarrow counts on graphs of one width and growing length, and reports
// the time taken over the time announced.
func BenchmarkNarrow(b *testing.B) {
	for _, c := range []struct {
		width, nodes int
		totalOnly    bool
	}{{1, 10_000, true}, {1, 100_000, true}, {4, 1000, true}, {4, 10_000, true}, {12, 2400, true}, {1, 300, false}, {1, 3000, false}, {8, 400, false}} {
		b.Run(fmt.Sprintf("width=%d/N=%d/total-only=%v", c.width, c.nodes, c.totalOnly), func(b *testing.B) {
			g := path(c.nodes)
			if c.width > 1 {
				g = strip(c.nodes, c.width)
			}
			var announced Estimate
			for b.Loop() {
				count(g, "independent-set", Settings{TotalOnly: c.totalOnly, Announce: func(e Estimate) { announced = e }})
			}
			b.ReportMetric(b.Elapsed().Seconds()/float64(b.N)/announced.Time.Seconds(), "taken/announced")
			b.ReportMetric(announced.Memory/1e6, "MB-estimated")
		})
	}
}

func BenchmarkCountBySize(b *testing.B) {
	for _, c := range targets {
		for seed := range uint64(3) {
			b.Run(fmt.Sprintf("rule=%s/N=%d/graph=%d", c.rule, c.nodes, seed), func(b *testing.B) {
				g := regular(c.nodes, 3, seed)
				for b.Loop() {
					b.ReportMetric(count(g, string(c.rule), Settings{}).Memory/1e6, "MB-estimated")
				}
			})
		}
	}
}
