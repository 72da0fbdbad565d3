package rsb

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
	"github.com/fixedpoints/fixedpoints/fpca/rs"
)

// MaxParisi is the largest Parisi parameter.
const MaxParisi = 2

// CurveSettings sets the population dynamics along m.
type CurveSettings struct {
	// Parisi lists the values of m. If it is empty, there are Points of them,
	// evenly from 1 down to 0, and more near 0 if Σ is still negative there.
	// Zero Points means 11.
	Parisi []float64
	Points int

	// UntilStatic stops once Σ has passed through zero, which is all that φ_s needs.
	// Points far from the zero may then be rough, and the one next to it is made more precise.
	UntilStatic bool

	// Population is the number M of messages. They form eight independent
	// populations, whose scatter gives the error bars. Zero means as many as each
	// point needs to converge and reach the precision, from 2¹⁴ to 2²².
	Population int

	// Damping is the share ε of members that a step leaves alone. Zero is no damping.
	Damping float64

	// Samples is the number K of stars that are sampled in each generation, a
	// generation being 1/(1−ε) steps. Zero means 0.4 M.
	Samples int

	// Generations bounds each run of the populations. Zero means 600.
	Generations int

	// Precision is the standard error of Σ at which sampling stops. Zero means 0.0005.
	Precision float64

	// Noise is the share of ψ̄ that is mixed into the starting hard fields.
	Noise float64

	Seed uint64

	// Keep, if not nil, is called for each m in place of solve, which gives its point.
	// It can store the point, or return a stored one.
	Keep func(m float64, solve func() (Point, error)) (Point, error)

	// Progress, if not nil, is called after each point.
	Progress func(done, total int)
}

func (s CurveSettings) withDefaults() CurveSettings {
	if s.Keep == nil {
		s.Keep = func(_ float64, solve func() (Point, error)) (Point, error) { return solve() }
	}
	s.Points = cmp.Or(s.Points, 11)
	s.Generations = cmp.Or(s.Generations, 600)
	s.Precision = cmp.Or(s.Precision, 5e-4)
	return s
}

// mostMembers returns M, or the most that it may grow to. The error falls nearly as 1/M.
func (s CurveSettings) mostMembers() int {
	return cmp.Or(s.Population, int(max(1<<18, min(200/s.Precision, 1<<22))))
}

// Check returns an error if a setting is out of range.
func (s CurveSettings) Check() error {
	const maxPoints = 1000
	s = s.withDefaults()
	for _, m := range s.Parisi {
		if err := input.Range("the Parisi parameter m", m, 0, MaxParisi); err != nil {
			return err
		}
	}
	return cmp.Or(
		input.Memory(80*float64(s.mostMembers()), fmt.Sprintf("a population of %d", s.mostMembers()), "choose a smaller one"),
		input.Count("the population M", s.mostMembers(), minPopulation, math.MaxInt32),
		input.Count("the number of points", max(len(s.Parisi), 2), 2, maxPoints),
		input.Count("the number of points", s.Points, 2, maxPoints),
		input.Count("the number of samples K", s.Samples, 0, math.MaxInt32),
		input.Count("the number of generations", s.Generations, minRounds*round, math.MaxInt32),
		input.Damping(s.Damping),
		input.Range("the precision", s.Precision, 0, 1),
		input.Range("the noise", s.Noise, 0, 1),
	)
}

