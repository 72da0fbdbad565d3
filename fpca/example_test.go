package fpca_test

import (
	"context"
	"fmt"
	"os"
	"path/filepath"

	"github.com/fixedpoints/fixedpoints/fpca"
)

func ExampleRules() {
	rules := fpca.Must(fpca.Rules(3))
	fmt.Println(len(rules), "rules")
	// Output: 136 rules
}

func ExampleClassify() {
	ctx := context.Background()
	c := fpca.Must(fpca.Classify(ctx, []fpca.Rule{"independent-set", "1000", "----"}, fpca.ClassifySettings{}))
	for _, row := range c.Rows {
		fmt.Printf("%s %s %s %.4f\n", row.Rule, row.Solutions, row.Phase, row.PhiRS())
	}
	// Output:
	// +000 exponential RS 0.4354
	// 1000 exponential RS 0.2617
	// ---- locally-contradictory UNSAT -Inf
}

// The largest clusters of +-00 are too rare to exist: their complexity Σ is negative.
func ExampleComplexity() {
	ctx := context.Background()
	curve := fpca.Must(fpca.Complexity(ctx, "+-00", fpca.ComplexitySettings{Parisi: []float64{1, 0}, Population: 1 << 15, Precision: 0.002}))
	for _, point := range curve.Rows {
		fmt.Printf("m = %g: Σ > 0 is %t\n", point.M, point.Sigma.Value > 0)
	}
	// Output:
	// m = 1: Σ > 0 is false
	// m = 0: Σ > 0 is true
}

func ExampleEntropyCurve() {
	ctx := context.Background()
	profile := fpca.Must(fpca.EntropyCurve(ctx, "independent-set", fpca.EntropyCurveSettings{Degree: 3, From: -1, To: 1, Points: 3}))
	for _, row := range profile.Rows {
		dominant := row.FixedPoints[0]
		fmt.Printf("μ = %2g: ρ = %.3f, s = %.3f\n", row.Mu, dominant.Density, dominant.Entropy)
	}
	// Output:
	// μ = -1: ρ = 0.162, s = 0.396
	// μ =  0: ρ = 0.241, s = 0.435
	// μ =  1: ρ = 0.311, s = 0.402
}

func ExamplePropagate() {
	ctx := context.Background()
	p := fpca.Must(fpca.Propagate(ctx, "independent-set", fpca.PropagateSettings{Sizes: []int{1000}}))
	fmt.Printf("on one graph %.4f, on the infinite one %.4f\n", *p.Rows[0].Phi, *p.PhiRS)
	// Output: on one graph 0.4354, on the infinite one 0.4354
}

func ExampleReinforce() {
	ctx := context.Background()
	search := fpca.Must(fpca.Reinforce(ctx, "1000", fpca.ReinforceSettings{Nodes: 1000, Graphs: 3}))
	solution := fpca.Must(search.Solution())
	fmt.Println(search.Solved(), "graphs solved; the first has", len(solution.States), "nodes")
	// Output: 3 graphs solved; the first has 1000 nodes
}

func ExampleReinforceAll() {
	ctx := context.Background()
	hardness := fpca.Must(fpca.ReinforceAll(ctx, []fpca.Rule{"1000", "1---"}, fpca.ReinforceSettings{Nodes: 200, Graphs: 2, MaxIterations: 200}))
	for _, search := range hardness.Searches {
		fmt.Println(search.Rule, search.Solved(), "of", len(search.Rows))
	}
	// Output:
	// 1000 2 of 2
	// 1--- 0 of 2
}

// An independent set has others close by, so there is no gap around it.
func ExampleLocalEntropy() {
	ctx := context.Background()
	search := fpca.Must(fpca.Reinforce(ctx, "independent-set", fpca.ReinforceSettings{Nodes: 500, Graphs: 1}))
	profile := fpca.Must(fpca.LocalEntropy(ctx, fpca.Must(search.Solution()), fpca.LocalEntropySettings{Distances: []float64{0.01, 0.1}}))
	fmt.Printf("gap: %t, entropy at the peak: %.3f\n", *profile.Gap, *profile.Peak.Entropy)
	// Output: gap: false, entropy at the peak: 0.435
}

