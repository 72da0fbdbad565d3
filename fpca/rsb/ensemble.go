package rsb

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/fixedpoints/fixedpoints/fpca/internal/parallel"
	"github.com/fixedpoints/fixedpoints/fpca/internal/seed"
	"github.com/fixedpoints/fixedpoints/fpca/rs"
)

const (
	replicas   = 8  // Independent populations.
	firstCheck = 32 // Generations before convergence is first tested.

	// A population with less variance than this is a single message.
	pointVariance = 1e-8
)

// ensemble runs independent populations side by side.
type ensemble struct {
	CurveSettings
	members []*replica
	warm    bool // They hold the clustered solution of the previous m.
}

type replica struct {
	*population
	history []observation // One for each generation at the present m.
	died    bool
}

// newEnsemble returns populations for the model that start around a fixed point
// of guide, which is the same rule at any μ.
func newEnsemble(model, guide *rs.Model, point rs.FixedPoint, s CurveSettings) *ensemble {
	e, t := &ensemble{CurveSettings: s}, newTree(guide, point)
	t.mu = model.Mu()
	for i := range replicas {
		rng := seed.Rand(s.Seed, "population", model.Rule(), guide.Mu(), i)
		e.members = append(e.members, &replica{population: newPopulation(t, s.Population/replicas, s.Damping, rng)})
	}
	return e
}

// start readies a population for a new m. A large one that must start from hard
// fields leaves the long first descent to a small one, and then copies it.
func (e *ensemble) start(ctx context.Context, r *replica, m float64) error {
	const large, shrink, descent = 1 << 18, 16, 200
	if r.history, r.died = r.history[:0], false; e.warm {
		return nil
	}
	r.reset(e.Noise)
	if len(r.pool) < large {
		return nil
	}
	scout := newPopulation(r.tree, len(r.pool)/shrink, e.Damping, r.rng)
	scout.reset(e.Noise)
	for range descent {
		if ctx.Err() != nil || !scout.generation(m) {
			return ctx.Err()
		}
	}
	for filled := 0; filled < len(r.pool); {
		filled += copy(r.pool[filled:], scout.pool)
	}
	return nil
}

// advance runs every population up to that generation.
func (e *ensemble) advance(ctx context.Context, m float64, generations int) error {
	batches := roundUp(e.Samples, replicas*batch) / (replicas * batch)
	return parallel.For(ctx, replicas, func(ctx context.Context, i int) error {
		r := e.members[i]
		for len(r.history) < generations && !r.died && ctx.Err() == nil {
			r.died = !r.generation(m)
			r.history = append(r.history, r.observe(m, batches))
		}
		return ctx.Err()
	})
}

// solve runs the populations until they have stopped drifting and Σ is precise
// enough. The numbers come from the second half of the run.
func (e *ensemble) solve(ctx context.Context, m float64) (p Point, err error) {
	if err := parallel.For(ctx, replicas, func(ctx context.Context, i int) error { return e.start(ctx, e.members[i], m) }); err != nil {
		return p, err
	}
	for n := firstCheck; ; n = min(n+n/3, e.Generations) {
		if err := e.advance(ctx, m, n); err != nil {
			return p, err
		}
		if e.count(func(r *replica) bool { return r.died || !r.sampled(n) }) > 0 {
			e.warm = false
			return Point{M: m, Generations: n, Doubt: "every sampled update was contradictory: try a larger population"}, nil
		}
		p = e.summarise(m, n)
		// Stop at a stricter test than the one that decides, since time is left.
		if n == e.Generations || p.Precise && e.doubt(n, significance/2) == "" {
			p.Doubt = e.doubt(n, significance)
			break
		}
	}
	for a := range p.Histograms {
		p.Histograms[a] = make([]float64, bins)
	}
	for _, r := range e.members {
		r.addTo(p.Histograms, m)
	}
	for a := range p.Histograms {
		floats.Scale(1/floats.Sum(p.Histograms[a]), p.Histograms[a])
	}
	e.warm = p.Clustered && p.Doubt == ""
	return p, nil
}

func (e *ensemble) count(test func(*replica) bool) (n int) {
	for _, r := range e.members {
		if test(r) {
			n++
		}
	}
	return n
}

// over returns one quantity for the generations from to to.
func (r *replica) over(from, to int, quantity func(*observation) float64) series {
	values := make(series, to-from)
	for i := range values {
		values[i] = quantity(&r.history[from+i])
	}
	return values
}

func (r *replica) mean(from, to int, quantity func(*observation) float64) float64 {
	return stat.Mean(r.over(from, to, quantity), nil)
}

