package fpca

import (
	"context"
	"flag"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/fixedpoints/fixedpoints/fpca/internal/pins"
)

var updatePins = flag.Bool("update-pins", false, "rewrite the files in "+pinsDir)

const pinsDir = "testdata/pins"

// pinned names each case by its call, and after a dot by what sets it apart. Keep
// the cases short: a long chaotic run grows from rounding, which processors differ in.
// Never change a released case; add another.
var pinned = map[string]pinnedCase{
	"Attractors":        pin(attractorsVersion, Attractors, "0011", AttractorsSettings{Transient: 2, End: "ones", Densities: []float64{0.3, 0.72}}),
	"Classify":          pin(classifyVersion, Classify, []Rule{"1+-0", "+-00", "1+-00", "0100", "1000"}, ClassifySettings{Population: 2048, Generations: 100, Precision: 0.01, Seed: 1}),
	"Classify.mu":       pin(classifyVersion, Classify, []Rule{"+-00"}, ClassifySettings{Mu: 0.5, Noise: Set(0.01), Population: 2048, Generations: 100, Precision: 0.01, Seed: 1}),
	"Classify.states":   pin(classifyVersion, Classify, []Rule{"colouring:3@6", "domatic:3@3"}, ClassifySettings{Mu: 0.5, Population: 1024, Generations: 100, Precision: 0.01, Seed: 1}),
	"CompareSolvers":    pin(compareCall.version(), CompareSolvers, []Rule{"1000"}, CompareSettings{Methods: []Method{Annealing}, Nodes: []int{40}, Graphs: 2, Seed: 1}),
	"Complexity":        pin(complexityVersion, Complexity, "+-00", ComplexitySettings{Parisi: []float64{1, 0.5, 0}, Population: 4096, Generations: 40, Precision: 0.02, Seed: 1}),
	"Complexity.states": pin(complexityVersion, Complexity, "colouring:3@6", ComplexitySettings{Mu: 0.5, Parisi: []float64{0.5}, Population: 2048, Generations: 40, Precision: 0.02, Seed: 1}),
	"Count":             pin(countVersion, Count, "1000", CountSettings{Nodes: 20, Samples: 3, Seed: 1}),
	"Extremes":          pin(extremesVersion, Extremes, "+000", ExtremesSettings{}),
	"EntropyCurve":      pin(entropyCurveCall.version(), EntropyCurve, "1+-0", EntropyCurveSettings{Points: 4}),
	"FiniteSize":        pin(finiteSizeCall.version(), FiniteSize, "1000", FiniteSizeSettings{Nodes: []int{8, 12}, Graphs: 3, Seed: 1}),
	"LocalEntropy":      pin(localEntropyVersion, localEntropyOfSample, "1000", LocalEntropySettings{Distances: []float64{0.1, 0.3}, Seed: 1}),
	"Optimize":          pin(optimizeVersion, Optimize, "+000", OptimizeSettings{Nodes: 400, Sweeps: 30, Seed: 1}),
	"Optimize.exact":    pin(optimizeVersion, Optimize, "dominating-set", OptimizeSettings{Nodes: 30, Seed: 1}),
	"Overlap":           pin(overlapVersion, Overlap, "10100", OverlapSettings{Distances: []float64{0.1, 0.9}, Nodes: 16, Graphs: 3, Seed: 1}),
	"Propagate":         pin(propagateVersion, Propagate, "1000", PropagateSettings{Sizes: []int{20, 200}, Mu: 0.5, Tolerance: 1e-4, Seed: 1}),
	"Reinforce":         pin(reinforceVersion, Reinforce, "1000", ReinforceSettings{Nodes: 100, Graphs: 2, Seed: 1}),
	"Reinforce.fails":   pin(reinforceVersion, Reinforce, "1+-0", ReinforceSettings{Nodes: 200, MaxIterations: 30, Seed: 1}),
	"Simulate":          pin(simulateVersion, Simulate, "1+-0", SimulateSettings{Nodes: 16, Graphs: 2, Starts: 3, MaxSteps: 20, Seed: 1}),
	"Simulate.states":   pin(simulateVersion, Simulate, "colouring:3", SimulateSettings{Nodes: 16, Seed: 1}),
	"Solve":             pin(solveCall.version(), Solve, "1+-00", SolveSettings{Nodes: 100, Seed: 1}),
	"Solve.annealing":   pin(solveCall.version(), Solve, "1000", SolveSettings{Method: Annealing, Nodes: 100, Seed: 1}),
	"Solve.elimination": pin(solveCall.version(), Solve, "1010", SolveSettings{Method: Elimination, Nodes: 100, Seed: 1}),
	"Solve.metropolis":  pin(solveCall.version(), Solve, "1000", SolveSettings{Method: Metropolis, Nodes: 100, Seed: 1}),
	"Solve.reinforce":   pin(solveCall.version(), Solve, "1000", SolveSettings{Method: Reinforcement, Nodes: 100, Seed: 1}),
	"Solve.steering":    pin(solveCall.version(), Solve, "1000", SolveSettings{Method: Steering, Nodes: 100, Seed: 1}),

	// Saved results and the store's keys name a random graph by its seed alone.
	"graphs": pin(pins.Forever, randomGraphs, "dominating-set", [][2]int{{10, 1}, {30, 2}, {4, 3}, {1000, 3}, {101, 4}, {200, 7}, {12, 9}, {60, 20}}),
}

