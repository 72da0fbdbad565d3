package bp

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"

	"github.com/fixedpoints/fixedpoints/fpca/graph"
	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
	"github.com/fixedpoints/fixedpoints/fpca/internal/kernel"
	"github.com/fixedpoints/fixedpoints/fpca/rule"
)

// SearchSettings holds the parameters of Reinforce. Start from
// DefaultSearchSettings.
type SearchSettings struct {
	Pis           []float64 // The values of π to try, in order, each in [0, ½].
	MaxIterations int       // T, for each try.
	Damping       float64   // ε, the share of the old message that an update keeps.
	Gamma         float64   // γ: at iteration t a bias is updated with probability 1 − (1+t)^−γ, eq. (27).
	Exhaustive    bool      // As in the paper: skip no π, and give up no try while its messages move.
	Retries       int       // Fresh tries near the best values of π, made if at most 10 nodes are left violated.
	Seed          uint64
	Progress      func(done, total int) `json:"-"` // May be nil.
}

// DefaultSearchSettings returns the paper's parameters, with its 25 values of π
// from ½ down to 0, and adds 16 retries.
func DefaultSearchSettings() SearchSettings {
	pis := make([]float64, 25)
	for i := range pis {
		pis[i] = float64(24-i) / 48
	}
	return SearchSettings{Pis: pis, MaxIterations: 10_000, Damping: 0.8, Gamma: 0.1, Retries: 16}
}

// Check returns the error that Reinforce would for these settings.
func (s SearchSettings) Check() error {
	errs := []error{
		input.Count("the number of values of π", len(s.Pis), 1, 10_000),
		input.Count("the number of iterations T", s.MaxIterations, 1, maxIterations),
		input.Count("the number of retries", s.Retries, 0, 10_000),
		input.Damping(s.Damping),
		input.Range("the exponent γ", s.Gamma, 0, 100),
	}
	for _, pi := range s.Pis {
		errs = append(errs, input.Range("the bias π", pi, 0, 0.5))
	}
	return errors.Join(errs...)
}

// Stop says why a try ended.
type Stop string

// The reasons for which a try ends.
const (
	Solved    Stop = "solved"    // No node is violated.
	Converged Stop = "converged" // The messages stopped moving with violations left.
	Stalled   Stop = "stalled"   // The number of violated nodes levelled off.
	Exhausted Stop = "exhausted" // MaxIterations was reached.
)

// Try is one run from random messages, at one value of π.
type Try struct {
	Pi         float64 `json:"pi"`
	Iterations int     `json:"iterations"`
	Violated   int     `json:"violated"` // The fewest that it saw.
	Stop       Stop    `json:"stop"`
}

// Search is the outcome of Reinforce.
type Search struct {
	States     []uint8 // The best configuration that was seen; a solution if Violated is 0.
	Violated   int     // Its number of violated nodes.
	Pi         float64 // Of the try that saw it.
	Trace      []int   // The violated nodes at each iteration of that try, from iteration 0.
	Iterations int     // Summed over the tries.
	Tries      []Try
}

// Reinforce searches for a solution by BP reinforcement, the paper's
// Algorithm 1, with one value of π after another until one succeeds.
//
// Each node has a preferred state, which its neighbours weigh by 1 − π against
// π, eq. (23). With a probability that grows over time, eq. (27), it comes to
// prefer the state that its messages favour, eq. (24). The preferences start at
// random, and they travel with the messages, so a change acts one iteration
// later than in the paper. With more states, each of the others weighs π.
func Reinforce(ctx context.Context, g *graph.Graph, p rule.Problem, s SearchSettings) (*Search, error) {
	if err := s.Check(); err != nil {
		return nil, err
	}
	n, err := newMessages(g, p)
	if err != nil {
		return nil, err
	}
	r := newReinforcer(n, p.States(), s)
	n.forgetOrder()
	if err := r.run(ctx); err != nil {
		return nil, err
	}
	search, best := r.Search, r.best
	search.States = byNode(g, best)
	return &search, nil
}

// reinforcer is a search under way.
type reinforcer struct {
	messages
	Search
	settings    SearchSettings
	states      uint64
	marks, best []uint8 // by position
	hopeless    int     // nodes without neighbours that no state satisfies
}

func newReinforcer(n messages, states int, s SearchSettings) *reinforcer {
	r := &reinforcer{messages: n, settings: s, states: uint64(states), Search: Search{Violated: math.MaxInt}}
	r.marks, r.hopeless = n.searchMarks()
	r.best = make([]uint8, len(r.marks))
	return r
}

// done reports whether no better configuration exists.
func (r *reinforcer) done() bool { return r.Violated == r.hopeless }

// try runs Algorithm 1 once. It is given up for stalling only while its best
// configuration has more than stallAbove violated nodes.
func (r *reinforcer) try(ctx context.Context, pi float64, rng *rand.Rand, stallAbove int) error {
	s := r.settings
	if err := r.randomize(ctx, rng.Uint64(), func(_ int, random uint64) uint32 { return uint32(random % r.states) }); err != nil {
		return err
	}
	against := float32(pi / (1 - pi))
	step := kernel.Step{Mode: kernel.Reinforce, Weight: [2][2]float32{{1, against}, {against, 1}}, Damping: float32(s.Damping)}

	var w violationTrace
	var stop Stop
	before := r.Violated
	for t := 0; stop == ""; t++ {
		step.Key = rng.Uint32()
		step.Chance = int32(math.MaxInt32 * (1 - math.Pow(float64(1+t), -s.Gamma)))
		tally, err := r.sweep(ctx, &step)
		if err != nil {
			return err
		}
		r.Swap()
		violated := tally.Violated + r.hopeless
		w.record(violated)
		if violated < r.Violated {
			r.Violated = violated
			copy(r.best, r.marks)
		}
		if stop, err = r.stopReason(ctx, &w, step, stallAbove); err != nil {
			return err
		}
		if t%64 == 0 {
			report(s.Progress, len(r.Tries), max(len(s.Pis)+s.Retries, len(r.Tries)+1))
		}
	}
	if r.Violated < before {
		r.Pi, r.Trace = pi, w.trace
	}
	r.Iterations += w.iterations()
	r.Tries = append(r.Tries, Try{Pi: pi, Iterations: w.iterations(), Violated: w.fewest, Stop: stop})
	return nil
}

// stopReason returns why the try ends now, or "" if it goes on.
func (r *reinforcer) stopReason(ctx context.Context, w *violationTrace, step kernel.Step, stallAbove int) (Stop, error) {
	s := r.settings
	switch {
	case w.fewest == 0:
		return Solved, nil
	case w.iterations() == s.MaxIterations:
		return Exhausted, nil
	case w.fewest > stallAbove && w.stalled():
		return Stalled, nil
	case !w.still():
		return "", nil
	}
	step.Mode = kernel.Measure
	tally, err := r.sweep(ctx, &step)
	if r.residual(tally, s.Damping) < 1e-6 {
		return Converged, err
	}
	return "", err
}
