package fpca

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/fixedpoints/fixedpoints/fpca/bp"
	"github.com/fixedpoints/fixedpoints/fpca/graph"
	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
	"github.com/fixedpoints/fixedpoints/fpca/internal/store"
	"github.com/fixedpoints/fixedpoints/fpca/rs"
	"github.com/fixedpoints/fixedpoints/fpca/rule"
)

// localEntropyVersion is raised whenever the same settings come to give another profile.
const localEntropyVersion = 3

// LocalEntropySettings holds the parameters of LocalEntropy. The zero value works.
type LocalEntropySettings struct {
	Scale Scale `json:"scale"`

	// Distances lists the shares d* of nodes that differ from the solution, each
	// strictly between 0 and 1. If empty, they are a grid that is finer near zero,
	// holds the peak, and ends where the solutions do; Paper doubles its density.
	Distances []float64 `json:"distances"`

	// Gamma is γ in the paper's rule κ ← κ + γ(d* − d); the paper takes 5. If
	// zero, κ is steered by the log-odds of d, which is far quicker near d = 0.
	Gamma      float64 `json:"gamma"`
	Kappa      float64 `json:"kappa"`       // Where κ starts.
	KappaEvery int     `json:"kappa_every"` // t_κ, the iterations between changes of κ; if zero, 1.

	Damping           *float64 `json:"damping"`            // ε; if nil, 0.8.
	Tolerance         float64  `json:"tolerance"`          // On the mean change of an undamped message; if zero, 10⁻⁶.
	DistanceTolerance float64  `json:"distance_tolerance"` // On |d − d*| / min(d*, 1 − d*); if zero, 10⁻³.
	MaxIterations     int      `json:"max_iterations"`     // T, for each distance; if zero, 10⁴.

	Seed    uint64 `json:"seed"`
	NoCache bool   `json:"-"`
}

// Check returns the error that LocalEntropy would for these settings, so that
// it can be known before searching for a solution.
func (s LocalEntropySettings) Check() error {
	_, _, err := s.resolve(1)
	return err
}

// resolve fills in the defaults, and also returns the settings as package bp takes them.
func (s LocalEntropySettings) resolve(nodes int) (_ LocalEntropySettings, local bp.LocalSettings, err error) {
	if s.Scale, err = s.Scale.resolve(); err != nil {
		return s, local, err
	}
	def := bp.DefaultLocalSettings()
	s.Distances = slices.Clone(s.Distances)
	s.KappaEvery, s.Damping = cmp.Or(s.KappaEvery, def.KappaEvery), orDefault(s.Damping, def.Damping)
	s.Tolerance, s.DistanceTolerance = cmp.Or(s.Tolerance, def.Tolerance), cmp.Or(s.DistanceTolerance, def.DistanceTolerance)
	s.MaxIterations = cmp.Or(s.MaxIterations, def.MaxIterations)
	local = bp.LocalSettings{
		Distances: s.Distances, Damping: *s.Damping, Kappa: s.Kappa, Gamma: s.Gamma, KappaEvery: s.KappaEvery,
		Tolerance: s.Tolerance, DistanceTolerance: s.DistanceTolerance, MaxIterations: s.MaxIterations, Seed: s.Seed,
	}
	if len(s.Distances) == 0 {
		local.Distances, local.StopAtEdge = distanceGrid(s.Scale, nodes), true
	}
	return s, local, local.Check()
}

// distanceGrid rises geometrically from about one node to 0.05, and evenly from there.
func distanceGrid(scale Scale, nodes int) []float64 {
	nearest := min(max(1/float64(nodes), byScale(scale, 1e-3, 1e-4)), 0.01)
	grid := floats.LogSpan(make([]float64, byScale(scale, 10, 20)), nearest, 0.05)
	for i, d := range grid {
		digits := math.Pow(10, 1-math.Floor(math.Log10(d)))
		grid[i] = math.Round(d*digits) / digits
	}
	steps := byScale(scale, 20, 40)
	for i := steps/20 + 1; i < steps; i++ {
		grid = append(grid, float64(i)/float64(steps))
	}
	return grid
}

// LocalEntropy estimates how many solutions lie at each distance from a given
// one, by the paper's Algorithm 2, and says whether there is a gap.
func LocalEntropy(ctx context.Context, sol *Solution, s LocalEntropySettings) (*EntropyProfile, error) {
	survey, err := LocalEntropyAll(ctx, []*Solution{sol}, s)
	if err != nil {
		return nil, err
	}
	return survey.Profiles[0], nil
}

