package bp

import (
	"context"
	"errors"
	"math"

	"github.com/fixedpoints/fixedpoints/fpca/graph"
	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
	"github.com/fixedpoints/fixedpoints/fpca/internal/kernel"
	"github.com/fixedpoints/fixedpoints/fpca/rule"
)

// MaxMu bounds the chemical potential: beyond it, breaking a rule at the price
// of a message's smallest component would start to pay.
const MaxMu = 15

// maxIterations bounds every limit on iterations.
const maxIterations = 100_000_000

// Settings holds the parameters of Propagate. Start from DefaultSettings.
type Settings struct {
	Mu            float64 // The chemical potential μ.
	Damping       float64 // ε, the share of the old message that an update keeps.
	Tolerance     float64 // On the mean L1 distance between a message and its undamped update.
	MaxIterations int
	Seed          uint64
	Progress      func(done, total int) `json:"-"` // May be nil.
}

// DefaultSettings returns the paper's damping and a tolerance near the
// precision of the messages.
func DefaultSettings() Settings {
	return Settings{Damping: 0.8, Tolerance: 1e-6, MaxIterations: 10_000}
}

// Check returns the error that Propagate would for these settings.
func (s Settings) Check() error {
	return errors.Join(
		input.Range("the chemical potential μ", s.Mu, -MaxMu, MaxMu),
		input.Damping(s.Damping),
		input.Range("the tolerance", s.Tolerance, 0, 1),
		input.Count("the number of iterations T", s.MaxIterations, 1, maxIterations),
	)
}

// Beliefs is what BP estimates on one graph. It is exact on a tree.
type Beliefs struct {
	FreeEntropy float64   // φ = (Σ_i ln Z^i − Σ_ij ln Z^ij) / N, eq. (7); −∞ if there is provably no solution.
	Density     float64   // ρ, the mean of Occupied, eq. (43).
	Occupied    []float64 // P(node i is occupied); nil if FreeEntropy is −∞.
	Iterations  int
	Residual    float64 // What Tolerance bounds, at the last iteration.
	Converged   bool    // If false, the estimates mean nothing.
	Reason      string  // Why it did not converge.
}

// Propagate iterates BP, eq. (6), from random messages until they stop changing.
// Appendix B derives it with a chemical potential. If μ or a hub outweighs the
// range of the messages, it starts again with their logarithms, which is slower.
func Propagate(ctx context.Context, g *graph.Graph, p rule.Problem, s Settings) (*Beliefs, error) {
	if err := s.Check(); err != nil {
		return nil, err
	}
	n, err := newMessages(g, p)
	if err != nil {
		return nil, err
	}
	switch none, err := n.unsatisfiable(ctx); {
	case err != nil:
		return nil, err
	case none:
		return &Beliefs{FreeEntropy: math.Inf(-1), Converged: true}, nil
	}
	// The field acts on all states but 0. Where only state 0 is occupied, it is −μ.
	f, inverted := field{strength: s.Mu}, p.Occupied()[0]
	if inverted {
		f.strength = -s.Mu
	}
	if err := n.randomize(ctx, s.Seed, f.mark); err != nil {
		return nil, err
	}
	b, err := converge(ctx, n, f, s)
	if err != nil {
		return nil, err
	}
	if b.Reason == restsOnFloor {
		return propagateLogs(ctx, g, p, s)
	}
	b.Occupied = make([]float64, g.Nodes())
	sum, err := n.observe(ctx, f, b.Occupied)
	if err != nil {
		return nil, err
	}
	b.FreeEntropy, b.Density = sum.logZ/float64(g.Nodes()), sum.away/float64(g.Nodes())
	if inverted {
		b.FreeEntropy, b.Density = b.FreeEntropy+s.Mu, 1-b.Density
		for i, away := range b.Occupied {
			b.Occupied[i] = 1 - away
		}
	}
	return b, nil
}

// converge iterates in a fixed field, and reports how that went.
func converge(ctx context.Context, n messages, f field, s Settings) (*Beliefs, error) {
	b, c := Beliefs{Reason: stillChanging}, convergence{messages: n, tolerance: s.Tolerance}
	plain, measure := f.step(kernel.Plain, s.Damping), f.step(kernel.Measure, s.Damping)
	for b.Iterations < s.MaxIterations {
		b.Iterations++
		step := plain
		if b.Iterations%4 == 0 || b.Iterations == s.MaxIterations {
			step = measure
		}
		tally, err := n.sweep(ctx, step)
		if err != nil {
			return nil, err
		}
		n.Swap()
		if step != measure {
			continue
		}
		report(s.Progress, b.Iterations, s.MaxIterations)
		if b.Residual = n.residual(tally, s.Damping); !(b.Residual <= s.Tolerance) {
			continue
		}
		if stop, reason, err := c.ended(ctx, f, b.Iterations); stop || err != nil {
			b.Converged, b.Reason = reason == "", reason
			return &b, err
		}
	}
	return &b, nil
}

func report(progress func(done, total int), done, total int) {
	if progress != nil {
		progress(done, total)
	}
}
