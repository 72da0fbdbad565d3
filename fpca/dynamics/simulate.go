package dynamics

import (
	"cmp"
	"context"
	"fmt"

	"github.com/fixedpoints/fixedpoints/fpca/graph"
	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
	"github.com/fixedpoints/fixedpoints/fpca/rule"
)

const (
	maxStarts = 100_000
	maxSteps  = 1_000_000_000
)

// RunSettings holds the parameters of Simulate.
type RunSettings struct {
	// Start, unless it is nil, is the configuration of the one run.
	Start []uint8
	// Otherwise there are Starts runs, each from a configuration that is uniform among
	// those of this density, rounded to whole nodes. Run k depends only on Seed and k.
	Starts  int
	Density float64
	Seed    uint64

	MaxSteps int
	Progress func(done, total int) // May be nil.
}

// Check refuses settings that Simulate cannot use on that many nodes.
func (s RunSettings) Check(p rule.Problem, nodes int) error {
	if s.Start != nil && len(s.Start) != nodes {
		return input.Errorf("the start has %d states for %d nodes: give one for each", len(s.Start), nodes)
	}
	states := p.States()
	for i, state := range s.Start {
		if int(state) >= states {
			return input.Errorf("node %d starts in state %d: the rule's states are 0 to %d", i, state, states-1)
		}
	}
	return cmp.Or(
		input.Count("the number of starts", s.runs(), 1, maxStarts),
		input.Range("the density", s.Density, 0, 1),
		input.Count("the largest number of steps", s.MaxSteps, 1, maxSteps),
	)
}

func (s RunSettings) runs() int {
	if s.Start != nil {
		return 1
	}
	return s.Starts
}

// Run is what became of one start.
type Run struct {
	// Converged is set exactly if a configuration came back within MaxSteps steps.
	// Then step Transient+Period is the first to repeat an earlier one, step Transient.
	Converged bool   `json:"converged"`
	Reason    string `json:"reason,omitempty"`
	Transient *int   `json:"transient"`
	Period    *int   `json:"period"`

	// DensityEnd is the mean density on the cycle, or if none was reached, that of the last step.
	DensityEnd float64 `json:"density_end"`

	// Densities[k] is the density after Steps[k] steps. Each of the first 256 is
	// listed, and later ones less than 1% apart, up to the first repeat or MaxSteps.
	Steps     []int     `json:"steps"`
	Densities []float64 `json:"densities"`
}

func (r *Run) reach(transient, period int, density float64) {
	r.Converged, r.Transient, r.Period, r.DensityEnd = true, &transient, &period, density
}

// Simulate runs the automaton from each start until it repeats itself. Its memory
// does not depend on how long that takes. Under a rule with two states,
// 64 runs share the bits of a word and cost little more than one.
func Simulate(ctx context.Context, g *graph.Graph, p rule.Problem, s RunSettings) (runs []Run, err error) {
	if err := cmp.Or(s.Check(p, g.Nodes()), p.Fits(g)); err != nil {
		return nil, err
	}
	total, atOnce := s.runs(), wordBits
	if p.Multistate() {
		atOnce = 1
	}
	for first := 0; first < total; first += atOnce {
		progress := func(share float64) {
			if s.Progress != nil {
				s.Progress(int(1000*(float64(first)+share*float64(min(atOnce, total-first)))), 1000*total)
			}
		}
		var more []Run
		if count := min(atOnce, total-first); count <= 8 { // A byte a node stays in the cache longer.
			more, err = simulate[uint8](ctx, g, p, s, first, count, progress)
		} else {
			more, err = simulate[uint64](ctx, g, p, s, first, count, progress)
		}
		if err != nil {
			return nil, err
		}
		runs = append(runs, more...)
	}
	for k := range runs {
		if !runs[k].Converged {
			runs[k].Reason = fmt.Sprintf("no configuration came back within %d steps", s.MaxSteps)
		}
	}
	return runs, nil
}

func simulate[W word](ctx context.Context, g *graph.Graph, p rule.Problem, s RunSettings, first, count int, progress func(float64)) ([]Run, error) {
	a, err := newAutomaton[W](g, p)
	if err != nil {
		return nil, err
	}
	return a.findCycles(ctx, starts[W](g.Nodes(), p, s, first, count), count, s.MaxSteps, progress)
}

// Replay calls visit with the configurations of one of Simulate's runs, from its
// start to the given step. The slice is visit's only until it returns.
func Replay(ctx context.Context, g *graph.Graph, p rule.Problem, s RunSettings, run, last int, visit func(step int, states []uint8)) error {
	err := cmp.Or(s.Check(p, g.Nodes()), p.Fits(g), input.Count("the run", run, 0, s.runs()-1), input.Count("the step", last, 0, maxSteps))
	if err != nil {
		return err
	}
	a, err := newAutomaton[uint8](g, p)
	if err != nil {
		return err
	}
	now, next := starts[uint8](g.Nodes(), p, s, run, 1), make([]uint8, g.Nodes())
	for step := 0; ; step++ {
		if visit(step, now); step == last {
			return nil
		}
		if err := a.step(ctx, next, now); err != nil {
			return err
		}
		for i, w := range next {
			now[i] = w & a.bitsOf(0)
		}
	}
}

// Bytes returns the memory that Simulate needs on a graph of that size, the graph included.
func (s RunSettings) Bytes(nodes, edges float64) float64 {
	word := 8.0
	if s.runs() <= 8 {
		word = 1
	}
	return (5*word+8)*nodes + (20+4*word)*edges
}
