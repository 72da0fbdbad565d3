package fpca

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
	"github.com/fixedpoints/fixedpoints/fpca/internal/store"
	"github.com/fixedpoints/fixedpoints/fpca/rs"
	"github.com/fixedpoints/fixedpoints/fpca/rsb"
	"github.com/fixedpoints/fixedpoints/fpca/rule"
)

// classifyVersion is raised whenever the same settings come to give another row.
const classifyVersion = 1

// ClassifySettings holds the parameters of Classify. The zero value works.
type ClassifySettings struct {
	Scale Scale `json:"scale"`

	Mu     float64 `json:"mu"`      // The chemical potential μ: an occupied node weighs e^μ.
	RSOnly bool    `json:"rs_only"` // Stop at the replica-symmetric solution, which leaves most phases empty.

	Damping   *float64 `json:"damping"`   // ε; if nil, 0.8, or 1 − 1/d above degree 5.
	Tolerance *float64 `json:"tolerance"` // Of the replica-symmetric iteration; if nil, 10⁻¹².

	Population  int     `json:"population"`  // M at m = 1; if zero, 2¹⁵ at Quick and 2¹⁸ at Paper.
	Generations int     `json:"generations"` // The most for one population; if zero, 4000.
	Precision   float64 `json:"precision"`   // The error of φ_int to aim for; if zero, 0.00015 at Quick and 0.00005 at Paper.

	// Noise is the probability with which the small-noise and type II tests redraw
	// a message. If nil, they take the limit of small noise.
	Noise *float64 `json:"noise"`

	Seed    uint64 `json:"seed"`
	NoCache bool   `json:"-"`
}

// resolve fills in the defaults and checks the settings.
func (s ClassifySettings) resolve() (_ ClassifySettings, err error) {
	if s.Scale, err = s.Scale.resolve(); err != nil {
		return s, err
	}
	s.Tolerance = orDefault(s.Tolerance, rs.DefaultIteration().Tolerance)
	s.Population = cmp.Or(s.Population, byScale(s.Scale, 1<<15, 1<<18))
	s.Generations = cmp.Or(s.Generations, 4000)
	s.Precision = cmp.Or(s.Precision, byScale(s.Scale, 1.5e-4, 5e-5))
	return s, cmp.Or(input.Mu(s.Mu), s.iteration(3).Check(), s.typical().Check())
}

// defaultDamping returns the paper's ε, or more at a high degree, where the
// update overshoots by a factor of up to d−1.
func defaultDamping(degree int) float64 {
	return max(rs.DefaultIteration().Damping, 1-1/float64(degree))
}

func (s ClassifySettings) iteration(degree int) rs.Iteration {
	it := rs.DefaultIteration()
	it.Damping, it.Tolerance = *orDefault(s.Damping, defaultDamping(degree)), *s.Tolerance
	return it
}

func (s ClassifySettings) typical() rsb.TypicalSettings {
	return rsb.TypicalSettings{Population: s.Population, Generations: s.Generations, Precision: s.Precision, Noise: s.Noise, Seed: s.Seed}
}

// Classify counts the solutions of each rule on large random regular graphs,
// and finds how they cluster and freeze: the paper's Tables 1 to 3.
func Classify(ctx context.Context, rules []Rule, s ClassifySettings) (*Classification, error) {
	s, err := s.resolve()
	if err != nil {
		return nil, err
	}
	if len(rules) == 0 {
		return nil, input.Errorf("the list of rules is empty: give at least one")
	}
	c := &Classification{Settings: s, Rows: make([]ClassRow, len(rules))}
	for i, r := range rules {
		if c.Rows[i].Rule, err = rule.Parse(string(r)); err != nil {
			return nil, err
		}
	}
	results := openStore(s.NoCache)
	err = runUnits(ctx, "Classifying", len(rules), s.typical().Bytes(), func(ctx context.Context, i int, _ func(done, total int)) (err error) {
		c.Rows[i], err = classifyRule(ctx, results, c.Rows[i].Rule, s)
		return err
	})
	if err != nil {
		return nil, err
	}
	return c, nil
}

