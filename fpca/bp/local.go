package bp

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/fixedpoints/fixedpoints/fpca/graph"
	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
	"github.com/fixedpoints/fixedpoints/fpca/internal/seed"
	"github.com/fixedpoints/fixedpoints/fpca/rule"
)

// LocalSettings holds the parameters of LocalEntropy. Start from
// DefaultLocalSettings.
type LocalSettings struct {
	Distances         []float64 // The shares d* of nodes that differ from the solution, each strictly between 0 and 1.
	Damping           float64   // ε, the share of the old message that an update keeps.
	Kappa             float64   // Where κ starts.
	Gamma             float64   // γ in κ ← κ + γ(d* − d) of Appendix E; 0 steers κ by the log-odds of d instead.
	KappaEvery        int       // t_κ, the iterations from one change of κ to the next.
	Tolerance         float64   // On the mean L1 distance between a message and its undamped update.
	DistanceTolerance float64   // On |d − d*|, relative to the smaller of d* and 1 − d*.
	MaxIterations     int       // T, for each distance.
	StopAtEdge        bool      // Above the peak, leave out the distances beyond the first that fails or has no solutions.
	Seed              uint64
	Progress          func(done, total int) `json:"-"` // May be nil.
}

// DefaultLocalSettings returns settings that lack only the distances.
func DefaultLocalSettings() LocalSettings {
	return LocalSettings{Damping: 0.8, KappaEvery: 1, Tolerance: 1e-6, DistanceTolerance: 1e-3, MaxIterations: 10_000}
}

// Check returns the error that LocalEntropy would for these settings.
func (s LocalSettings) Check() error {
	errs := []error{
		input.Count("the number of distances", len(s.Distances), 1, 10_000),
		input.Damping(s.Damping),
		input.Range("the starting κ", s.Kappa, -maxKappa, maxKappa),
		input.Range("the gain γ", s.Gamma, 0, 1e6),
		input.Count("the interval t_κ", s.KappaEvery, 1, maxIterations),
		input.Range("the tolerance", s.Tolerance, 0, 1),
		input.Range("the tolerance on the distance", s.DistanceTolerance, 0, 1),
		input.Count("the number of iterations T", s.MaxIterations, 1, maxIterations),
	}
	if i := slices.IndexFunc(s.Distances, func(d float64) bool { return !(0 < d && d < 1) }); i >= 0 {
		errs = append(errs, input.Errorf("the distance is %v: choose a share of the nodes strictly between 0 and 1", s.Distances[i]))
	}
	return errors.Join(errs...)
}

// maxKappa bounds κ, for the reason that MaxMu bounds μ.
const maxKappa = 20

// LocalPoint is the local entropy at one distance.
type LocalPoint struct {
	Distance   float64
	Entropy    float64 // s = φ − κd, eq. (70); it means nothing unless Converged.
	Kappa      float64
	Iterations int
	Converged  bool
	Reason     string // Why it did not converge.
}

// Profile is the outcome of LocalEntropy.
type Profile struct {
	Points []LocalPoint // By ascending distance.
	Peak   LocalPoint   // At κ = 0: the distance of most solutions, and their entropy.
}

// LocalEntropy estimates the entropy of the solutions at given distances from
// one solution, by Algorithm 2 of Appendix E: BP weighs each differing node by
// e^κ, eq. (63), while κ is steered to meet the distance.
//
// Each distance starts afresh, so its entropy does not depend on which others are
// asked for. Where BP has several fixed points it takes the highest that it finds.
func LocalEntropy(ctx context.Context, g *graph.Graph, p rule.Problem, solution []uint8, s LocalSettings) (*Profile, error) {
	if err := s.Check(); err != nil {
		return nil, err
	}
	n, err := newMessages(g, p)
	if err != nil {
		return nil, err
	}
	if err := CheckSolution(g, p, solution); err != nil {
		return nil, err
	}
	w := distanceScan{messages: n, settings: s, field: field{marks: solution}}
	profile := &Profile{}
	if profile.Peak, err = w.peak(ctx); err != nil {
		return nil, err
	}
	distances := slices.Compact(slices.Sorted(slices.Values(s.Distances)))
	for i, d := range distances {
		point, err := w.at(ctx, d)
		if err != nil {
			return nil, err
		}
		profile.Points = append(profile.Points, point)
		report(s.Progress, i+1, len(distances))
		if s.StopAtEdge && d >= profile.Peak.Distance && (!point.Converged || point.Entropy < 0) {
			break
		}
	}
	if top := highest(append([]LocalPoint{profile.Peak}, profile.Points...)); profile.Peak.Converged && top.Entropy > profile.Peak.Entropy+1e-4 {
		profile.Peak.Converged, profile.Peak.Reason = false, "at κ = 0 BP found only lesser fixed points"
	}
	return profile, nil
}

