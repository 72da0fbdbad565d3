package bp

import (
	"context"
	"errors"
	"math"
	"slices"
	"sort"

	"github.com/fixedpoints/fixedpoints/fpca/graph"
	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
	"github.com/fixedpoints/fixedpoints/fpca/internal/kernel"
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
// It starts at the peak and works outward on both sides, each distance from the
// messages and κ of the one before.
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
	for _, d := range slices.Compact(slices.Sorted(slices.Values(s.Distances))) {
		profile.Points = append(profile.Points, LocalPoint{Distance: d})
	}
	// Below the peak, then above it.
	for _, side := range []int{-1, 1} {
		if profile.Peak, err = w.peak(ctx); err != nil {
			return nil, err
		}
		if err := w.walk(ctx, profile, side); err != nil {
			return nil, err
		}
	}
	return profile, nil
}

// distanceScan carries messages and κ from one distance to the next.
type distanceScan struct {
	messages
	settings LocalSettings
	field    field
	done     int // distances
}

func (w *distanceScan) restart(ctx context.Context) error {
	return w.randomize(ctx, seed.Derive(w.settings.Seed, "local entropy"), w.field.mark)
}

// peak runs BP from random messages at κ = 0.
func (w *distanceScan) peak(ctx context.Context) (LocalPoint, error) {
	s := w.settings
	w.field.strength = 0
	if err := w.restart(ctx); err != nil {
		return LocalPoint{}, err
	}
	b, err := converge(ctx, w.messages, w.field, Settings{Damping: s.Damping, Tolerance: s.Tolerance, MaxIterations: s.MaxIterations})
	if err != nil {
		return LocalPoint{}, err
	}
	sum, err := w.observe(ctx, w.field, nil)
	nodes := float64(len(w.field.marks))
	return LocalPoint{Distance: sum.away / nodes, Entropy: sum.logZ / nodes, Iterations: b.Iterations, Converged: b.Converged}, err
}

// walk fills in the points on one side of the peak, from the peak outward.
func (w *distanceScan) walk(ctx context.Context, profile *Profile, side int) error {
	above := sort.Search(len(profile.Points), func(i int) bool { return profile.Points[i].Distance >= profile.Peak.Distance })
	w.field.strength = w.settings.Kappa
	for i := above + min(side, 0); 0 <= i && i < len(profile.Points); i += side {
		point := &profile.Points[i]
		if err := w.reach(ctx, point); err != nil {
			return err
		}
		w.done++
		report(w.settings.Progress, w.done, len(profile.Points))
		if side > 0 && w.settings.StopAtEdge && (!point.Converged || point.Entropy < 0) {
			profile.Points = profile.Points[:i+1]
		}
	}
	return nil
}

// reach fills in a point. If it fails, the next starts from random messages and
// the last κ that worked.
func (w *distanceScan) reach(ctx context.Context, point *LocalPoint) error {
	start := w.field.strength
	if err := w.steer(ctx, point); err != nil {
		return err
	}
	point.Kappa = w.field.strength
	if !point.Converged {
		w.field.strength = start
		return w.restart(ctx)
	}
	sum, err := w.observe(ctx, w.field, nil)
	// φ(κ) − κd* is stationary in κ at d = d*, so a small miss matters only to second order.
	point.Entropy = sum.logZ/float64(len(w.field.marks)) - point.Kappa*point.Distance
	return err
}

// steer iterates until both tolerances are met, T is reached, or κ has run to
// its bound because no solutions lie at the distance.
func (w *distanceScan) steer(ctx context.Context, point *LocalPoint) error {
	s, target := w.settings, point.Distance
	scale := min(target, 1-target)
	control := controller{gain: 1}
	for pinned := 0; point.Iterations < s.MaxIterations && pinned < 50; {
		point.Iterations++
		tally, err := w.sweep(ctx, w.field.step(kernel.Measure, s.Damping))
		if err != nil {
			return err
		}
		w.Swap()
		d := (tally.Away + w.observeAlone(w.field, nil).away) / float64(len(w.field.marks))
		if w.residual(tally, s.Damping) <= s.Tolerance && math.Abs(d-target) <= s.DistanceTolerance*scale {
			point.Converged = true
			break
		}
		if point.Iterations%s.KappaEvery != 0 {
			continue
		}
		change := s.Gamma * (target - d)
		if s.Gamma == 0 {
			change = control.next(logit(target) - logit(d))
		}
		w.field.strength = min(max(w.field.strength+change, -maxKappa), maxKappa)
		if math.Abs(w.field.strength) == maxKappa {
			pinned++
		}
	}
	return nil
}

func logit(p float64) float64 { return math.Log(p / max(1-p, 0)) }

// controller steers κ by the miss in the log-odds of the distance, which unlike
// the distance itself answers to κ about equally at every scale. The term in
// the change of the miss holds κ steady where the entropy is convex.
type controller struct {
	gain, miss, change float64
}

// next returns the change to make to κ.
func (c *controller) next(miss float64) float64 {
	miss = min(max(miss, -1), 1)
	change := c.gain * (0.1*miss + 0.5*(miss-c.miss))
	// A step that nearly undoes the one before is an overshoot.
	if change*c.change < 0 && math.Abs(change) > 0.8*math.Abs(c.change) {
		c.gain *= 0.8
	} else {
		c.gain = min(c.gain*1.02, 1)
	}
	c.miss, c.change = miss, change
	return change
}