// Curve solves the 1RSB equation for each m, in descending order. Each point starts
// from hard fields of its own, so it does not depend on the others.
func Curve(ctx context.Context, model *rs.Model, point rs.FixedPoint, s CurveSettings) ([]Point, error) {
	if err := s.Check(); err != nil {
		return nil, err
	}
	s = s.withDefaults()
	grid := slices.Compact(slices.Sorted(slices.Values(s.Parisi)))
	if len(grid) == 0 {
		for i := range s.Points {
			grid = append(grid, float64(i)/float64(s.Points-1))
		}
	}
	// On the way to the zero of Σ, its sign will do.
	enough := func(p Point) bool { return p.Precise || s.UntilStatic && p.Sigma.signAt(2*significance) < 0 }
	var points []Point
	for len(grid) > 0 {
		var m float64
		m, grid = grid[len(grid)-1], grid[:len(grid)-1]
		p, err := s.Keep(m, func() (Point, error) { return solveAt(ctx, model, point, m, s, enough) })
		if err != nil {
			return nil, err
		}
		points = append(points, p)
		searching := seeksZero(points)
		if s.UntilStatic && !searching && len(points) > 1 {
			break
		}
		// At large μ the zero of Σ lies at small m, so the steps shrink with m until it is found.
		const shrink, least = 0.7, 0.02
		if len(s.Parisi) == 0 && len(grid) > 0 && searching && shrink*m > max(1.1*grid[len(grid)-1], least) {
			grid = append(grid, shrink*m)
		}
		if s.Progress != nil {
			s.Progress(len(points), len(points)+len(grid))
		}
	}
	if s.UntilStatic {
		if err := sharpenStatic(ctx, model, point, points, s); err != nil {
			return nil, err
		}
	}
	markUnphysical(points)
	return points, nil
}

// sharpenStatic solves the point nearest to the zero of Σ again if φ_s is rough. It is
// Ψ/m there, and Ψ can be had far more precisely than Σ.
func sharpenStatic(ctx context.Context, model *rs.Model, point rs.FixedPoint, points []Point, s CurveSettings) error {
	goal, static := s.Precision/12, FindStatic(points, point.Phi)
	if static == nil || static.Phi.Err <= goal || s.Population != 0 {
		return nil
	}
	nearest := &points[0]
	for i, p := range points {
		if p.M > 0 && math.Abs(p.M-static.M.Value) < math.Abs(nearest.M-static.M.Value) {
			nearest = &points[i]
		}
	}
	p, err := solveAt(ctx, model, point, nearest.M, s, func(p Point) bool { return p.Precise && p.Psi.Err <= goal*p.M })
	if err == nil && p.Converged() {
		*nearest = p
	}
	return err
}

// markUnphysical marks the points that break the convexity of Ψ, by which φ_int does
// not fall as m grows, and Σ does not rise. Of two points that clash, the one further
// from m = 1 is taken to be on the other branch.
func markUnphysical(points []Point) {
	outwards := make([]*Point, 0, len(points))
	for i, p := range points {
		if p.Converged() && p.Clustered {
			outwards = append(outwards, &points[i])
		}
	}
	slices.SortStableFunc(outwards, func(p, q *Point) int { return cmp.Compare(math.Abs(p.M-1), math.Abs(q.M-1)) })
	for i, p := range outwards {
		for _, inner := range outwards[:i] {
			falling := cmp.Compare(inner.M, p.M)
			if inner.Converged() && (p.PhiInt.minus(inner.PhiInt).Sign() == falling || inner.Sigma.minus(p.Sigma).Sign() == falling) {
				p.Unphysical = true
				p.Doubt = fmt.Sprintf("the solution (φ_int = %.4f, Σ = %.4f) lies on a branch where Ψ(m) is not convex, which counts no clusters", p.PhiInt.Value, p.Sigma.Value)
			}
		}
	}
}

// seeksZero reports whether the zero of Σ may lie below the last point: Σ is
// negative there, or has just stopped being so without turning positive. One point
// that did not converge does not end the search.
func seeksZero(points []Point) bool {
	sign := func(i int) int { return points[i].Sigma.signAt(significance / 2) }
	last := len(points) - 1
	if !points[last].Converged() {
		return last == 0 || points[last-1].Converged() && sign(last-1) < 0
	}
	return sign(last) < 0 || sign(last) == 0 && last > 0 && sign(last-1) < 0
}