// The starts of BP: random messages, or those of a short run towards a distance.
const (
	randomStart = 0.0
	nearStart   = 0.1
	farStart    = 0.9
)

// distanceScan is a run of LocalEntropy under way.
type distanceScan struct {
	messages
	settings LocalSettings
	field    field
	starts   []float64 // those that lead to different fixed points at κ = 0
}

// start sets the messages and κ.
func (w *distanceScan) start(ctx context.Context, distance float64) error {
	s := w.settings
	w.field.strength = s.Kappa
	err := w.randomize(ctx, seed.Derive(s.Seed, "local entropy"), w.field.mark)
	if err == nil && distance != randomStart {
		s.Gamma, s.KappaEvery, s.Damping, s.MaxIterations = 0, 1, 0.7, min(s.MaxIterations, 150)
		_, err = w.steer(ctx, distance, s)
	}
	return err
}

// unweighted runs BP at κ = 0.
func (w *distanceScan) unweighted(ctx context.Context, start float64) (LocalPoint, error) {
	s, nodes := w.settings, float64(len(w.field.marks))
	if err := w.start(ctx, start); err != nil {
		return LocalPoint{}, err
	}
	w.field.strength = 0
	b, err := converge(ctx, w.messages, w.field, Settings{Damping: s.Damping, Tolerance: s.Tolerance, MaxIterations: s.MaxIterations})
	if err != nil {
		return LocalPoint{}, err
	}
	sum, err := w.observe(ctx, w.field, nil)
	return LocalPoint{Distance: sum.away / nodes, Entropy: sum.logZ / nodes, Iterations: b.Iterations, Converged: b.Converged, Reason: b.Reason}, err
}

// peak returns the highest fixed point at κ = 0, and chooses the starts.
func (w *distanceScan) peak(ctx context.Context) (LocalPoint, error) {
	var found []LocalPoint
	for _, start := range []float64{randomStart, nearStart, farStart} {
		point, err := w.unweighted(ctx, start)
		if err != nil {
			return point, err
		}
		known := slices.ContainsFunc(found, func(p LocalPoint) bool { return p.Converged && math.Abs(p.Distance-point.Distance) < 1e-3 })
		found = append(found, point)
		// A frozen solution is a fixed point by itself, which says nothing of other distances.
		if start == randomStart || point.Converged && !known && point.Distance > 1e-3 {
			w.starts = append(w.starts, start)
		}
	}
	return highest(found), nil
}

// at returns the highest fixed point at a distance.
func (w *distanceScan) at(ctx context.Context, distance float64) (LocalPoint, error) {
	var found []LocalPoint
	homogeneous := slices.Min(w.field.marks) == slices.Max(w.field.marks)
	for _, start := range w.starts {
		if err := w.start(ctx, start); err != nil {
			return LocalPoint{}, err
		}
		point, err := w.steer(ctx, distance, w.settings)
		if err == nil && homogeneous && (point.Reason == notSettling || point.Reason == stillChanging) {
			var again LocalPoint
			if again, err = w.steerFromSolution(ctx, distance); again.Converged {
				again.Iterations += point.Iterations
				point = again
			}
		}
		if err != nil {
			return point, err
		}
		if point.Kappa = w.field.strength; point.Converged {
			sum, err := w.observe(ctx, w.field, nil)
			if err != nil {
				return point, err
			}
			// φ(κ) − κd* is stationary in κ at d = d*, so a small miss matters only to second order.
			point.Entropy = sum.logZ/float64(len(w.field.marks)) - point.Kappa*distance
			// At a κ so strong that the sweep's float32 underflows, its distance is wrong.
			if miss := sum.away/float64(len(w.field.marks)) - distance; !(math.Abs(miss) <= (10*w.settings.DistanceTolerance+0.01)*min(distance, 1-distance)) {
				point.Converged, point.Reason = false, restsOnFloor
			}
		}
		found = append(found, point)
	}
	return highest(found), nil
}

// highest returns the converged point of the highest entropy, or else the first.
func highest(points []LocalPoint) LocalPoint {
	best := points[0]
	for _, p := range points[1:] {
		if p.Converged && (!best.Converged || p.Entropy > best.Entropy+1e-7) {
			best = p
		}
	}
	return best
}
