package fpca

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/fixedpoints/fixedpoints/fpca/graph"
	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
	"github.com/fixedpoints/fixedpoints/fpca/internal/job"
	"github.com/fixedpoints/fixedpoints/fpca/internal/optimum"
	"github.com/fixedpoints/fixedpoints/fpca/internal/seed"
	"github.com/fixedpoints/fixedpoints/widgets"
)

// optimizeVersion is raised whenever the same settings come to give another row.
// Keys also hold solveVersion, since some searches start with Solve's methods.
const optimizeVersion = 2

// OptimizeSettings holds the parameters of Optimize. The zero value works.
type OptimizeSettings struct {
	Scale Scale `json:"scale"`
	// Goal is Largest if it is empty, but Smallest where all nodes occupied are a
	// solution and all nodes empty are not, as for dominating sets.
	Goal Goal `json:"goal"`

	Nodes  int          `json:"nodes"`           // N; if zero, 10⁴ at Quick and 10⁵ at Paper.
	Degree int          `json:"degree"`          // For a named problem; if zero, 3. A rule has its own.
	Graphs int          `json:"graphs"`          // How many random graphs; if zero, 1 at Quick and 10 at Paper.
	Graph  *graph.Graph `json:"graph,omitempty"` // One graph of your own, in place of the random ones.

	// Sweeps is the effort. A sweep visits each node and both ends of each edge.
	// If zero, it is what makes 4·10⁸ visits, or 10⁹ on at most 2,000 nodes, but
	// from 300 to 500,000; at Paper ten times that.
	Sweeps int `json:"sweeps"`

	Seed    uint64 `json:"seed"`
	NoCache bool   `json:"-"`
}

// resolve fills in the defaults for a rule and checks the settings.
func (s OptimizeSettings) resolve(r Rule) (_ OptimizeSettings, in instances, err error) {
	if s.Scale, err = s.Scale.resolve(); err != nil {
		return s, in, err
	}
	in = instances{given: s.Graph, nodes: s.Nodes, degree: s.Degree, count: s.Graphs, seed: s.Seed}
	if in, err = in.resolve(r, byScale(s.Scale, 10_000, 100_000), byScale(s.Scale, 1, 10)); err != nil {
		return s, in, err
	}
	s.Nodes, s.Degree, s.Graphs = in.nodes, in.degree, in.count
	sweeps := optimum.DefaultSweeps(float64(in.nodes), in.edges())
	s.Sweeps, s.Goal = cmp.Or(s.Sweeps, byScale(s.Scale, 1, 10)*sweeps), cmp.Or(s.Goal, in.naturalGoal())
	if s.Goal != Largest && s.Goal != Smallest {
		return s, in, input.Errorf("the goal %.40q is unknown: choose %s or %s", s.Goal, Largest, Smallest)
	}
	return s, in, input.Count("the number of sweeps", s.Sweeps, 1, 1_000_000_000)
}

// naturalGoal avoids the goal that a homogeneous solution answers. It asks a
// complete graph of the same degree, or of degree 3.
func (in instances) naturalGoal() Goal {
	var edges [][2]int32
	n := int32(cmp.Or(min(in.degree, 128), 3) + 1)
	for i := range n {
		for j := range i {
			edges = append(edges, [2]int32{j, i})
		}
	}
	g, _ := graph.FromEdges(int(n), edges) // These edges are valid.
	solves := map[bool]bool{}
	for state, occupied := range in.problem.Occupied() {
		violated, err := in.problem.Violated(g, slices.Repeat([]uint8{uint8(state)}, int(n)))
		solves[occupied] = solves[occupied] || err == nil && len(violated) == 0
	}
	if solves[true] && !solves[false] {
		return Smallest
	}
	return Largest
}

// Optimization is the result of Optimize.
type Optimization struct {
	Rule     Rule              `json:"rule"`
	Settings OptimizeSettings  `json:"settings"` // With the defaults filled in.
	Rows     []OptimizationRow `json:"rows"`     // One for each graph, or after an interrupt for those that were begun.
}

// OptimizationRow is the best solution found on one graph. A size counts occupied nodes.
type OptimizationRow struct {
	Graph  int  `json:"graph"` // Its number.
	Solved bool `json:"solved"`
	Size   *int `json:"size"` // Nil if no solution was found.
	// Optimal is set if it is proved that no solution is better, and Impossible
	// if it is proved that there is none.
	Optimal    bool `json:"optimal"`
	Impossible bool `json:"impossible"`
	// Interrupted is set if the search ended before its budget did.
	Interrupted bool `json:"interrupted"`

	Bound  *int    `json:"bound"`  // No solution is better than this size; nil if there is none.
	Greedy *int    `json:"greedy"` // What reductions and a greedy search find; nil if nothing.
	Kernel int     `json:"kernel"` // The nodes that reductions left.
	Sweeps float64 `json:"sweeps"` // Those that the search made.

	History []Improvement `json:"history,omitempty"` // The last is the solution.
	States  Configuration `json:"states,omitempty"`
}

// Improvement is a solution that is better than all before it.
type Improvement struct {
	Sweep float64 `json:"sweep"`
	Size  int     `json:"size"`
	// Method is reductions, greedy, matching, elimination, solve, steering, reinforcement, annealing or weighting.
	Method string `json:"method"`
}

