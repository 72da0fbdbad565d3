package fpca

import (
	"cmp"
	"context"
	"fmt"

	"github.com/fixedpoints/fixedpoints/fpca/bp"
	"github.com/fixedpoints/fixedpoints/fpca/graph"
	"github.com/fixedpoints/fixedpoints/fpca/internal/seed"
	"github.com/fixedpoints/fixedpoints/fpca/internal/store"
	"github.com/fixedpoints/fixedpoints/fpca/rule"
	"github.com/fixedpoints/fixedpoints/fpca/solve"
)

// solveVersion is raised whenever the same settings come to give another row.
// Keys also hold reinforceVersion, since Reinforcement is one of the methods.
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

	// Sweeps is the budget in steps for each node; if zero, 20,000. Reinforcement
	// has half of it for each value of π, which is the paper's T.
	Sweeps int `json:"sweeps"`
	// Conflicts is the budget of CaDiCaL; if zero, 10⁵ at Quick and 10⁶ at Paper.
	Conflicts int `json:"conflicts"`
	// Temperature holds Metropolis and Annealing at one temperature; if zero, they cool.
	Temperature float64 `json:"temperature"`

	Seed    uint64 `json:"seed"`
	NoCache bool   `json:"-"`
}

// resolve fills in the defaults for a rule and checks the settings.
func (s SolveSettings) resolve(r Rule) (_ SolveSettings, in instances, err error) {
	// The graphs are those of Reinforce, and so is most of the memory.
	shared, in, err := ReinforceSettings{
		Scale: s.Scale, Nodes: s.Nodes, Degree: s.Degree, Graphs: s.Graphs, FirstGraph: s.FirstGraph, Graph: s.Graph, Seed: s.Seed,
	}.resolve(r)
	if err != nil {
		return s, in, err
	}
	s.Scale, s.Nodes, s.Degree, s.Graphs = shared.Scale, in.nodes, in.degree, in.count
	def := solve.DefaultSettings()
	s.Method, s.Sweeps = cmp.Or(s.Method, Auto), cmp.Or(s.Sweeps, def.Sweeps)
	s.Conflicts = cmp.Or(s.Conflicts, byScale(s.Scale, 1, 10)*def.Conflicts)
	return s, in, cmp.Or(s.Method.Check(), s.onGraph(0).Check())
}

// onGraph returns the resolved settings as package solve takes them for graph k.
func (s SolveSettings) onGraph(k int) solve.Settings {
	return solve.Settings{Sweeps: s.Sweeps, Conflicts: s.Conflicts, Temperature: s.Temperature, Seed: seed.Derive(s.Seed, "solve", k)}
}

func (s SolveSettings) key(kind string, in instances, k int) store.Key {
	return store.Key{Kind: kind, Version: solveVersion, Inputs: []any{in.key(k), s.Method, s.onGraph(k), reinforceVersion}}
}

// Solve searches for a solution on each graph, by default with whichever method
// gets there first. The rule may also be a problem's name. Every solution is
// checked against the rule. Finding none is a result, not an error.
func Solve(ctx context.Context, r Rule, s SolveSettings) (*Solving, error) {
	s, in, err := s.resolve(r)
	if err != nil {
		return nil, err
	}
	solving := &Solving{Rule: in.rule(), Settings: s, Rows: make([]SolveRow, in.count)}
	results := openStore(s.NoCache)
	err = runUnits(ctx, "Solving", in.count, 2*in.messageBytes(), func(ctx context.Context, i int, progress func(done, total int)) (err error) {
		k := in.first + i
		solving.Rows[i], err = store.Get(results, s.key("solve", in, k), func() (SolveRow, error) {
			g, err := in.graph(ctx, k)
			if err != nil {
				return SolveRow{}, err
			}
			settings := s.onGraph(k)
			settings.Progress = progress
			found, err := s.Method.Run(ctx, g, in.problem, settings)
			if err != nil {
				return SolveRow{}, err
			}
			return newSolveRow(k, g, in.problem, found)
		})
		return err
	})
	if err != nil {
		return nil, err
	}
	return solving, nil
}

func newSolveRow(k int, g *graph.Graph, p rule.Problem, found *solve.Result) (SolveRow, error) {
	row := SolveRow{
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
		frozen, err := bp.Frozen(g, p, found.States)
		if err != nil {
			return row, fmt.Errorf("%s claimed a false solution: %s", found.Method, err.Error())
		}
		row.States, row.Frozen = found.States, Set(share(frozen, true))
	}
	return row, nil
}
