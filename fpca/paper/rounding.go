package paper

import (
	"cmp"
	"context"
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/fixedpoints/fixedpoints/fpca"
	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
	"github.com/fixedpoints/fixedpoints/fpca/internal/parallel"
	"github.com/fixedpoints/fixedpoints/fpca/internal/rounding"
	"github.com/fixedpoints/fixedpoints/fpca/internal/seed"
	"github.com/fixedpoints/fixedpoints/fpca/rs"
	"github.com/fixedpoints/fixedpoints/fpca/rule"
	"github.com/fixedpoints/fixedpoints/widgets"
)

// roundingRuns is the number of independent populations behind an error bar.
const roundingRuns = 10

// RoundingSettings holds the parameters of Rounding. The zero value works.
type RoundingSettings struct {
	Terms      int // The number of weights in the running sum; if zero, the paper's L = 2·10⁶.
	Population int // Of each of ten runs; if zero, 6,000. It need not be as large as Terms.
	Rounds     int // Each renews half of the population, and the later half are measured; if zero, 200.
	Seed       uint64
}

// Rounding tests whether single precision could have caused the printed φ_int
// of rules of degree 3. It runs the population dynamics of Appendix D at m = 1
// three times: with exact weights, and with the weights as a float32 running sum
// rounds them, before or after they are divided by their total.
//
// At m = 1 the density must be the replica-symmetric one, so a density that
// misses it shows an error without any appeal to our own φ_int.
func Rounding(ctx context.Context, rules []fpca.Rule, s RoundingSettings) (*widgets.Table, error) {
	s.Terms, s.Population, s.Rounds = cmp.Or(s.Terms, 2_000_000), cmp.Or(s.Population, 6000), cmp.Or(s.Rounds, 200)
	if err := cmp.Or(
		input.Count("the number of rules", len(rules), 1, 256),
		input.Count("the number of terms", s.Terms, 1, 10_000_000),
		input.Count("the population", s.Population, 1000, 1_000_000),
		input.Count("the number of rounds", s.Rounds, 100, 100_000),
	); err != nil {
		return nil, err
	}
	t := &widgets.Table{
		Title: "The paper's population, with rounded weights",
		Columns: []widgets.Column{
			{Key: "rule"}, {Key: "sum", Title: "running sum"}, {Key: "phi_int", Title: "φ_{int}", Err: true},
			{Key: "paper_phi_int", Title: "paper", Err: true}, {Key: "error_bars", Title: "error bars apart"},
			{Key: "density", Title: "ρ", Err: true}, {Key: "density_rs", Title: "ρ_{RS}"},
		},
		Notes: []string{"Only the rows with an exact sum estimate the true φ_{int}."},
	}
	for _, r := range rules {
		if err := addRounding(ctx, t, r, s); err != nil {
			return nil, err
		}
	}
	return t, nil
}

func addRounding(ctx context.Context, t *widgets.Table, r fpca.Rule, s RoundingSettings) error {
	r, err := rule.Parse(string(r))
	if err != nil {
		return err
	}
	printed := printedAt(r, 0)
	want := fpca.Estimate{Value: printed.number("phi_int"), Err: printed.number("phi_int_err")}
	if math.IsNaN(want.Err) {
		return input.Errorf("the paper samples no φ_int for the rule %s: choose one that it does, such as 10+0 or -+10", r)
	}
	model, err := rs.NewModel(r, 0)
	if err != nil {
		return err
	}
	points, err := model.FixedPoints(rs.DefaultIteration())
	if err != nil {
		return err
	}
	for sum, name := range [...]string{rounding.Exact: "exact", rounding.Raw: "float32, of Z", rounding.Normalised: "float32, of Z/ΣZ"} {
		settings := rounding.Settings{Sum: rounding.Sum(sum), Terms: float64(s.Terms), Population: s.Population, Wait: s.Rounds / 2, Measure: s.Rounds / 2}
		var phiInts, densities [roundingRuns]float64
		if err := parallel.For(ctx, roundingRuns, func(ctx context.Context, k int) error {
			result, err := rounding.Run(ctx, r, points[0].Message, settings, seed.Rand(s.Seed, "rounding", sum, k))
			phiInts[k], densities[k] = result.PhiInt, result.Density
			return err
		}); err != nil {
			return err
		}
		phiInt, density := mean(phiInts[:]), mean(densities[:])
		t.Add(widgets.Code(string(r)), widgets.Text(name), widgets.Estimate(phiInt.Value, phiInt.Err), widgets.Estimate(want.Value, want.Err),
			widgets.Number(math.Abs(phiInt.Value-want.Value)/math.Hypot(phiInt.Err, want.Err), 1),
			widgets.Estimate(density.Value, density.Err), widgets.Number(points[0].Density, 5))
	}
	return nil
}

func mean(sample []float64) fpca.Estimate {
	m, deviation := stat.MeanStdDev(sample, nil)
	return fpca.Estimate{Value: m, Err: stat.StdErr(deviation, float64(len(sample)))}
}
