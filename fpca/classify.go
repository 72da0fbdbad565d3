package fpca

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
	"github.com/fixedpoints/fixedpoints/fpca/internal/job"
	"github.com/fixedpoints/fixedpoints/fpca/internal/phase"
	"github.com/fixedpoints/fixedpoints/fpca/rs"
	"github.com/fixedpoints/fixedpoints/fpca/rsb"
)

// classifyVersion is raised whenever the same settings come to give another row.
const classifyVersion = 2

// ClassifySettings holds the parameters of Classify. The zero value works.
type ClassifySettings struct {
	Scale  Scale `json:"scale"`
	Degree int   `json:"degree,omitempty"` // For a named problem; if zero, 3. A rule has its own.

	Mu     float64 `json:"mu"`      // The chemical potential μ: an occupied node weighs e^μ.
	RSOnly bool    `json:"rs_only"` // Stop at the replica-symmetric solution, which leaves most phases empty.

	Damping   *float64 `json:"damping"`   // ε; if nil, 0.8, or 1 − 1/d above degree 5.
	Tolerance *float64 `json:"tolerance"` // Of the replica-symmetric iteration; if nil, 10⁻¹².

	Population  int     `json:"population"`  // M at m = 1; if zero, 2¹⁴ at Quick and 2¹⁷ at Paper, or half of that for more states.
	Generations int     `json:"generations"` // The most for one population; if zero, 4000.
	Precision   float64 `json:"precision"`   // The error of φ_int to aim for; if zero, 0.00015 at Quick and 0.00005 at Paper, or 0.0005 and 0.0001 for more states.

	// Noise is the probability with which the small-noise and type II tests redraw
	// a message. If nil, they take the limit of small noise.
	Noise *float64 `json:"noise"`

	Seed    uint64 `json:"seed"`
	NoCache bool   `json:"-"`
}

// resolve fills in the defaults and checks the settings.
func (s ClassifySettings) resolve(r Rule) (_ ClassifySettings, err error) {
	if s.Scale, err = s.Scale.resolve(); err != nil {
		return s, err
	}
	if r.Multistate() {
		s.Population = cmp.Or(s.Population, byScale(s.Scale, 1<<13, 1<<16))
		s.Precision = cmp.Or(s.Precision, byScale(s.Scale, 5e-4, 1e-4))
	}
	s.Tolerance = orDefault(s.Tolerance, rs.DefaultIteration().Tolerance)
	s.Population = cmp.Or(s.Population, byScale(s.Scale, 1<<14, 1<<17))
	s.Generations = cmp.Or(s.Generations, 4000)
	s.Precision = cmp.Or(s.Precision, byScale(s.Scale, 1.5e-4, 5e-5))
	return s, cmp.Or(input.Mu(s.Mu), s.iteration(3).Check(), s.typical().Check())
}

// defaultDamping returns the paper's ε, or more at a high degree, where the
// update overshoots by a factor of up to d−1.
func defaultDamping(degree int) float64 {
	return max(rs.DefaultIteration().Damping, 1-1/float64(degree))
}

// dampedIteration returns the default iteration for that degree.
func dampedIteration(degree int) rs.Iteration {
	it := rs.DefaultIteration()
	it.Damping = defaultDamping(degree)
	return it
}

func (s ClassifySettings) iteration(degree int) rs.Iteration {
	it := rs.DefaultIteration()
	it.Damping, it.Tolerance = *orDefault(s.Damping, defaultDamping(degree)), *s.Tolerance
	return it
}

func (s ClassifySettings) typical() rsb.TypicalSettings {
	return rsb.TypicalSettings{Population: s.Population, Generations: s.Generations, Precision: s.Precision, Noise: s.Noise, Seed: s.Seed}
}

// Classification is the result of Classify.
type Classification struct {
	Settings ClassifySettings `json:"settings"`
	Rows     []ClassRow       `json:"rows"` // In the order asked for.
}

// ClassRow describes the solutions of one rule.
type ClassRow struct {
	Rule      Rule      `json:"rule"`
	Solutions Solutions `json:"solutions"`
	Phase     Phase     `json:"phase"`
	Note      string    `json:"note,omitempty"` // Why the phase is undecided, or a number missing.

	// FixedPoints holds the replica-symmetric fixed points, the dominant one first.
	FixedPoints []rs.FixedPoint `json:"fixed_points"`
	// Clusters is the 1RSB solution at m = 1 around the dominant one, or nil if it was not computed.
	Clusters *rsb.Clusters `json:"clusters"`
	// Static holds φ_s in the s1RSB phase, and is otherwise nil.
	Static *rsb.Static `json:"static"`
}

// PhiRS returns the replica-symmetric free entropy, which is −∞ for a locally contradictory rule.
func (r ClassRow) PhiRS() float64 {
	if len(r.FixedPoints) == 0 {
		return math.Inf(-1)
	}
	return r.FixedPoints[0].Phi
}