// classifyRule returns the row of a parsed rule, for resolved settings. The store may be nil.
func classifyRule(ctx context.Context, results *store.Store, r Rule, s ClassifySettings) (ClassRow, error) {
	return store.Get(results, store.Key{Kind: "classify", Version: classifyVersion, Inputs: []any{r, s}}, func() (ClassRow, error) {
		row := ClassRow{Rule: r}
		it := s.iteration(r.Degree())
		model, points, err := fixedPoints(r, s.Mu, it)
		if err != nil {
			return row, err
		}
		row.FixedPoints = points
		if s.Mu != 0 {
			if _, points, err = fixedPoints(r, 0, it); err != nil {
				return row, err
			}
		}
		row.Solutions = solutionsOf(r, points)
		if row.Solutions == NoSolutions || row.Solutions == LocallyContradictory {
			row.Phase = UNSAT
		}
		if annealed := model.Annealed(); annealed > row.PhiRS()+1e-6 {
			row.Phase, row.Note = Undecided, fmt.Sprintf("no fixed point reaches the annealed free entropy, %.6f", annealed)
			return row, nil
		}
		if s.RSOnly || row.Solutions == OnlyHomogeneous || len(row.FixedPoints) == 0 {
			return row, nil
		}
		err = row.breakSymmetry(ctx, model, s)
		return row, err
	})
}

func fixedPoints(r Rule, mu float64, it rs.Iteration) (*rs.Model, []rs.FixedPoint, error) {
	model, err := rs.NewModel(r, mu)
	if err != nil {
		return nil, nil, err
	}
	points, err := model.FixedPoints(it)
	return model, points, err
}

// breakSymmetry adds the 1RSB solution, the phase and, in the static phase, φ_s.
func (row *ClassRow) breakSymmetry(ctx context.Context, model *rs.Model, s ClassifySettings) error {
	point := row.FixedPoints[0]
	clusters, err := rsb.Typical(ctx, model, point, s.typical())
	if err != nil {
		return err
	}
	row.Clusters, row.Note = &clusters, clusters.Doubt
	if row.Phase != UNSAT {
		row.Phase, row.Note = phaseOf(point, clusters)
	}
	if row.Phase != S1RSB {
		return nil
	}
	along := rsb.CurveSettings{
		UntilStatic: true, Seed: s.Seed, Damping: s.iteration(row.Rule.Degree()).Damping,
		Population: 8 * s.Population, Precision: 5 * s.Precision * max(1, math.Abs(s.Mu)),
	}
	if clusters.TypeII.Outcome == rsb.Departs {
		along.Noise = clusters.TypeII.Noise
	}
	points, err := rsb.Curve(ctx, model, point, along)
	if err != nil {
		return err
	}
	row.Static, row.Note = staticOf(model, point, points)
	last := points[len(points)-1]
	if row.Static == nil && s.Mu == 0 && last.M == 0 && last.Doubt == "" && last.Sigma.Sign() < 0 {
		row.Phase, row.Note = UNSAT, "Σ is negative at every m, so no cluster exists although φ_RS is not negative"
	}
	return nil
}

// staticOf returns the largest clusters that exist, and a note if they are not
// at a zero of Σ on the curve.
func staticOf(model *rs.Model, point rs.FixedPoint, points []rsb.Point) (*rsb.Static, string) {
	static, note := rsb.FindStatic(points, point.Phi), ""
	if static == nil {
		for _, p := range points {
			if p.Doubt != "" {
				return nil, fmt.Sprintf("φ_s is unknown: at m = %.3g, %s", p.M, p.Doubt)
			}
		}
		note = "φ_s is unknown: Σ does not pass through zero at these m"
		if last := points[len(points)-1]; last.M != 0 || last.Sigma.Sign() >= 0 || model.Mu() != 0 {
			return nil, note
		}
	}
	empty, full := model.Rule().Homogeneous()
	for state, exists := range []bool{empty, full} {
		if phi := model.Mu()*float64(state) + 0; exists && (static == nil || phi > static.Phi.Value) {
			static = &rsb.Static{Phi: Estimate{Value: phi}, Density: Estimate{Value: float64(state)}}
			note = "φ_s is that of a homogeneous solution, which outweighs every cluster that exists"
		}
	}
	return static, note
}
