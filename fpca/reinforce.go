package fpca

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/fixedpoints/fixedpoints/fpca/bp"
	"github.com/fixedpoints/fixedpoints/fpca/graph"
	"github.com/fixedpoints/fixedpoints/fpca/internal/job"
	"github.com/fixedpoints/fixedpoints/fpca/internal/seed"
)

// reinforceVersion is raised whenever the same settings come to give another row.
const reinforceVersion = 6

// ReinforceSettings holds the parameters of Reinforce. The zero value works.
type ReinforceSettings struct {
	Scale Scale `json:"scale"`

	Nodes      int          `json:"nodes"`           // N; if zero, 10⁴ at Quick and 10⁵ at Paper.
	Degree     int          `json:"degree"`          // For a named problem; if zero, 3. A rule has its own.
	Graphs     int          `json:"graphs"`          // How many random graphs; if zero, 1 at Quick and 10 at Paper.
	FirstGraph int          `json:"first_graph"`     // The number of the first, for adding graphs to an earlier run.
	Graph      *graph.Graph `json:"graph,omitempty"` // One graph of your own, in place of the random ones.

	// Pis lists the values of π to try, in order, each in [0, ½]. If empty, they
	// are the paper's 25, from ½ down to 0.
	Pis []float64 `json:"pis"`
	// Retries is the number of fresh tries near the best values of π, made if at
	// most 10 nodes are left violated. If zero, it is 16 unless Pis or Exhaustive is set.
	Retries int `json:"retries"`
	// NoRetries asks for none of them, whatever Retries is.
	NoRetries bool `json:"no_retries,omitempty"`
	// Exhaustive follows the paper's schedule. Otherwise tries that have levelled
	// off are given up, except near the best π, and the values far past it are skipped.
	Exhaustive    bool     `json:"exhaustive"`
	MaxIterations int      `json:"max_iterations"` // T, for each try; if zero, 10⁴.
	Damping       *float64 `json:"damping"`        // ε; if nil, 0.8.
	Gamma         *float64 `json:"gamma"`          // γ in the probability 1 − (1+t)^−γ of updating a bias; if nil, 0.1.

	Seed    uint64 `json:"seed"`
	NoCache bool   `json:"-"`
}

// resolve fills in the defaults for a rule and checks the settings.
func (s ReinforceSettings) resolve(r Rule) (_ ReinforceSettings, in instances, err error) {
	if s.Scale, err = s.Scale.resolve(); err != nil {
		return s, in, err
	}
	in = instances{given: s.Graph, nodes: s.Nodes, degree: s.Degree, first: s.FirstGraph, count: s.Graphs, seed: s.Seed}
	if in, err = in.resolve(r, byScale(s.Scale, 10_000, 100_000), byScale(s.Scale, 1, 10)); err != nil {
		return s, in, err
	}
	s.Nodes, s.Degree, s.Graphs = in.nodes, in.degree, in.count

	def := bp.DefaultSearchSettings()
	if s.Pis = slices.Clone(s.Pis); len(s.Pis) == 0 {
		s.Pis = def.Pis
		if !s.Exhaustive {
			s.Retries = cmp.Or(s.Retries, def.Retries)
		}
	}
	if s.NoRetries {
		s.Retries = 0
	}
	s.MaxIterations = cmp.Or(s.MaxIterations, def.MaxIterations)
	s.Damping, s.Gamma = orDefault(s.Damping, def.Damping), orDefault(s.Gamma, def.Gamma)
	return s, in, s.onGraph(0).Check()
}

// onGraph returns the resolved settings as package bp takes them for graph k.
func (s ReinforceSettings) onGraph(k int) bp.SearchSettings {
	return bp.SearchSettings{
		Pis: s.Pis, MaxIterations: s.MaxIterations, Damping: *s.Damping, Gamma: *s.Gamma,
		Exhaustive: s.Exhaustive, Retries: s.Retries, Seed: seed.Derive(s.Seed, "reinforce", k),
	}
}

// Search is the result of Reinforce.
type Search struct {
	Rule     Rule              `json:"rule"`
	Settings ReinforceSettings `json:"settings"` // With the defaults filled in.
	Rows     []SearchRow       `json:"rows"`     // One for each graph.
}

// SearchRow is the search on one graph.
type SearchRow struct {
	Graph      int           `json:"graph"` // Its number.
	Solved     bool          `json:"solved"`
	Violated   int           `json:"violated"`         // The fewest violated nodes that any try saw.
	Pi         float64       `json:"pi"`               // Of that try.
	Iterations int           `json:"iterations"`       // Summed over the tries.
	Frozen     *float64      `json:"frozen"`           // The solution's share of frozen nodes; nil if there is none.
	States     Configuration `json:"states,omitempty"` // The solution; nil if there is none.
	Tries      []bp.Try      `json:"tries"`
	Trace      []TracePoint  `json:"trace"` // Of the best try, thinned.
}

// TracePoint is the number of violated nodes at one iteration.
type TracePoint struct {
	Iteration int `json:"iteration"`
	Violated  int `json:"violated"`
}

