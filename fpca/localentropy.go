package fpca

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/fixedpoints/fixedpoints/fpca/bp"
	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
	"github.com/fixedpoints/fixedpoints/fpca/internal/job"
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

// EntropyProfile is the result of LocalEntropy.
type EntropyProfile struct {
	Rule     Rule                 `json:"rule"`
	Nodes    int                  `json:"nodes"`
	Settings LocalEntropySettings `json:"settings"` // With the defaults filled in.
	Rows     []EntropyRow         `json:"rows"`     // By ascending distance.

	// Gap says whether some distance has no solutions (a negative entropy) while
	// a greater one has. It is nil if BP failed where a gap could lie.
	Gap       *bool      `json:"gap"`
	Peak      EntropyRow `json:"peak"`       // At κ = 0: the distance of most solutions.
	RSEntropy *float64   `json:"rs_entropy"` // Of all solutions; nil on an irregular graph.
	Frozen    *float64   `json:"frozen"`     // The solution's share of frozen nodes.
}

// EntropyRow is the local entropy at one distance.
type EntropyRow struct {
	Distance   float64  `json:"distance"` // The share of nodes that differ from the solution.
	Entropy    *float64 `json:"entropy"`  // s = φ − κd; nil unless Converged.
	Kappa      float64  `json:"kappa"`
	Iterations int      `json:"iterations"`
	Converged  bool     `json:"converged"`
	Reason     string   `json:"reason,omitempty"` // Why it did not converge.
}

// Unconstrained returns the entropy of all configurations at the row's
// distance, solutions or not: −d ln d − (1−d) ln(1−d).
func (r EntropyRow) Unconstrained() float64 {
	return stat.Entropy([]float64{r.Distance, max(1-r.Distance, 0)})
}

// EntropySurvey is the result of LocalEntropyAll.
type EntropySurvey struct {
	Profiles []*EntropyProfile `json:"profiles"` // One for each solution.
}

// Lowest returns the profile that dips lowest before its peak: the one with the
// deepest gap, if any has a gap. It is nil for an empty survey.
func (s *EntropySurvey) Lowest() (lowest *EntropyProfile) {
	for _, p := range s.Profiles {
		if lowest == nil || p.dip() < lowest.dip() || math.IsNaN(lowest.dip()) {
			lowest = p
		}
	}
	return lowest
}

// dip returns the lowest entropy before the peak, or NaN if none converged.
func (p *EntropyProfile) dip() float64 {
	dip := math.NaN()
	for _, row := range p.Rows {
		if row.Distance < p.Peak.Distance && (orNaN(row.Entropy) < dip || math.IsNaN(dip)) {
			dip = orNaN(row.Entropy)
		}
	}
	return dip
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
	j := job.Job[EntropyProfile]{Kind: job.Kind{Name: "local-entropy", Version: localEntropyVersion, Label: "Local entropy"}, NoCache: s.NoCache}
	s, _, err := s.resolve(1)
	if err != nil {
		return nil, err
	}
	j.Units = make([]job.Unit[EntropyProfile], len(solutions))
	for i, sol := range solutions {
		if j.Units[i], err = s.around(sol); err != nil {
			return nil, err
		}
	}
	profiles, err := j.Run(ctx)
	if err != nil {
		return nil, err
	}
	survey := new(EntropySurvey)
	for _, profile := range profiles {
		profile.Settings = s
		survey.Profiles = append(survey.Profiles, &profile)
	}
	return survey, nil
}

// around returns the unit that measures around one solution.
func (s LocalEntropySettings) around(sol *Solution) (u job.Unit[EntropyProfile], _ error) {
	p, err := sol.problem()
	if err != nil {
		return u, err
	}
	_, local, err := s.resolve(sol.Graph.Nodes())
	return job.Unit[EntropyProfile]{
		Inputs: []any{p, sol.Graph.Fingerprint(), sol.States, local},
		Bytes:  instances{given: sol.Graph, nodes: sol.Graph.Nodes(), problem: p}.messageBytes(),
		Compute: func(ctx context.Context, t *job.Task) (EntropyProfile, error) {
			local.Progress = t.Progress
			return computeProfile(ctx, sol, p, local)
		},
	}, err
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
	profile.Gap = found.Gap()
	if profile.RSEntropy, err = regularRSEntropy(sol.Graph, p); err != nil {
		return profile, err
	}
	frozen, err := sol.Frozen()
	profile.Frozen = &frozen
	return profile, err
}

func entropyRow(point bp.LocalPoint) EntropyRow {
	row := EntropyRow{Distance: point.Distance, Kappa: point.Kappa, Iterations: point.Iterations, Reason: point.Reason}
	if point.Converged && !math.IsInf(point.Entropy, 0) {
		row.Entropy, row.Converged = Set(point.Entropy), true
	}
	return row
}
