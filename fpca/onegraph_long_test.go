//go:build long

package fpca_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/fixedpoints/fixedpoints/fpca"
)

// errorsMatchScatter compares the root mean square of an error bar with the
// scatter of its value over seeds. With 150 seeds their ratio is known to about 7%.
func errorsMatchScatter(t *testing.T, estimate func(seed uint64) fpca.Estimate) {
	t.Helper()
	const seeds = 150
	var values []float64
	var squares float64
	for seed := range uint64(seeds) {
		e := estimate(seed)
		values, squares = append(values, e.Value), squares+e.Err*e.Err
	}
	ratio := stat.StdDev(values, nil) / math.Sqrt(squares/seeds)
	t.Logf("the scatter is %.2f error bars", ratio)
	if !(0.7 < ratio && ratio < 1.25) {
		t.Error("the error bar is not the scatter")
	}
}

func TestFiniteSizeErrorBars(t *testing.T) {
	// Many of the graphs have no solution of 1+-0.
	for r, graphs := range map[fpca.Rule]int{"1000": 4, "1+-0": 20, "+-000": 10} {
		t.Run(string(r), func(t *testing.T) {
			errorsMatchScatter(t, func(seed uint64) fpca.Estimate {
				s := fpca.FiniteSizeSettings{Nodes: []int{14}, Graphs: graphs, Seed: seed, NoCache: true}
				return *fpca.Must(fpca.FiniteSize(t.Context(), r, s)).Rows[0].Entropy
			})
		})
	}
}

// These searches succeed about half of the time.
func TestRateErrorBars(t *testing.T) {
	for _, graphs := range []int{2, 10} {
		errorsMatchScatter(t, func(seed uint64) fpca.Estimate {
			s := fpca.ReinforceSettings{Nodes: 64, Graphs: graphs, Pis: []float64{0.35}, MaxIterations: 200, Seed: seed, NoCache: true}
			return fpca.Must(fpca.Reinforce(t.Context(), "1+-0", s)).Rate()
		})
	}
}

// Sweeps stand in for the seconds, which no seed decides.
func TestTimeToSolutionErrorBars(t *testing.T) {
	errorsMatchScatter(t, func(seed uint64) fpca.Estimate {
		s := fpca.CompareSettings{Methods: []fpca.Method{fpca.Metropolis}, Nodes: []int{60}, Graphs: 20, Sweeps: 300, Seed: seed, NoCache: true}
		row := fpca.Must(fpca.CompareSolvers(t.Context(), []fpca.Rule{"1+-0"}, s)).Rows[0]
		for i := range row.Runs {
			row.Runs[i].Seconds = row.Runs[i].Sweeps
		}
		return *row.TimeToSolution()
	})
}

// Each solution of a small graph must be drawn equally often.
func TestSamplesAreUniformOverSeeds(t *testing.T) {
	g := fpca.Must(fpca.Count(t.Context(), "1000", fpca.CountSettings{Nodes: 12, NoCache: true}))
	seen, solutions := map[string]float64{}, float64(g.Total.Int64())
	for seed := range uint64(300) {
		for _, states := range fpca.Must(fpca.Count(t.Context(), "1000", fpca.CountSettings{Graph: g.Graph, Samples: 10, Seed: seed, NoCache: true})).Samples {
			seen[string(states)]++
		}
	}
	expected, chiSquare := 3000/solutions, 0.0
	for _, n := range seen {
		chiSquare += (n - expected) * (n - expected) / expected
	}
	if float64(len(seen)) != solutions || chiSquare > solutions+4*math.Sqrt(2*solutions) {
		t.Errorf("%d of %g solutions were drawn, with χ² = %.1f", len(seen), solutions, chiSquare)
	}
}