// unstored are the calls that put nothing of their own into the store.
var unstored = []string{"LocalEntropyAll", "ReadAnswer", "ReinforceAll", "WriteCNF"}

type pinnedCase struct {
	version int
	run     func(context.Context) (any, error)
}

func pin[In, Settings, Result any](version int, call func(context.Context, In, Settings) (Result, error), in In, s Settings) pinnedCase {
	return pinnedCase{version, func(ctx context.Context) (any, error) { return call(ctx, in, s) }}
}

func localEntropyOfSample(ctx context.Context, r Rule, s LocalEntropySettings) (*EntropyProfile, error) {
	return LocalEntropy(ctx, Must(Must(Count(ctx, r, CountSettings{Nodes: 30, Samples: 1})).Sample(0)), s)
}

// randomGraphs returns the fingerprints of the graphs that a search uses, for pairs of N and d.
func randomGraphs(ctx context.Context, r Rule, sizes [][2]int) (fingerprints []string, _ error) {
	for k, size := range sizes {
		search := Must(Solve(ctx, r, SolveSettings{Method: Annealing, Nodes: size[0], Degree: size[1], FirstGraph: k, Seed: 1}))
		fingerprints = append(fingerprints, Must(search.Solution()).Graph.Fingerprint())
	}
	return fingerprints, nil
}

func TestPins(t *testing.T) {
	t.Setenv("FPCA_CACHE", t.TempDir())
	t.Setenv("FPCA_SCALE", "")
	for name, c := range pinned {
		t.Run(name, func(t *testing.T) {
			result, err := c.run(t.Context())
			if err == nil {
				err = pins.Check(pinsDir, name, c.version, result, *updatePins)
			}
			if err != nil {
				t.Error(err)
			}
		})
	}
}

func TestPinsCoverEveryCall(t *testing.T) {
	for _, path := range Must(filepath.Glob("*.go")) {
		for _, decl := range Must(parser.ParseFile(token.NewFileSet(), path, nil, 0)).Decls {
			f, ok := decl.(*ast.FuncDecl)
			if !ok || f.Recv != nil || !f.Name.IsExported() || f.Type.Params.NumFields() == 0 ||
				types.ExprString(f.Type.Params.List[0].Type) != "context.Context" {
				continue
			}
			if _, ok := pinned[f.Name.Name]; !ok && !slices.Contains(unstored, f.Name.Name) {
				t.Errorf("%s has no pin: add a line to pinned, and run TestPins with -update-pins", f.Name)
			}
		}
	}
	for _, file := range Must(os.ReadDir(filepath.Join(pinsDir, "released"))) {
		if _, ok := pinned[strings.TrimSuffix(file.Name(), ".json")]; !ok {
			t.Errorf("the released pin %s has lost its case", file.Name())
		}
	}
}