// On a ring of five, no set of nodes covers each node exactly once. On one of six, some do.
func ExampleSolve() {
	ctx := context.Background()
	for _, ring := range []string{"0 1\n1 2\n2 3\n3 4\n4 0", "0 1\n1 2\n2 3\n3 4\n4 5\n5 0"} {
		g := fpca.Must(fpca.ParseGraph(ring, fpca.ReadOptions{})).Graph
		row := fpca.Must(fpca.Solve(ctx, "perfect-code", fpca.SolveSettings{Graph: g})).Rows[0]
		fmt.Printf("%d nodes: solved %t, proved impossible %t\n", g.Nodes(), row.Solved, row.Impossible)
	}
	// Output:
	// 5 nodes: solved false, proved impossible true
	// 6 nodes: solved true, proved impossible false
}

func ExampleCompareSolvers() {
	ctx := context.Background()
	c := fpca.Must(fpca.CompareSolvers(ctx, []fpca.Rule{"1000"}, fpca.CompareSettings{
		Methods: []fpca.Method{fpca.Steering, fpca.Annealing}, Nodes: []int{100}, Graphs: 2,
	}))
	for _, row := range c.Rows {
		fmt.Println(row.Method, "solved", row.Solved()) // row.TimeToSolution() says how fast.
	}
	// Output:
	// steering solved 2
	// annealing solved 2
}

// A path of four nodes has a Fibonacci number of independent sets.
func ExampleCount() {
	ctx := context.Background()
	path := fpca.Must(fpca.ParseGraph("0 1\n1 2\n2 3", fpca.ReadOptions{})).Graph
	counts := fpca.Must(fpca.Count(ctx, "independent-set", fpca.CountSettings{Graph: path}))
	fmt.Println(counts.Total, "in all, and by size", counts.BySize[:3])
	// Output: 8 in all, and by size [1 4 3]
}

func ExampleFiniteSize() {
	ctx := context.Background()
	scaling := fpca.Must(fpca.FiniteSize(ctx, "independent-set", fpca.FiniteSizeSettings{Nodes: []int{8, 24}, Graphs: 10}))
	for _, row := range scaling.Rows {
		fmt.Printf("N = %d: %.3f\n", row.Nodes, row.Entropy.Value)
	}
	fmt.Printf("N → ∞: %.3f\n", *scaling.PhiRS)
	// Output:
	// N = 8: 0.431
	// N = 24: 0.434
	// N → ∞: 0.435
}

func ExampleNewSweep() {
	ctx := context.Background()
	dir := fpca.Must(os.MkdirTemp("", "sweep"))
	defer func() { _ = os.RemoveAll(dir) }()

	sweep := fpca.Must(fpca.NewSweep(dir, []fpca.Rule{"1000", "+000"}, fpca.SolveSettings{Nodes: 100, Graphs: 3}))
	if err := sweep.Run(ctx); err != nil {
		fmt.Println(err)
	}
	fmt.Println(sweep)
	for _, solving := range fpca.Must(fpca.SweepResults[fpca.Solving](sweep)) {
		fmt.Println(solving.Rule, solving.Solved())
	}
	// Output:
	// 6 of 6 units finished
	// 1000 3
	// +000 3
}

func ExampleSave() {
	ctx := context.Background()
	dir := fpca.Must(os.MkdirTemp("", "results"))
	defer func() { _ = os.RemoveAll(dir) }()

	path := filepath.Join(dir, "counts.json")
	if err := fpca.Save(path, fpca.Must(fpca.Count(ctx, "+000", fpca.CountSettings{Nodes: 4}))); err != nil {
		fmt.Println(err)
	}
	fmt.Println(fpca.Must(fpca.Load[fpca.Counts](path)).Total)
	// Output: 5
}
