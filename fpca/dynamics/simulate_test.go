package dynamics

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
	"github.com/fixedpoints/fixedpoints/fpca/rule"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func randomRule(rng *rand.Rand, degree int) rule.Rule {
	symbols := make([]byte, degree+1)
	for k := range symbols {
		symbols[k] = "01+-"[rng.IntN(4)]
	}
	return rule.Rule(symbols)
}

func startOf(g *graph.Graph, p rule.Problem, s RunSettings, run int) (start []uint8) {
	must(0, Replay(context.Background(), g, p, s, run, 0, func(_ int, states []uint8) { start = slices.Clone(states) }))
	return start
}

func densityOf(p rule.Problem, states []uint8) float64 {
	n, occupied := 0, p.Occupied()
	for _, s := range states {
		if occupied[s] {
			n++
		}
	}
	return float64(n) / float64(len(states))
}

// plainRun takes plain steps, and remembers every one. The period is 0 if none repeats.
func plainRun(g *graph.Graph, p rule.Problem, states []uint8, limit int) (transient, period int, densities []float64) {
	seen := map[string]int{}
	for t := range limit + 1 {
		densities = append(densities, densityOf(p, states))
		if first, ok := seen[string(states)]; ok {
			return first, t - first, densities
		}
		seen[string(states)], states = t, must(p.Step(g, states))
	}
	return 0, 0, densities
}

// checkRuns compares each run with the plain one, and returns their periods.
func checkRuns(t *testing.T, g *graph.Graph, p rule.Problem, s RunSettings) (periods []int) {
	t.Helper()
	for k, run := range must(Simulate(t.Context(), g, p, s)) {
		transient, period, densities := plainRun(g, p, startOf(g, p, s, k), s.MaxSteps)
		end, last := 0.0, len(densities)-1
		for _, density := range densities[last+1-max(period, 1):] {
			end += density / float64(max(period, 1))
		}
		if run.Converged != (period > 0) || run.Converged != (run.Reason == "") || run.Converged && (*run.Transient != transient || *run.Period != period) ||
			math.Abs(run.DensityEnd-end) > 1e-12 || run.Steps[len(run.Steps)-1] != last || len(run.Steps) < min(last+1, 256) {
			t.Fatalf("%v, run %d: got %+v, want the transient %d, the period %d and the density %v", p, k, run, transient, period, end)
		}
		for i, step := range run.Steps {
			if run.Densities[i] != densities[step] || i > 0 && step <= run.Steps[i-1] {
				t.Fatalf("%v, run %d: the density at step %d is %v, want %v", p, k, step, run.Densities[i], densities[step])
			}
		}
		periods = append(periods, period)
	}
	return periods
}

func TestSimulateAgreesWithPlainSteps(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	var periods []int
	for try := range 120 {
		degree := []int{1, 2, 3, 3, 3, 4, 5, 7, 8, 11, 17}[try%11]
		g := must(graph.RandomRegular(t.Context(), 2*(degree/2+3+rng.IntN(6)), degree, rng.Uint64()))
		s := RunSettings{Starts: []int{1, 8, 9, 70}[try%4], Density: rng.Float64(), Seed: rng.Uint64(), MaxSteps: []int{1, 2, 7, 30, 400}[try%5]}
		periods = append(periods, checkRuns(t, g, randomRule(rng, degree).Problem(), s)...)
	}
	if !slices.Contains(periods, 0) || !slices.Contains(periods, 1) || !slices.Contains(periods, 2) || slices.Max(periods) < 100 {
		t.Errorf("the cases miss a kind of end: %v", slices.Compact(slices.Sorted(slices.Values(periods))))
	}
}

func TestSimulateOnIrregularGraphsAndWithMoreStates(t *testing.T) {
	var edges [][2]int32 // Node 0 is a hub, and the last is isolated.
	rng := rand.New(rand.NewPCG(3, 4))
	for i := range int32(799) {
		for j := range i {
			if j == 0 || rng.IntN(3*int(j)+90) == 0 {
				edges = append(edges, [2]int32{j, i})
			}
		}
	}
	g := must(graph.FromEdges(800, edges))
	for _, name := range append(rule.ProblemNames(), "assortative:3", "colouring:4", "domatic:3", "distance-dominating:1", "distance-dominating:3") {
		checkRuns(t, g, must(rule.ParseProblem(name)), RunSettings{Starts: 9, Density: 0.45, MaxSteps: 12})
	}
	cyclic := must(rule.New(3, 3, func(own int, counts []int) int { return (own + min(counts[(own+1)%3], 1)) % 3 }))
	small := must(graph.RandomRegular(t.Context(), 12, 3, 1))
	if periods := checkRuns(t, small, cyclic.Problem(), RunSettings{Starts: 20, Density: 0.6, MaxSteps: 100}); slices.Max(periods) < 3 {
		t.Errorf("the cyclic rule has only the periods %v", periods)
	}
}

