package bp

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"runtime"
	"slices"
	"testing"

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

func problem(text string) rule.Problem { return must(rule.ParseProblem(text)) }

func regular(t testing.TB, nodes, degree int) *graph.Graph {
	return must(graph.RandomRegular(t.Context(), nodes, degree, 1))
}

// randomForest favours low-numbered parents, to get hubs, and leaves some nodes alone.
func randomForest(rng *rand.Rand, nodes int) *graph.Graph {
	var edges [][2]int32
	label, parents := rng.Perm(nodes), 1+rng.IntN(nodes)
	for i := 1; i < nodes; i++ {
		if rng.IntN(8) > 0 {
			edges = append(edges, [2]int32{int32(label[i]), int32(label[rng.IntN(min(i, parents))])})
		}
	}
	return must(graph.FromEdges(nodes, edges))
}

func star(leaves int) *graph.Graph {
	edges := make([][2]int32, leaves)
	for i := range edges {
		edges[i][1] = int32(i + 1)
	}
	return must(graph.FromEdges(leaves+1, edges))
}

// allSolutions tries every configuration.
func allSolutions(g *graph.Graph, p rule.Problem) (solutions [][]uint8) {
	rules := must(p.Rules(g))
next:
	for bits := range 1 << g.Nodes() {
		states := make([]uint8, g.Nodes())
		for i := range states {
			states[i] = uint8(bits >> i & 1)
			occupied := 0
			for _, j := range g.Neighbors(i) {
				occupied += bits >> j & 1
			}
			if !rules[g.Degree(i)].Allows(states[i], occupied) {
				continue next
			}
		}
		solutions = append(solutions, states)
	}
	return solutions
}

func near(got, want, tolerance float64) bool { return got == want || math.Abs(got-want) <= tolerance }

func TestPropagateIsExactOnForests(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	unsatisfiable := 0
	for trial := range 140 {
		g, p := randomForest(rng, 1+rng.IntN(13)), problem(rule.ProblemNames()[trial%len(rule.ProblemNames())])
		s := DefaultSettings()
		s.Mu, s.Damping = 2*rng.Float64()-1, 0.5*float64(trial%2)
		z, occupied := 0.0, make([]float64, g.Nodes())
		for _, states := range allSolutions(g, p) {
			weight := 1.0
			for _, state := range states {
				weight *= math.Exp(s.Mu * float64(state))
			}
			z += weight
			for i, state := range states {
				occupied[i] += weight * float64(state)
			}
		}
		b := must(Propagate(t.Context(), g, p, s))
		if want := math.Log(z) / float64(g.Nodes()); !b.Converged || !near(b.FreeEntropy, want, 1e-5) {
			t.Errorf("trial %d, %v: φ = %v, converged %v; want %v", trial, p, b.FreeEntropy, b.Converged, want)
		}
		if z == 0 {
			unsatisfiable++
		}
		for i, got := range b.Occupied {
			if !near(got, occupied[i]/z, 1e-4) {
				t.Errorf("trial %d, %v: node %d is occupied with probability %v, want %v", trial, p, i, got, occupied[i]/z)
			}
		}
	}
	if unsatisfiable == 0 {
		t.Error("no trial was without solutions")
	}
}

func TestPropagateOnHubs(t *testing.T) {
	for _, c := range []struct {
		problem string
		leaves  int
		logZ    float64
	}{
		{"independent-set", 50_000, 50_000 * math.Ln2}, // 2^n + 1
		{"dominating-set", 3000, 3000 * math.Ln2},      // 2^n + 1
		{"maximal-independent-set", 20, math.Ln2},
		{"assortative", 128, math.Ln2},
	} {
		b := must(Propagate(t.Context(), star(c.leaves), problem(c.problem), Settings{Tolerance: 1e-7, MaxIterations: 100}))
		if got := b.FreeEntropy * float64(c.leaves+1); !b.Converged || !near(got, c.logZ, 1e-4) {
			t.Errorf("%s on a star with %d leaves: ln Z = %v, want %v", c.problem, c.leaves, got, c.logZ)
		}
	}
	if _, err := Propagate(t.Context(), star(20_000), problem("assortative"), DefaultSettings()); !errors.Is(err, input.Err) {
		t.Errorf("a hub with a long table: %v", err)
	}
}

// On a regular graph, independent sets have the closed form
// φ = ln(1 + λ q^d) − (d/2) ln(1 − (1−q)²), where q = 1/(1 + λ q^(d−1)).
func TestPropagateOnRegularGraphs(t *testing.T) {
	for _, d := range []int{3, 4, 5, 8, 9, 40} {
		s := DefaultSettings()
		s.Mu = -math.Log(float64(d))
		lambda, q := math.Exp(s.Mu), 1.0
		for range 1000 {
			q = 1 / (1 + lambda*math.Pow(q, float64(d-1)))
		}
		want := math.Log1p(lambda*math.Pow(q, float64(d))) - float64(d)/2*math.Log1p(-(1-q)*(1-q))
		b := must(Propagate(t.Context(), regular(t, 102, d), problem("independent-set"), s))
		if !b.Converged || !near(b.FreeEntropy, want, 1e-8) {
			t.Errorf("degree %d: φ = %v, converged %v; want %v", d, b.FreeEntropy, b.Converged, want)
		}
	}
}

func TestPropagateAdmitsNotConverging(t *testing.T) {
	s := DefaultSettings()
	s.MaxIterations = 3
	if b := must(Propagate(t.Context(), regular(t, 100, 3), problem("1000"), s)); b.Converged || b.Iterations != 3 || b.Residual < 1e-3 {
		t.Errorf("after 3 iterations: %+v", b)
	}
}

func TestOneResultOnAnyNumberOfCores(t *testing.T) {
	g, p := regular(t, 40_000, 3), problem("1000")
	if g.Edges() < parallelEdges {
		t.Fatalf("%d edges would not be spread over the cores", g.Edges())
	}
	search := DefaultSearchSettings()
	search.Pis, search.MaxIterations = []float64{0.25}, 20
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	var results []any
	for _, cores := range []int{1, 2, 8} {
		runtime.GOMAXPROCS(cores)
		results = append(results, []any{
			must(Propagate(t.Context(), g, p, Settings{Damping: 0.5, MaxIterations: 12})),
			must(Reinforce(t.Context(), g, p, search)),
		})
	}
	if len(slices.CompactFunc(results, reflect.DeepEqual)) != 1 {
		t.Error("the results differ")
	}
}

func TestCancelling(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	s := DefaultSearchSettings()
	s.Progress = func(int, int) { cancel() }
	if _, err := Reinforce(ctx, regular(t, 1000, 3), problem("1010"), s); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
