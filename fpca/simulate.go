package fpca

import (
	"cmp"
	"context"
	"slices"

	"github.com/fixedpoints/fixedpoints/fpca/dynamics"
	"github.com/fixedpoints/fixedpoints/fpca/graph"
	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
	"github.com/fixedpoints/fixedpoints/fpca/internal/job"
	"github.com/fixedpoints/fixedpoints/fpca/internal/layout"
	"github.com/fixedpoints/fixedpoints/fpca/internal/seed"
)

// simulateVersion is raised whenever the same settings come to give another run.
const simulateVersion = 1

// framesKept is the most steps that a Simulation keeps for its pictures, the start included.
const framesKept = 60

// SimulateSettings holds the parameters of Simulate. The zero value works.
type SimulateSettings struct {
	Scale Scale `json:"scale"`

	Nodes  int          `json:"nodes"`           // N; if zero, that of Start, or 10⁴ at Quick and 10⁵ at Paper.
	Degree int          `json:"degree"`          // For a named problem; if zero, 3. A rule has its own.
	Graphs int          `json:"graphs"`          // How many random graphs; if zero, 1.
	Graph  *graph.Graph `json:"graph,omitempty"` // One graph of your own, in place of the random ones.

	// Density is the share of occupied nodes in a random start, rounded to whole
	// nodes. If nil, it is 1/2, or with more states the share of the occupied ones.
	Density *float64 `json:"density"`
	// Starts is the number of random starts on each graph; if zero, 1.
	// With two states, 64 of them take little longer than one.
	Starts int `json:"starts"`
	// Start is a configuration to start from, in place of the random ones.
	Start Configuration `json:"start,omitempty"`

	// MaxSteps bounds the transient plus the period. If zero, it is what makes 4·10⁸ visits
	// to a node or the end of an edge, but from 1000 to 10⁶; at Paper ten times that.
	MaxSteps int `json:"max_steps"`

	Seed    uint64 `json:"seed"`
	NoCache bool   `json:"-"`
}

// resolve fills in the defaults for a rule and checks the settings.
func (s SimulateSettings) resolve(r Rule) (_ SimulateSettings, in instances, err error) {
	if s.Scale, err = s.Scale.resolve(); err != nil {
		return s, in, err
	}
	in = instances{given: s.Graph, nodes: s.Nodes, degree: s.Degree, count: s.Graphs, seed: s.Seed}
	if in, err = in.resolve(r, cmp.Or(len(s.Start), byScale(s.Scale, 10_000, 100_000)), 1); err != nil {
		return s, in, err
	}
	s.Nodes, s.Degree, s.Graphs, s.Starts = in.nodes, in.degree, in.count, cmp.Or(s.Starts, 1)
	steps := min(max(4e8/(float64(in.nodes)+2*in.edges()), 1e3), 1e6)
	s.MaxSteps = cmp.Or(s.MaxSteps, byScale(s.Scale, 1, 10)*int(steps))
	if s.Start == nil {
		s.Density = orDefault(s.Density, share(in.problem.Occupied(), true))
	} else if s.Density != nil || s.Starts != 1 {
		return s, in, input.Errorf("a given start is one run, and has its own density: leave out the density and the number of starts")
	}
	return s, in, s.onGraph(0).Check(in.problem, in.nodes)
}

// onGraph returns the settings of the runs on graph k.
func (s SimulateSettings) onGraph(k int) dynamics.RunSettings {
	return dynamics.RunSettings{Start: s.Start, Starts: s.Starts, Density: *orDefault(s.Density, 0), Seed: seed.Derive(s.Seed, "simulate", k), MaxSteps: s.MaxSteps}
}

// Simulation is the result of Simulate.
type Simulation struct {
	Rule     Rule             `json:"rule"`
	Settings SimulateSettings `json:"settings"` // With the defaults filled in.
	Rows     []SimulationRow  `json:"rows"`     // One for each run, graph by graph.
}