func TestSimulateSharesALargeGraphAmongThreads(t *testing.T) {
	const nodes = leastShared + 1001
	defer func(bytes int) { cacheBytes = bytes }(cacheBytes)
	cacheBytes = 2 * nodes // Wide words travel in two stages, and narrow ones do not.
	regular := must(graph.RandomRegular(t.Context(), nodes+1, 3, 1))
	checkRuns(t, regular, rule.Rule("1-0+").Problem(), RunSettings{Starts: 9, Density: 0.5, MaxSteps: 2})
	for _, hub := range []int32{40_000, 70_000} { // The second has too many neighbours for two stages.
		var edges [][2]int32
		rng := rand.New(rand.NewPCG(1, 1))
		for i := int32(2); i < nodes-5; i++ {
			if edges = append(edges, [2]int32{1 + rng.Int32N(i-1), i}); i < hub {
				edges = append(edges, [2]int32{0, i})
			}
		}
		g, p := must(graph.FromEdges(nodes, edges)), must(rule.ParseProblem("disassortative"))
		s := RunSettings{Starts: 1, Density: 0.5, MaxSteps: 3}
		checkRuns(t, g, p, s)
		alone := must(Simulate(t.Context(), g, p, s))[0]
		if s.Starts = 9; !reflect.DeepEqual(must(Simulate(t.Context(), g, p, s))[0], alone) {
			t.Errorf("with a hub of %d, wide words give another run", hub)
		}
	}
}

func TestMaxStepsIsSharp(t *testing.T) {
	g, p := must(graph.RandomRegular(t.Context(), 16, 3, 2)), rule.Rule("1-0+").Problem()
	s := RunSettings{Starts: 12, Density: 0.5, MaxSteps: 1 << 16}
	for _, run := range must(Simulate(t.Context(), g, p, s)) {
		for short := range 2 {
			s.MaxSteps = max(*run.Transient+*run.Period-short, 1)
			checkRuns(t, g, p, s)
		}
	}
}

func TestStartsAreUniformAtTheirDensity(t *testing.T) {
	g, p := must(graph.RandomRegular(t.Context(), 6, 3, 1)), rule.Rule("++++").Problem()
	s, seen := RunSettings{Starts: 3000, Density: 0.3, MaxSteps: 1}, map[string]float64{}
	for k := range s.Starts {
		seen[string(startOf(g, p, s, k))]++
	}
	chi2 := 0.0
	for start, n := range seen {
		if chi2 += (n - 200) * (n - 200) / 200; densityOf(p, []uint8(start)) != 2.0/6 {
			t.Errorf("the start %v has another density", []uint8(start))
		}
	}
	if len(seen) != 15 || chi2 > 36 { // One chance in a thousand.
		t.Errorf("%d of the 15 starts were drawn, with χ² = %v", len(seen), chi2)
	}
}

func TestARunDoesNotDependOnTheOthers(t *testing.T) {
	g, p := must(graph.RandomRegular(t.Context(), 5000, 3, 1)), rule.Rule("0011").Problem()
	few := must(Simulate(t.Context(), g, p, RunSettings{Starts: 3, Density: 0.7, MaxSteps: 100}))
	many := must(Simulate(t.Context(), g, p, RunSettings{Starts: 64, Density: 0.7, MaxSteps: 100}))
	if !reflect.DeepEqual(few, many[:3]) || reflect.DeepEqual(few[0], few[1]) || many[63].Densities[0] != 0.7 {
		t.Errorf("got %v alone and %v among many", few, many[:3])
	}
}

func TestMemoryDoesNotGrowWithTheSteps(t *testing.T) {
	g, p := must(graph.RandomRegular(t.Context(), 200, 3, 1)), rule.Rule("1-0+").Problem()
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	run := must(Simulate(t.Context(), g, p, RunSettings{Starts: 1, Density: 0.5, MaxSteps: 50_000}))[0]
	runtime.ReadMemStats(&after)
	if bytes := after.TotalAlloc - before.TotalAlloc; run.Converged || bytes > 200_000 {
		t.Errorf("converged: %v, with %d bytes", run.Converged, bytes)
	}
}

func TestSimulateStops(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	s := RunSettings{Starts: 1, Density: 0.5, MaxSteps: maxSteps, Progress: func(int, int) { cancel() }}
	if _, err := Simulate(ctx, must(graph.RandomRegular(ctx, 200, 3, 1)), rule.Rule("1-0+").Problem(), s); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
