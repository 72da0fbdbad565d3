package fpca

import (
	"cmp"
	"context"
	"math"

	"github.com/fixedpoints/fixedpoints/fpca/bp"
	"github.com/fixedpoints/fixedpoints/fpca/graph"
	"github.com/fixedpoints/fixedpoints/fpca/internal/job"
	"github.com/fixedpoints/fixedpoints/fpca/internal/seed"
	"github.com/fixedpoints/fixedpoints/fpca/rule"
)

// propagateVersion is raised whenever the same settings come to give another row.
const propagateVersion = 3

// PropagateSettings holds the parameters of Propagate. The zero value works.
type PropagateSettings struct {
	Scale Scale `json:"scale"`

	Sizes  []int        `json:"sizes"`           // The values of N; if empty, from 10 to 10⁴, and at Paper to 10⁵.
	Degree int          `json:"degree"`          // For a named problem; if zero, 3. A rule has its own.
	Graphs int          `json:"graphs"`          // How many random graphs of each size; if zero, 1.
	Graph  *graph.Graph `json:"graph,omitempty"` // One graph of your own, in place of the random ones.

	Mu            float64  `json:"mu"`             // The chemical potential μ, in [−15, 15].
	Damping       *float64 `json:"damping"`        // ε; if nil, 0.8.
	Tolerance     float64  `json:"tolerance"`      // On the mean change of an undamped message; if zero, 10⁻⁶.
	MaxIterations int      `json:"max_iterations"` // T; if zero, 10⁴.

	Seed    uint64 `json:"seed"`
	NoCache bool   `json:"-"`
}

// resolve fills in the defaults, and also returns the graphs of each size.
func (s PropagateSettings) resolve(r Rule) (_ PropagateSettings, bySize []instances, err error) {
	if s.Scale, err = s.Scale.resolve(); err != nil {
		return s, nil, err
	}
	sizes, chosen := s.Sizes, len(s.Sizes) > 0
	switch {
	case !chosen && s.Graph != nil:
		sizes = []int{s.Graph.Nodes()}
	case !chosen:
		sizes = []int{10, 20, 50, 100, 300, 1000, 10_000, 100_000}[:byScale(s.Scale, 7, 8)]
	}
	s.Sizes = nil
	for _, nodes := range sizes {
		in, err := instances{given: s.Graph, nodes: nodes, degree: s.Degree, count: s.Graphs, seed: s.Seed}.resolve(r, 0, 1)
		if !chosen && s.Graph == nil && nodes <= min(in.degree, 100) {
			continue // too few nodes for the degree
		}
		if err != nil {
			return s, nil, err
		}
		bySize, s.Sizes, s.Degree, s.Graphs = append(bySize, in), append(s.Sizes, nodes), in.degree, in.count
	}
	def := bp.DefaultSettings()
	s.Damping, s.Tolerance, s.MaxIterations = orDefault(s.Damping, def.Damping), cmp.Or(s.Tolerance, def.Tolerance), cmp.Or(s.MaxIterations, def.MaxIterations)
	return s, bySize, s.onGraph(0).Check()
}

func (s PropagateSettings) onGraph(k int) bp.Settings {
	return bp.Settings{Mu: s.Mu, Damping: *s.Damping, Tolerance: s.Tolerance, MaxIterations: s.MaxIterations, Seed: seed.Derive(s.Seed, "propagate", k)}
}

// Propagation is the result of Propagate.
type Propagation struct {
	Rule     Rule              `json:"rule"`
	Settings PropagateSettings `json:"settings"` // With the defaults filled in.
	Rows     []PropagationRow  `json:"rows"`     // One for each graph.
	PhiRS    *float64          `json:"phi_rs"`   // Nil if it is −∞, or the graph is irregular.
}

// PropagationRow is BP on one graph.
type PropagationRow struct {
	Nodes      int      `json:"nodes"`
	Graph      int      `json:"graph"`   // Its number among those of its size.
	Phi        *float64 `json:"phi"`     // The Bethe free entropy; nil if it is −∞ or BP did not converge.
	Density    *float64 `json:"density"` // Nil whenever Phi is.
	Iterations int      `json:"iterations"`
	Converged  bool     `json:"converged"`
	Reason     string   `json:"reason,omitempty"` // Why it did not converge.
}

var propagateCall = newCall(job.Kind{Name: "propagate", Version: propagateVersion, Label: "Belief propagation"}, planPropagate, collectPropagate)

// Propagate runs belief propagation from random messages on graphs of growing
// size, or on one of your own, and sets its free entropy beside the
// replica-symmetric one. The rule may also be a problem's name.
func Propagate(ctx context.Context, r Rule, s PropagateSettings) (*Propagation, error) {
	return propagateCall.run(ctx, r, s, s.NoCache)
}

// planPropagate makes each graph a unit.
func planPropagate(r *Rule, s *PropagateSettings) (units []job.Unit[PropagationRow], err error) {
	var bySize []instances
	if *s, bySize, err = s.resolve(*r); err != nil {
		return nil, err
	}
	if len(bySize)*s.Graphs > maxUnits {
		return nil, errTooManyUnits
	}
	*r = bySize[0].rule()
	for _, in := range bySize {
		inputs := func(k int) any { return s.onGraph(k) }
		units = append(units, graphUnits(in, in.messageBytes(), inputs, func(ctx context.Context, t *job.Task, k int, g *graph.Graph) (PropagationRow, error) {
			settings := s.onGraph(k)
			settings.Progress = t.Progress
			b, err := bp.Propagate(ctx, g, in.problem, settings)
			if err != nil {
				return PropagationRow{}, err
			}
			row := PropagationRow{Nodes: in.nodes, Graph: k, Iterations: b.Iterations, Converged: b.Converged, Reason: b.Reason}
			if b.Converged && !math.IsInf(b.FreeEntropy, -1) {
				row.Phi, row.Density = Set(b.FreeEntropy), Set(b.Density)
			}
			return row, nil
		})...)
	}
	return units, nil
}

func collectPropagate(r Rule, s PropagateSettings, rows []PropagationRow) (*Propagation, error) {
	problem, err := rule.ParseProblem(string(r))
	if err != nil {
		return nil, err
	}
	p := &Propagation{Rule: r, Settings: s, Rows: rows}
	p.PhiRS, err = rsFreeEntropy(problem, s.Degree, s.Mu)
	return p, err
}