func (r *replica) phiInt(from, to int) float64 { return r.reading(r.history[from:to]).PhiInt }

func (r *replica) variance(from, to int) float64 {
	return r.mean(from, to, func(o *observation) float64 { return o.variance })
}

// sampled reports whether both parts of a run of n generations give finite numbers.
func (r *replica) sampled(n int) bool {
	sum := r.phiInt(n/4, n/2) + r.phiInt(n/2, n) + r.reading(r.history[n/2:n]).Psi
	return !math.IsNaN(sum) && !math.IsInf(sum, 0)
}

func (r *replica) collapsed() bool { return r.history[len(r.history)-1].variance < pointVariance }

func (e *ensemble) summarise(m float64, n int) Point {
	p := Point{M: m, Generations: n, Clustered: e.count((*replica).collapsed) < replicas}
	from := n / 2
	if !p.Clustered { // No noise is left to average.
		from = n - 1
	}
	for _, r := range e.members {
		p.Replicas = append(p.Replicas, r.reading(r.history[from:n]))
	}
	p.Psi = across(p.Replicas, func(r Reading) float64 { return r.Psi })
	p.PhiInt = across(p.Replicas, func(r Reading) float64 { return r.PhiInt })
	p.Density = across(p.Replicas, func(r Reading) float64 { return r.Density })
	p.Frozen = across(p.Replicas, func(r Reading) float64 { return r.Frozen })
	if p.Clustered {
		p.Sigma = across(p.Replicas, func(r Reading) float64 { return r.Psi - m*r.PhiInt })
	}
	p.Precise = p.Sigma.Err <= e.Precision
	if p.Clustered {
		bias := across(e.members, func(r *replica) float64 { return r.jitterBias(from, n) }).Value
		p.Psi.Err, p.Sigma.Err = math.Hypot(p.Psi.Err, bias), math.Hypot(p.Sigma.Err, bias)
		// Hard fields can go on thawing long after φ_int has stopped, so what they still drift counts as error.
		early := across(e.members, func(r *replica) float64 { return r.reading(r.history[n/4 : n/2]).Frozen })
		p.Frozen.Err = math.Hypot(p.Frozen.Err, early.Value-p.Frozen.Value)
	}
	return p
}

// jitterBias estimates what the jitter of a finite population adds to Ψ, which
// no amount of time averages out. It is the part that the mean message explains:
// how far the mean of its Bethe free entropy is from that of its mean.
func (r *replica) jitterBias(from, to int) float64 {
	bethe := func(psi message) float64 {
		node, edge := r.normsOf(psi)
		return math.Log(node) - float64(r.degree)/2*math.Log(edge)
	}
	var centre message
	for a := range centre {
		centre[a] = r.mean(from, to, func(o *observation) float64 { return o.mean[a] })
	}
	return r.mean(from, to, func(o *observation) float64 { return bethe(o.mean) }) - bethe(centre)
}

// doubt says why the populations have not converged after n generations, if a
// drift of that many standard errors counts.
func (e *ensemble) doubt(n int, errors float64) string {
	if e.count((*replica).collapsed) == replicas {
		if e.count(func(r *replica) bool {
			return floats.Distance(r.history[n-1].mean[:], r.history[n-2].mean[:], 2) > 1e-6
		}) > 0 {
			return "the population shrank to one message, which keeps moving"
		}
		return ""
	}
	// An endless population would stand still. A finite one jitters as 1/√M.
	if e.count(func(r *replica) bool { return r.swing(n) > 0.02+10/math.Sqrt(float64(len(r.pool))) }) > 0 {
		return "the population oscillates: try more damping"
	}
	// A large population shows every drift, so one that cannot matter is let pass.
	drifts := func(quantity func(r *replica, from, to int) float64, slack float64) bool {
		drift := across(e.members, func(r *replica) float64 { return quantity(r, n/2, n) - quantity(r, n/4, n/2) })
		return math.Abs(drift.Value) > errors*drift.Err+slack
	}
	if drifts((*replica).phiInt, e.Precision/2) || drifts((*replica).variance, 0.003*e.members[0].variance(n/2, n)) {
		return fmt.Sprintf("the population was still drifting after %d generations", n)
	}
	return ""
}

// swing returns the standard deviation of the mean message in the second half of the run.
func (r *replica) swing(n int) float64 {
	variance := 0.0
	for a := range 4 {
		variance += stat.Variance(r.over(n/2, n, func(o *observation) float64 { return o.mean[a] }), nil)
	}
	return math.Sqrt(variance)
}