// Hardness is the result of ReinforceAll.
type Hardness struct {
	Searches []*Search `json:"searches"` // One for each rule.
}

var reinforceCall = newCall(job.Kind{Name: "reinforce", Version: reinforceVersion, Label: "Reinforcing", Part: "graph"}, planReinforce, collectReinforce)

// Reinforce searches for a solution on each graph by BP reinforcement, the
// paper's Algorithm 1. The rule may also be a problem's name. Finding no
// solution is a result, not an error.
func Reinforce(ctx context.Context, r Rule, s ReinforceSettings) (*Search, error) {
	return reinforceCall.run(ctx, r, s, s.NoCache)
}

// ReinforceAll is Reinforce for several rules, as in the paper's Table 4.
func ReinforceAll(ctx context.Context, rules []Rule, s ReinforceSettings) (*Hardness, error) {
	searches, err := reinforceCall.runAll(ctx, rules, s, s.NoCache)
	if err != nil {
		return nil, err
	}
	return &Hardness{Searches: searches}, nil
}

// planReinforce makes each graph a unit.
func planReinforce(r *Rule, s *ReinforceSettings) (_ []job.Unit[SearchRow], err error) {
	var in instances
	if *s, in, err = s.resolve(*r); err != nil {
		return nil, err
	}
	*r = in.rule()
	inputs := func(k int) any { return s.onGraph(k) }
	return graphUnits(in, in.messageBytes(), inputs, func(ctx context.Context, t *job.Task, k int, g *graph.Graph) (SearchRow, error) {
		settings := s.onGraph(k)
		settings.Progress = t.Progress
		found, err := bp.Reinforce(ctx, g, in.problem, settings)
		if err != nil {
			return SearchRow{}, err
		}
		row := SearchRow{
			Graph: k, Solved: found.Violated == 0, Violated: found.Violated, Pi: found.Pi,
			Iterations: found.Iterations, Tries: found.Tries, Trace: thin(found.Trace),
		}
		if row.Solved {
			row.States = found.States
			row.Frozen, err = checkedFrozen(Reinforcement, g, in.problem, found.States)
		}
		return row, err
	}), nil
}

func collectReinforce(r Rule, s ReinforceSettings, rows []SearchRow) (*Search, error) {
	return &Search{Rule: r, Settings: s, Rows: rows}, nil
}

// thin keeps the first 20 iterations of a trace, then one in every 5%, and the last.
func thin(trace []int) (points []TracePoint) {
	last := len(trace) - 1
	for t := 0; t < last; t += 1 + t/20 {
		points = append(points, TracePoint{t, trace[t]})
	}
	return append(points, TracePoint{last, trace[last]})
}

// Solved returns the number of graphs on which a solution was found.
func (s *Search) Solved() (n int) {
	for _, row := range s.Rows {
		if row.Solved {
			n++
		}
	}
	return n
}

// Rate returns the share of graphs on which a solution was found.
func (s *Search) Rate() Estimate { return successRate(s.Solved(), len(s.Rows)) }

// Solution returns the first solution, or an error if none was found.
func (s *Search) Solution() (*Solution, error) {
	i := slices.IndexFunc(s.Rows, func(row SearchRow) bool { return row.Solved })
	if i < 0 {
		return nil, fmt.Errorf("reinforcement found no solution of %s: try more graphs, fewer nodes, or Solve", s.Rule.Short())
	}
	return s.solutionOf(s.Rows[i])
}

// Solutions returns the solution of each graph that has one.
func (s *Search) Solutions() (solutions []*Solution, err error) {
	for _, row := range s.Rows {
		if !row.Solved {
			continue
		}
		sol, err := s.solutionOf(row)
		if err != nil {
			return nil, err
		}
		solutions = append(solutions, sol)
	}
	return solutions, nil
}

// solutionOf draws a row's graph again, which is far smaller to keep as a seed.
func (s *Search) solutionOf(row SearchRow) (*Solution, error) {
	_, in, err := s.Settings.resolve(s.Rule)
	if err != nil {
		return nil, err
	}
	return in.solution(context.Background(), row.Graph, row.States)
}

// SaveSolutions writes each graph into dir as graph-K.edges, with two 0-based
// nodes a line, and its solution, if any, as solution-K.txt, with one state a line.
func (s *Search) SaveSolutions(ctx context.Context, dir string) (err error) {
	defer warnIfUnsaved(&err)
	_, in, err := s.Settings.resolve(s.Rule)
	for i := 0; err == nil && i < len(s.Rows); i++ {
		err = in.save(ctx, dir, s.Rows[i].Graph, s.Rows[i].States)
	}
	return err
}

// successRate returns the share of successes. Its error is the binomial one, at
// the rate with one success and one failure added so that it never vanishes.
func successRate(successes, trials int) Estimate {
	p := float64(successes+1) / float64(trials+2)
	return Estimate{Value: float64(successes) / float64(max(trials, 1)), Err: math.Sqrt(p * (1 - p) / float64(max(trials, 1)))}
}
