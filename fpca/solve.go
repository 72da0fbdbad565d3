package fpca

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/fixedpoints/fixedpoints/fpca/bp"
	"github.com/fixedpoints/fixedpoints/fpca/graph"
	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
	"github.com/fixedpoints/fixedpoints/fpca/internal/job"
	"github.com/fixedpoints/fixedpoints/fpca/internal/seed"
	"github.com/fixedpoints/fixedpoints/fpca/rule"
	"github.com/fixedpoints/fixedpoints/fpca/solve"
)

// solveVersion is raised whenever the same settings come to give another row.
// Jobs add reinforceVersion to it, since Reinforcement is one of the methods.
const solveVersion = 2

// Method is a way to search for a solution.
type Method = solve.Method

// The methods of Solve. Package solve describes them in full.
const (
	Auto          = solve.Auto          // The others in turn, cheapest first.
	Reinforcement = solve.Reinforcement // The paper's algorithm.
	Steering      = solve.Steering      // Reinforcement with π set by feedback, then a repair.
	Greedy        = solve.Greedy        // The rule as an automaton, one node at a time.
	Metropolis    = solve.Metropolis    // Focused Metropolis search.
	Annealing     = solve.Annealing     // Simulated annealing.
	Elimination   = solve.Elimination   // Gaussian elimination, for linear rules.
	Homogeneous   = solve.Homogeneous   // All nodes empty, or all occupied.
	CaDiCaL       = solve.CaDiCaL       // The SAT solver, if it is installed.
)

// SolveSettings holds the parameters of Solve. The zero value works.
type SolveSettings struct {
	Scale  Scale  `json:"scale"`
	Method Method `json:"method"` // If empty, Auto.

	Nodes      int          `json:"nodes"`           // N; if zero, 10⁴ at Quick and 10⁵ at Paper.
	Degree     int          `json:"degree"`          // For a named problem; if zero, 3. A rule has its own.
	Graphs     int          `json:"graphs"`          // How many random graphs; if zero, 1 at Quick and 10 at Paper.
	FirstGraph int          `json:"first_graph"`     // The number of the first, for adding graphs to an earlier run.
	Graph      *graph.Graph `json:"graph,omitempty"` // One graph of your own, in place of the random ones.

	// Sweeps is the budget in steps for each node; if zero, 20,000, or 4,000 with
	// more states at Quick. Reinforcement has half of it for each value of π, which is the paper's T.
	Sweeps int `json:"sweeps"`
	// Conflicts is the budget of CaDiCaL; if zero, 10⁵ at Quick and 10⁶ at Paper.
	Conflicts int `json:"conflicts"`
	// Temperature holds Metropolis and Annealing at one temperature; if 0, they
	// cool. At Zero they take no flip that violates more nodes.
	Temperature float64 `json:"temperature"`

	Seed    uint64 `json:"seed"`
	NoCache bool   `json:"-"`
}

// resolve fills in the defaults for a rule and checks the settings.
func (s SolveSettings) resolve(r Rule) (_ SolveSettings, in instances, err error) {
	// The graphs are those of Reinforce.
	shared, in, err := ReinforceSettings{
		Scale: s.Scale, Nodes: s.Nodes, Degree: s.Degree, Graphs: s.Graphs, FirstGraph: s.FirstGraph, Graph: s.Graph, Seed: s.Seed,
	}.resolve(r)
	if err != nil {
		return s, in, err
	}
	s.Scale, s.Nodes, s.Degree, s.Graphs = shared.Scale, in.nodes, in.degree, in.count
	def := solve.DefaultSettings()
	if in.problem.Multistate() && s.Scale == Quick {
		def.Sweeps /= 5 // A sweep takes that much longer.
	}
	s.Method, s.Sweeps = cmp.Or(s.Method, Auto), cmp.Or(s.Sweeps, def.Sweeps)
	s.Conflicts = cmp.Or(s.Conflicts, byScale(s.Scale, 1, 10)*def.Conflicts)
	return s, in, cmp.Or(s.Method.Check(), s.onGraph(0).Check())
}

// onGraph returns the resolved settings as package solve takes them for graph k.
func (s SolveSettings) onGraph(k int) solve.Settings {
	return solve.Settings{Sweeps: s.Sweeps, Conflicts: s.Conflicts, Temperature: s.Temperature, Seed: seed.Derive(s.Seed, "solve", k)}
}

// Solving is the result of Solve.
type Solving struct {
	Rule     Rule          `json:"rule"`
	Settings SolveSettings `json:"settings"` // With the defaults filled in.
	Rows     []SolveRow    `json:"rows"`     // One for each graph.
}

