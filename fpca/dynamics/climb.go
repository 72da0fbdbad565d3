package dynamics

import (
	"context"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"
)

const (
	// tolerance bounds Σ |m − b| at a fixed point, where m is the distribution
	// of an edge as a node sees it, and b(x, y) ∝ χ(x → y) χ(y → x).
	tolerance = 1e-8
	// acceptable takes its place where a maximum is so flat that the climb runs out of updates.
	acceptable = 1e-6
	// tie is the difference below which two entropies count as one.
	tie = 1e-7
	// climbUpdates is about the most updates of the message that one climb takes.
	climbUpdates = 2000
)

// A climb looks for a fixed point of the cavity equation that is a maximum of the entropy
//
//	s = ln Z_n − (d/2) ln Z_e − hρ,  Z_e = Σ χ(x → y) χ(y → x).
//
// Write ln χ = u/2 + λ, with u even and λ odd under the exchange of x and y. Then s is
// convex in λ and h, and at their minimum the two ends of an edge agree on its
// distribution, and the density is ρ. That minimum is a lower bound on the annealed
// entropy for every u, and the climb raises it. So unlike plain iteration it neither
// oscillates nor comes to rest on a minimum.
type climb struct {
	*pairs
	density   float64
	u, lambda []float64
	last      star
	balancing descent
	budget    int // The updates left.
}

func newClimb(p *pairs, eta []float64, density float64) *climb {
	c := &climb{pairs: p, density: density, budget: climbUpdates, u: make([]float64, len(eta)), lambda: make([]float64, len(eta))}
	for k, r := range p.reverse {
		c.u[k], c.lambda[k] = eta[k]+eta[r], (eta[k]-eta[r])/2
	}
	return c
}

func (c *climb) message(u, lambda []float64) []float64 {
	return floats.AddScaledTo(make([]float64, len(u)), lambda, 0.5, u)
}

// difference returns the slope whose gradient is (d/2)(e^a − e^b). Its guess is
// the diagonal with which a first step changes the coordinates by rate·(b − a).
func (c *climb) difference(value, rate float64, logs func(k int) (a, b float64)) (_ slope, diagonal []float64) {
	n := len(c.reverse)
	s, diagonal := slope{value: value, gradient: make([]float64, n)}, make([]float64, n)
	for k := range n {
		a, b := logs(k)
		larger := math.Exp(max(a, b))
		gap := -larger * math.Expm1(-math.Abs(a-b))
		if diagonal[k] = larger; a != b {
			diagonal[k] = gap / math.Abs(a-b)
		}
		s.gradient[k], s.residual = c.degree/2*math.Copysign(gap, a-b), s.residual+gap
	}
	// Pairs that are far too rare to matter yet are held back.
	floats.AddConst(0.1*s.residual/float64(n)+1e-30, diagonal)
	floats.Scale(c.degree/2/rate, diagonal)
	s.solve = func(v []float64) []float64 { return floats.DivTo(make([]float64, n), v, diagonal) }
	return s, diagonal
}

// imbalance returns ln Z_n − hρ as a function of λ.
func (c *climb) imbalance(u, lambda []float64) slope {
	c.budget--
	c.last = c.star(c.message(u, lambda), c.density)
	m := c.last.lnEdge
	s, diagonal := c.difference(c.last.lnZ, 0.5, func(k int) (a, b float64) { return m[k], m[c.reverse[k]] })
	guess := sync.OnceValue(func() *hessian { return c.newHessian(m, diagonal, c.density != free) })
	s.solve = func(v []float64) []float64 { return guess().solve(v) }
	return s
}

// balance minimises over λ until the residual is below the accuracy, or for that many steps.
func (c *climb) balance(u []float64, accuracy float64, steps int) slope {
	f := func(lambda []float64) slope { return c.imbalance(u, lambda) }
	at, ok := f(c.lambda), true
	for ; ok && steps > 0 && at.residual > accuracy; steps-- {
		at, ok = c.balancing.step(c.lambda, at, f)
	}
	if !ok {
		return f(c.lambda)
	}
	return at
}

// run climbs to a maximum. It returns the known one, which may be nil, as soon as it loses to that.
func (c *climb) run(ctx context.Context, known *point) *point {
	var (
		rising   descent
		inner    slope
		accuracy = 1e-2
		kept     = slices.Clone(c.lambda)
	)
	f := func(u []float64) slope {
		copy(c.lambda, kept)
		inner = c.balance(u, accuracy, 40)
		m, lnEdges := c.last.lnEdge, floats.LogSumExp(u)
		s, _ := c.difference(c.degree/2*lnEdges-inner.value, 1, func(k int) (a, b float64) {
			return u[k] - lnEdges, logAdd(m[k], m[c.reverse[k]]) - math.Ln2
		})
		return s
	}
	at, failures := f(c.u), 0
	for c.budget > 0 && failures < 3 && ctx.Err() == nil && !(at.residual+inner.residual < tolerance) {
		if known != nil && known.converged && c.loses(known, -at.value, at.residual+inner.residual) {
			return known
		}
		copy(kept, c.lambda)
		// An error in λ overrates the entropy, which must not hide the gain of a step.
		if accuracy = max(min(0.3*at.residual, accuracy), tolerance/20); inner.residual > 2*accuracy {
			at = f(c.u)
			copy(kept, c.lambda)
		}
		next, ok := rising.step(c.u, at, f)
		if at = next; !ok {
			accuracy /= 30
			at, failures = f(c.u), failures+1
		}
	}
	return &point{
		star: c.last, entropy: -at.value, eta: c.message(c.u, c.lambda),
		converged: at.residual+inner.residual < acceptable, balanced: inner.residual < 10*tolerance,
	}
}

// loses reports whether the climb is about to reach a known point, or has levelled off far below it.
func (c *climb) loses(known *point, entropy, residual float64) bool {
	if residual < 3e-3 && entropy+10*c.degree*residual < known.entropy-tie {
		return true
	}
	return known.eta != nil && entropy < known.entropy+tie && distance(c.last.lnEdge, known.lnEdge) < 3e-3
}

// distance returns Σ |e^a − e^b|.
func distance(a, b []float64) (sum float64) {
	for k := range a {
		sum += math.Abs(math.Exp(a[k]) - math.Exp(b[k]))
	}
	return sum
}