// Clustered reports whether hard fields converged to a solution that is not
// replica symmetric, so that Clusters has φ_int and Σ.
func (r ClassRow) Clustered() bool {
	return r.Clusters != nil && r.Clusters.Found && r.Clusters.Converged()
}

// Rigid reports whether typical solutions lie in clusters with frozen nodes
// that withstand noise.
func (r ClassRow) Rigid() bool {
	return (r.Phase == D1RSB || r.Phase == S1RSB) && r.Clustered() &&
		r.Clusters.FrozenNodes.Value > 0 && r.Clusters.TypeII.Outcome == rsb.Returns
}

// HasHomogeneous reports whether a solution has all nodes in one state.
func (r ClassRow) HasHomogeneous() bool {
	empty, full := r.Rule.Homogeneous()
	return empty || full
}

// Where returns the rows that pass the test, as a result of their own.
func (c *Classification) Where(test func(ClassRow) bool) *Classification {
	rows := slices.DeleteFunc(slices.Clone(c.Rows), func(r ClassRow) bool { return !test(r) })
	return &Classification{Settings: c.Settings, Rows: rows}
}

// Rules returns the rule of each row.
func (c *Classification) Rules() []Rule {
	rules := make([]Rule, len(c.Rows))
	for i, r := range c.Rows {
		rules[i] = r.Rule
	}
	return rules
}

// join adds the rows of other classifications with the same settings.
func (c *Classification) join(others []*Classification) *Classification {
	for _, other := range others {
		c.Rows = append(c.Rows, other.Rows...)
	}
	return c
}

var classifyCall = newCall(job.Kind{Name: "classify", Version: classifyVersion, Label: "Classifying"}, planClassify, collectClassify)

// Classify counts the solutions of each rule on large random regular graphs,
// and finds how they cluster and freeze: the paper's Tables 1 to 3. A rule may
// also be a problem's name.
func Classify(ctx context.Context, rules []Rule, s ClassifySettings) (*Classification, error) {
	parts, err := classifyCall.runAll(ctx, rules, s, s.NoCache)
	if err != nil {
		return nil, err
	}
	return parts[0].join(parts[1:]), nil
}

// planClassify makes the whole rule one unit.
func planClassify(r *Rule, s *ClassifySettings) (_ []job.Unit[ClassRow], err error) {
	if *r, err = anyRegularRule(*r, s.Degree); err != nil {
		return nil, err
	}
	if *s, err = s.resolve(*r); err != nil {
		return nil, err
	}
	return []job.Unit[ClassRow]{{
		Inputs: []any{*r, *s}, Bytes: s.typical().Bytes(),
		Compute: func(ctx context.Context, _ *job.Task) (ClassRow, error) { return classifyRule(ctx, *r, *s) },
	}}, nil
}

func collectClassify(_ Rule, s ClassifySettings, rows []ClassRow) (*Classification, error) {
	return &Classification{Settings: s, Rows: rows}, nil
}

// classifyRule returns the row of a parsed rule, for resolved settings.
func classifyRule(ctx context.Context, r Rule, s ClassifySettings) (ClassRow, error) {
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
	row.Solutions = Solutions(phase.Solutions(r, points))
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
	err = breakSymmetry(ctx, &row, model, s)
	return row, err
}

// breakSymmetry adds the 1RSB solution, the phase and, in the static phase, φ_s.
func breakSymmetry(ctx context.Context, row *ClassRow, model *rs.Model, s ClassifySettings) error {
	point := row.FixedPoints[0]
	clusters, err := rsb.Typical(ctx, model, point, s.typical())
	if err != nil {
		return err
	}
	row.Clusters, row.Note = &clusters, clusters.Doubt
	if row.Phase != UNSAT {
		name, reason := phase.Of(point, clusters)
		row.Phase, row.Note = Phase(name), reason
	}
	if row.Phase != S1RSB {
		return nil
	}
	along := rsb.CurveSettings{
		UntilStatic: true, Seed: s.Seed, Damping: s.iteration(row.Rule.Degree()).Damping,
		Precision: 5 * s.Precision * max(1, math.Abs(s.Mu)),
	}
	if row.Rule.Multistate() { // Its stars take longer, and scatter more.
		along.Precision *= 2
	}
	if clusters.TypeII.Outcome == rsb.Departs {
		along.Noise = clusters.TypeII.Noise
	}
	points, err := rsb.Curve(ctx, model, point, along)
	if err != nil {
		return err
	}
	row.Static, row.Note = rsb.StaticOf(model, point, points)
	if row.Static == nil && rsb.NoClusters(points) {
		row.Phase, row.Note = UNSAT, "Σ is negative at every m, so no cluster exists although φ_RS is not negative"
	}
	return nil
}