// LocalEntropyAll is LocalEntropy for several solutions, to see how their
// profiles vary.
func LocalEntropyAll(ctx context.Context, solutions []*Solution, s LocalEntropySettings) (*EntropySurvey, error) {
	if len(solutions) == 0 {
		return nil, input.Errorf("the list of solutions is empty: search more graphs, or smaller ones")
	}
	bytes := 0.0
	for _, sol := range solutions {
		if err := cmp.Or(sol.Check(), s.Check()); err != nil {
			return nil, err
		}
		bytes = max(bytes, bp.Bytes(float64(sol.Graph.Nodes()), float64(sol.Graph.Edges())))
	}
	survey, results := &EntropySurvey{Profiles: make([]*EntropyProfile, len(solutions))}, openStore(s.NoCache)
	err := runUnits(ctx, "Local entropy", len(solutions), bytes, func(ctx context.Context, i int, progress func(done, total int)) (err error) {
		survey.Profiles[i], err = storedProfile(ctx, results, solutions[i], s, progress)
		return err
	})
	if err != nil {
		return nil, err
	}
	return survey, nil
}

func storedProfile(ctx context.Context, results *store.Store, sol *Solution, s LocalEntropySettings, progress func(done, total int)) (*EntropyProfile, error) {
	p, err := sol.problem()
	if err != nil {
		return nil, err
	}
	s, local, err := s.resolve(sol.Graph.Nodes())
	if err != nil {
		return nil, err
	}
	key := store.Key{Kind: "local-entropy", Version: localEntropyVersion, Inputs: []any{p, sol.Graph.Fingerprint(), sol.States, local}}
	local.Progress = progress
	profile, err := store.Get(results, key, func() (EntropyProfile, error) { return computeProfile(ctx, sol, p, local) })
	if err != nil {
		return nil, err
	}
	profile.Settings = s
	return &profile, nil
}

func computeProfile(ctx context.Context, sol *Solution, p rule.Problem, local bp.LocalSettings) (EntropyProfile, error) {
	found, err := bp.LocalEntropy(ctx, sol.Graph, p, sol.States, local)
	if err != nil {
		return EntropyProfile{}, err
	}
	profile := EntropyProfile{Rule: Rule(p.String()), Nodes: sol.Graph.Nodes(), Peak: entropyRow(found.Peak)}
	for _, point := range found.Points {
		profile.Rows = append(profile.Rows, entropyRow(point))
	}
	if peak := profile.Peak; local.StopAtEdge && peak.Converged {
		i, _ := slices.BinarySearchFunc(profile.Rows, peak.Distance-1e-4, func(row EntropyRow, d float64) int { return cmp.Compare(row.Distance, d) })
		if i == len(profile.Rows) || profile.Rows[i].Distance > peak.Distance+1e-4 {
			profile.Rows = slices.Insert(profile.Rows, i, peak)
		}
	}
	profile.Gap = findGap(profile.Rows, profile.Peak)
	if profile.RSEntropy, err = regularRSEntropy(sol.Graph, p); err != nil {
		return profile, err
	}
	frozen, err := sol.Frozen()
	profile.Frozen = &frozen
	return profile, err
}

func entropyRow(point bp.LocalPoint) EntropyRow {
	row := EntropyRow{Distance: point.Distance, Kappa: point.Kappa, Iterations: point.Iterations}
	if point.Converged && !math.IsInf(point.Entropy, 0) {
		row.Entropy, row.Converged = Set(point.Entropy), true
	}
	return row
}

// findGap reports whether the entropy is negative at some distance and not
// negative further out. It returns nil if a failure short of the peak could hide that.
func findGap(rows []EntropyRow, peak EntropyRow) *bool {
	const zero = -1e-6 // Above this, a negative entropy is rounding.
	furthest := 0.0    // with solutions
	for _, row := range append(slices.Clone(rows), peak) {
		if row.Converged && *row.Entropy >= zero {
			furthest = max(furthest, row.Distance)
		}
	}
	known := peak.Converged
	for _, row := range rows {
		if row.Converged && *row.Entropy < zero && row.Distance < furthest {
			return new(true)
		}
		known = known && (row.Converged || row.Distance > peak.Distance)
	}
	if !known {
		return nil
	}
	return new(false)
}

// regularRSEntropy is rsFreeEntropy at μ = 0 for the degree of g, or nil if g is not regular.
func regularRSEntropy(g *graph.Graph, p rule.Problem) (*float64, error) {
	degree, regular := g.Regular()
	if !regular {
		return nil, nil
	}
	return rsFreeEntropy(p, degree, 0)
}

// rsFreeEntropy returns φ_RS, or nil if it is −∞ or the degree has none.
func rsFreeEntropy(p rule.Problem, degree int, mu float64) (*float64, error) {
	r, ok := p.ForDegree(degree)
	if !ok || degree < 2 || degree > rule.MaxDegree {
		return nil, nil
	}
	model, err := rs.NewModel(r, mu)
	if err != nil {
		return nil, err
	}
	if phi := model.Annealed(); !math.IsInf(phi, -1) {
		return &phi, nil
	}
	return nil, nil
}