var optimizeCall = newCall(job.Kind{Name: "optimize", Version: optimizeVersion, Label: "Optimizing", Part: "graph"}, planOptimize, collectOptimize)

// Optimize searches for the largest or the smallest solution on each graph, and
// proves it optimal where it can. The rule may also be a problem's name. Every
// solution is checked against the rule. Finding none is a result, not an error.
//
// If ctx ends, or a notebook's cell is interrupted, it returns the best
// solutions so far, in rows that are marked Interrupted and are not stored.
func Optimize(ctx context.Context, r Rule, s OptimizeSettings) (*Optimization, error) {
	ctx, stop := widgets.Interruptible(ctx)
	defer stop()
	live := widgets.NewLiveChart()
	defer live.Close()
	var last *Optimization
	whole, err := optimizeCall.watch(ctx, r, s, s.NoCache, func(soFar *Optimization) {
		last = soFar
		live.Update(soFar.historyPlot())
	})
	if (errors.Is(err, context.Canceled) || errors.Is(err, context.DeadlineExceeded)) && last != nil {
		return last, nil
	}
	return whole, err
}

// planOptimize makes each graph a unit.
func planOptimize(r *Rule, s *OptimizeSettings) (_ []job.Unit[OptimizationRow], err error) {
	var in instances
	if *s, in, err = s.resolve(*r); err != nil {
		return nil, err
	}
	*r = in.rule()
	goal, sweeps, source := s.Goal, s.Sweeps, s.Seed
	inputs := func(int) any { return []any{goal, sweeps, source, solveVersion} }
	bytes := optimum.Bytes(float64(in.nodes), in.edges(), in.problem.States())
	return graphUnits(in, bytes, inputs, func(ctx context.Context, t *job.Task, k int, g *graph.Graph) (OptimizationRow, error) {
		var drawn time.Time
		found, err := optimum.Find(ctx, g, in.problem, optimum.Settings{
			Smallest: goal == Smallest, Sweeps: sweeps, Seed: seed.Derive(source, "optimize", k),
			Progress: func(done int, history []optimum.Improvement) {
				if t.Progress(done, sweeps); time.Since(drawn) > time.Second/4 {
					drawn = time.Now()
					t.Draft(OptimizationRow{Graph: k, Sweeps: float64(done), History: improvements(history)})
				}
			},
		})
		if found == nil {
			return OptimizationRow{}, err
		}
		row := newOptimizationRow(k, found)
		if row.Interrupted = err != nil; row.Interrupted {
			t.Draft(row)
		}
		return row, err
	}), nil
}

func improvements(history []optimum.Improvement) (all []Improvement) {
	for _, step := range history {
		all = append(all, Improvement{step.Sweep, step.Size, string(step.Method)})
	}
	return all
}

func newOptimizationRow(k int, found *optimum.Result) OptimizationRow {
	row := OptimizationRow{Graph: k, Impossible: found.Impossible, Kernel: found.Kernel, Sweeps: found.Sweeps}
	if !found.Impossible {
		row.Bound = &found.Bound
	}
	if found.States != nil {
		row.Solved, row.Size, row.Optimal = true, &found.Size, found.Size == found.Bound
		row.States, row.History = found.States, improvements(found.History)
		if first := found.History[0]; first.Method == optimum.Greedy || first.Method == optimum.Reductions {
			row.Greedy = &first.Size
		}
	}
	return row
}

func collectOptimize(r Rule, s OptimizeSettings, rows []OptimizationRow) (*Optimization, error) {
	return &Optimization{Rule: r, Settings: s, Rows: rows}, nil
}

// Solution returns the solution on the first graph that has one, or an error if none was found.
func (o *Optimization) Solution() (*Solution, error) {
	_, in, err := o.Settings.resolve(o.Rule)
	if err != nil {
		return nil, err
	}
	for _, row := range o.Rows {
		if row.Solved {
			return in.solution(context.Background(), row.Graph, row.States)
		}
	}
	if !slices.ContainsFunc(o.Rows, func(row OptimizationRow) bool { return !row.Impossible }) {
		return nil, fmt.Errorf("%s has no solution on %s", o.Rule.Short(), in.describe())
	}
	return nil, fmt.Errorf("no solution of %s was found: try more sweeps or fewer nodes", o.Rule.Short())
}

// SaveSolutions writes the graphs and their solutions into dir, as
// [Search.SaveSolutions] does. It does so after an interrupt too.
func (o *Optimization) SaveSolutions(ctx context.Context, dir string) error {
	if o.interrupted() {
		ctx = context.WithoutCancel(ctx)
	}
	_, in, err := o.Settings.resolve(o.Rule)
	for i := 0; err == nil && i < len(o.Rows); i++ {
		err = in.save(ctx, dir, o.Rows[i].Graph, o.Rows[i].States)
	}
	return err
}

func (o *Optimization) interrupted() bool {
	return len(o.Rows) < o.Settings.Graphs || slices.ContainsFunc(o.Rows, func(row OptimizationRow) bool { return row.Interrupted })
}