// SolveRow is the search on one graph.
type SolveRow struct {
	Graph  int  `json:"graph"` // Its number.
	Solved bool `json:"solved"`
	// Impossible is set if elimination or a SAT solver proved that there is no solution.
	Impossible bool `json:"impossible"`
	// Violated is the fewest violated nodes seen. It is nil where only elimination
	// or a SAT solver ran and found no solution: they see no other configurations.
	Violated *int          `json:"violated"`
	Method   Method        `json:"method"`           // The one that decided, or did best; never Auto.
	Sweeps   float64       `json:"sweeps"`           // Steps for each node, over all methods tried.
	Frozen   *float64      `json:"frozen"`           // The solution's share of frozen nodes; nil if there is none.
	States   Configuration `json:"states,omitempty"` // The solution; nil if there is none.
	Course   []bp.Bearing  `json:"course,omitempty"` // Of the round of Steering that did best.

	// The rest is for Elimination. Its equations are over GF(Field) and have
	// Field^Free solutions there, or none if Free is nil. They are Stricter if
	// they allow less than the rule does.
	Field    int  `json:"field,omitempty"`
	Free     *int `json:"free,omitempty"`
	Stricter bool `json:"stricter,omitempty"`
}

var solveCall = newCall(job.Kind{Name: "solve", Version: solveVersion + reinforceVersion, Label: "Solving", Part: "graph"}, planSolve, collectSolve)

// Solve searches for a solution on each graph, by default with whichever method
// gets there first. The rule may also be a problem's name. Every solution is
// checked against the rule. Finding none is a result, not an error.
func Solve(ctx context.Context, r Rule, s SolveSettings) (*Solving, error) {
	return solveCall.run(ctx, r, s, s.NoCache)
}

// planSolve makes each graph a unit.
func planSolve(r *Rule, s *SolveSettings) (_ []job.Unit[SolveRow], err error) {
	var in instances
	if *s, in, err = s.resolve(*r); err != nil {
		return nil, err
	}
	*r = in.rule()
	inputs := func(k int) any { return []any{s.Method, s.onGraph(k)} }
	bytes := max(in.messageBytes(), min(2*in.messageBytes(), input.MemoryLimit())) // Twice is a margin, and no reason to refuse.
	return graphUnits(in, bytes, inputs, func(ctx context.Context, t *job.Task, k int, g *graph.Graph) (SolveRow, error) {
		settings := s.onGraph(k)
		settings.Progress = t.Progress
		found, err := s.Method.Run(ctx, g, in.problem, settings)
		if err != nil {
			return SolveRow{}, err
		}
		return newSolveRow(k, g, in.problem, found)
	}), nil
}

func collectSolve(r Rule, s SolveSettings, rows []SolveRow) (*Solving, error) {
	return &Solving{Rule: r, Settings: s, Rows: rows}, nil
}

func newSolveRow(k int, g *graph.Graph, p rule.Problem, found *solve.Result) (row SolveRow, err error) {
	row = SolveRow{
		Graph: k, Solved: found.Solved(), Method: found.Method, Impossible: found.Impossible, Course: found.Course,
		Sweeps: float64(found.Steps) / float64(max(g.Nodes(), 1)),
	}
	if found.States != nil {
		row.Violated = &found.Violated
	}
	if a := found.Algebra; a != nil && found.Method == Elimination {
		row.Field, row.Stricter = a.Prime, a.Stricter
		if a.Consistent {
			row.Free = &a.Free
		}
	}
	if row.Solved {
		row.States = found.States
		row.Frozen, err = checkedFrozen(found.Method, g, p, found.States)
	}
	return row, err
}

// Solved returns the number of graphs on which a solution was found.
func (s *Solving) Solved() int {
	return len(slices.DeleteFunc(slices.Clone(s.Rows), func(row SolveRow) bool { return !row.Solved }))
}

// Rate returns the share of graphs on which a solution was found.
func (s *Solving) Rate() Estimate { return successRate(s.Solved(), len(s.Rows)) }

// Solution returns the first solution, or an error if none was found.
func (s *Solving) Solution() (*Solution, error) {
	_, in, err := s.Settings.resolve(s.Rule)
	if err != nil {
		return nil, err
	}
	for _, row := range s.Rows {
		if row.Solved {
			return in.solution(context.Background(), row.Graph, row.States)
		}
	}
	if !slices.ContainsFunc(s.Rows, func(row SolveRow) bool { return !row.Impossible }) {
		return nil, fmt.Errorf("%s has no solution on %s", s.Rule.Short(), in.describe())
	}
	return nil, fmt.Errorf("no solution of %s was found: try more sweeps, more graphs or fewer nodes", s.Rule.Short())
}

// SaveSolutions writes the graphs and their solutions into dir, as
// [Search.SaveSolutions] does.
func (s *Solving) SaveSolutions(ctx context.Context, dir string) (err error) {
	defer warnIfUnsaved(&err)
	_, in, err := s.Settings.resolve(s.Rule)
	for i := 0; err == nil && i < len(s.Rows); i++ {
		err = in.save(ctx, dir, s.Rows[i].Graph, s.Rows[i].States)
	}
	return err
}
