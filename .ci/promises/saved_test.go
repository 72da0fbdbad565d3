package promises

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/fixedpoints/fixedpoints/fpca"
	"github.com/fixedpoints/fixedpoints/fpca/graph"
	"github.com/fixedpoints/fixedpoints/widgets"
)

// A kind is one kind of saved file.
type kind struct {
	record func(path string) error // Computes an example, and saves it.
	resave func(from, to string) (loaded any, err error)
}

func kindOf[T any](example func() (*T, error)) kind {
	return kind{
		record: func(path string) error {
			v, err := example()
			return errors.Join(err, fpca.Save(path, v))
		},
		resave: func(from, to string) (any, error) {
			v, err := fpca.Load[T](from)
			return v, errors.Join(err, fpca.Save(to, v))
		},
	}
}

// resultOf is the kind of a call's result.
func resultOf[In, Settings, T any](call func(context.Context, In, Settings) (*T, error), in In, s Settings) kind {
	return kindOf(func() (*T, error) { return call(context.Background(), in, s) })
}

const friends = "from,to\nAda,Zoé <b>\nZoé <b>,Cy\nCy,Ada\nCy,Di\n"

func friendsFile() (*fpca.GraphFile, error) {
	return fpca.ParseGraph(friends, fpca.ReadOptions{Header: "yes"})
}

func solution() (*fpca.Solution, error) {
	return fpca.Must(fpca.Reinforce(context.Background(), "1000", fpca.ReinforceSettings{Nodes: 60})).Solution()
}

// kinds are named by the file's kind, and after a dot by what else sets the example apart.
var kinds = map[string]kind{
	"basin":             resultOf(fpca.Attractors, "0011", fpca.AttractorsSettings{Transient: 1, End: "ones"}),
	"classification":    resultOf(fpca.Classify, []fpca.Rule{"1+-0", "+-00", "0100", "1000", "0000"}, fpca.ClassifySettings{Population: 4096, Precision: 0.002}),
	"complexity-curve":  resultOf(fpca.Complexity, "+-00", fpca.ComplexitySettings{Points: 3, Population: 16384, Precision: 0.005}),
	"counts":            resultOf(fpca.Count, "1000", fpca.CountSettings{Nodes: 12, Samples: 2}),
	"counts.total":      resultOf(fpca.Count, "dominating-set", fpca.CountSettings{Graph: fpca.Must(friendsFile()).Graph, TotalOnly: true}),
	"density-profile":   resultOf(fpca.EntropyCurve, "1000", fpca.EntropyCurveSettings{Points: 4}),
	"extreme-densities": resultOf(fpca.Extremes, "-+00", fpca.ExtremesSettings{}),
	"optimization":      resultOf(fpca.Optimize, "+000", fpca.OptimizeSettings{Nodes: 400, Sweeps: 30}),
	"graph":             kindOf(func() (*graph.Graph, error) { return fpca.Must(friendsFile()).Graph, nil }),
	"graph-file":        kindOf(friendsFile),
	"hardness":          resultOf(fpca.ReinforceAll, []fpca.Rule{"1000", "0100"}, fpca.ReinforceSettings{Nodes: 40, Pis: []float64{0.4}, MaxIterations: 60}),
	"overlap-curve":     resultOf(fpca.Overlap, "10100", fpca.OverlapSettings{Distances: []float64{0.1, 0.9}, Nodes: 16, Graphs: 3}),
	"propagation":       resultOf(fpca.Propagate, "1000", fpca.PropagateSettings{Sizes: []int{10, 40}}),
	"scaling":           resultOf(fpca.FiniteSize, "1000", fpca.FiniteSizeSettings{Nodes: []int{8, 12}, Graphs: 3}),
	"search":            resultOf(fpca.Reinforce, "1000", fpca.ReinforceSettings{Nodes: 60, Graphs: 2, Seed: 3}),
	"search.own-graph":  resultOf(fpca.Reinforce, "maximal-independent-set", fpca.ReinforceSettings{Graph: fpca.Must(friendsFile()).Graph}),
	"simulation":        resultOf(fpca.Simulate, "0011", fpca.SimulateSettings{Nodes: 20, Starts: 2}),
	"solution":          kindOf(solution),
	"solver-comparison": resultOf(fpca.CompareSolvers, []fpca.Rule{"1000"}, fpca.CompareSettings{Methods: []fpca.Method{fpca.Steering, fpca.Annealing}, Nodes: []int{40}, Graphs: 2}),
	"solving":           resultOf(fpca.Solve, "1+-00", fpca.SolveSettings{Nodes: 200, Method: fpca.Steering}),
	"solving.linear":    resultOf(fpca.Solve, "1010", fpca.SolveSettings{Nodes: 40, Method: fpca.Elimination}),
	"entropy-profile": kindOf(func() (*fpca.EntropyProfile, error) {
		return fpca.LocalEntropy(context.Background(), fpca.Must(solution()), fpca.LocalEntropySettings{Distances: []float64{0.1, 0.3}})
	}),
	"entropy-survey": kindOf(func() (*fpca.EntropySurvey, error) {
		return fpca.LocalEntropyAll(context.Background(), []*fpca.Solution{fpca.Must(solution())}, fpca.LocalEntropySettings{Distances: []float64{0.2}})
	}),
}

func TestSavedFilesOpenWhole(t *testing.T) {
	eachRelease(t, func(t *testing.T) {
		for _, path := range glob(t, "saved/*.json") {
			name := strings.TrimSuffix(filepath.Base(path), ".json")
			t.Run(name, func(t *testing.T) {
				v, err := kinds[name].resave(path, "again.json")
				check(t, err)
				keepsData(t, path, "again.json")
				use(t, v)
			})
		}
	})
}

// keepsData checks that one saved file holds all that another does.
func keepsData(t *testing.T, before, after string) {
	t.Helper()
	type saved struct{ Data any }
	report(t, losses(before+": data", readJSON[saved](t, before).Data, readJSON[saved](t, after).Data, true))
}

// use does with a result what a notebook would.
func use(t *testing.T, v any) {
	t.Helper()
	if result, ok := v.(interface {
		fmt.Stringer
		Table() *widgets.Table
		Plot() *widgets.Chart
	}); ok {
		if len(result.Table().Rows) == 0 || result.String() == "" {
			t.Error("the table is empty")
		}
		check(t, result.Plot().Save(filepath.Join(t.TempDir(), "plot.svg")))
	}
	// A search keeps only the seed of its graph, which must go on giving that graph.
	if search, ok := v.(interface {
		Solution() (*fpca.Solution, error)
	}); ok {
		_, err := search.Solution()
		check(t, err)
	}
}