// SimulationRow is one run.
type SimulationRow struct {
	Graph int `json:"graph"` // Its number.
	Start int `json:"start"` // The number of the start on that graph.
	dynamics.Run

	// Frames holds the first 100 nodes over the first 60 steps, or up to the first
	// repeat. Only the first run has them; see [Simulation.At] for any other.
	Frames []Configuration `json:"frames,omitempty"`
}

var simulateCall = newCall(job.Kind{Name: "simulate", Version: simulateVersion, Label: "Simulating", Part: "graph"}, planSimulate, collectSimulate)

// Simulate runs the automaton, updating all nodes at once, until a configuration
// comes back. It returns the exact transient and period of each run, or says that
// MaxSteps came first. The rule may also be a problem's name, and have any number of states.
//
// The symbols 0 and 1 set a node's state, + keeps it and - flips it. So exactly
// the violated nodes change, and the fixed points are the rule's solutions.
func Simulate(ctx context.Context, r Rule, s SimulateSettings) (*Simulation, error) {
	return simulateCall.run(ctx, r, s, s.NoCache)
}

// planSimulate makes each graph a unit.
func planSimulate(r *Rule, s *SimulateSettings) (_ []job.Unit[[]SimulationRow], err error) {
	var in instances
	if *s, in, err = s.resolve(*r); err != nil {
		return nil, err
	}
	*r = in.rule()
	set := *s
	const listedBytes = 48 // For a step's density, in a row and as JSON.
	rowBytes := float64(s.Starts) * listedBytes * float64(min(s.MaxSteps+4, 1000))
	if err := input.Memory(rowBytes*float64(in.count), "the densities of these runs", "choose fewer graphs or starts"); err != nil {
		return nil, err
	}
	inputs := func(k int) any { return []any{set.Start, set.Starts, set.Density, set.MaxSteps, set.Seed, k} }
	bytes := rowBytes + set.onGraph(0).Bytes(float64(in.nodes), in.edges())
	return graphUnits(in, bytes, inputs, func(ctx context.Context, t *job.Task, k int, g *graph.Graph) (rows []SimulationRow, _ error) {
		runs := set.onGraph(k)
		runs.Progress = t.Progress
		done, err := dynamics.Simulate(ctx, g, in.problem, runs)
		for start, run := range done {
			rows = append(rows, SimulationRow{Graph: k, Start: start, Run: run})
		}
		if err != nil || k > 0 {
			return rows, err
		}
		first := &rows[0]
		err = dynamics.Replay(ctx, g, in.problem, runs, 0, min(first.Steps[len(first.Steps)-1], framesKept-1), func(_ int, states []uint8) {
			first.Frames = append(first.Frames, slices.Clone(states[:min(len(states), layout.MaxNodes)]))
		})
		return rows, err
	}), nil
}

func collectSimulate(r Rule, s SimulateSettings, rows [][]SimulationRow) (*Simulation, error) {
	return &Simulation{Rule: r, Settings: s, Rows: slices.Concat(rows...)}, nil
}

// At returns the configuration of the run in a row after that many steps, by running it again.
func (s *Simulation) At(ctx context.Context, row, step int) (at Configuration, _ error) {
	set, in, err := s.Settings.resolve(s.Rule)
	if err = cmp.Or(err, input.Count("the row", row, 0, len(s.Rows)-1)); err != nil {
		return nil, err
	}
	run := s.Rows[row]
	if run.Transient != nil && run.Period != nil && *run.Period > 0 && step > *run.Transient {
		step = *run.Transient + (step-*run.Transient)%*run.Period
	}
	g, err := in.graph(ctx, run.Graph)
	if err != nil {
		return nil, err
	}
	err = dynamics.Replay(ctx, g, in.problem, set.onGraph(run.Graph), run.Start, step, func(t int, states []uint8) {
		if t == step {
			at = slices.Clone(states)
		}
	})
	return at, err
}
