package fpca

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/fixedpoints/fixedpoints/fpca/internal/cputime"
	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
	"github.com/fixedpoints/fixedpoints/fpca/internal/job"
	"github.com/fixedpoints/fixedpoints/fpca/solve"
)

// CompareSettings holds the parameters of CompareSolvers. The zero value works.
type CompareSettings struct {
	Scale Scale `json:"scale"`
	// Methods, if empty, are Steering, Reinforcement, Metropolis, Annealing and CaDiCaL.
	Methods []Method `json:"methods"`
	// Nodes lists the sizes; if empty, 200, 1000 and 5000 at Quick, and on to 10⁵ at Paper.
	Nodes  []int `json:"nodes"`
	Degree int   `json:"degree"` // For a named problem; if zero, 3.
	Graphs int   `json:"graphs"` // Of each size; if zero, 3 at Quick and 10 at Paper.

	// The budgets of each run, as in SolveSettings.
	Sweeps    int `json:"sweeps"`
	Conflicts int `json:"conflicts"`

	Seed    uint64 `json:"seed"`
	NoCache bool   `json:"-"`
}

// SolverComparison is the result of CompareSolvers.
type SolverComparison struct {
	Settings CompareSettings `json:"settings"` // With the defaults filled in.
	Rows     []ComparisonRow `json:"rows"`     // By rule, method and size.
	LeftOut  []string        `json:"left_out"` // Why some methods did not run.
}

// ComparisonRow is one method on the graphs of one rule and size.
type ComparisonRow struct {
	Rule   Rule       `json:"rule"`
	Method Method     `json:"method"`
	Nodes  int        `json:"nodes"`
	Runs   []TimedRun `json:"runs"` // One for each graph.
}

// TimedRun is a row of Solve, without its solution and history, and the time that it took.
type TimedRun struct {
	SolveRow
	Seconds float64 `json:"seconds"` // Of processor time, summed over the cores.
}

// Solved returns the number of graphs on which a solution was found.
func (r ComparisonRow) Solved() int {
	return len(slices.DeleteFunc(slices.Clone(r.Runs), func(run TimedRun) bool { return !run.Solved }))
}

// TimeToSolution returns the processor seconds spent for each solution found,
// those of failed runs included: Σ t / Σ solved. It is nil if none was found.
func (r ComparisonRow) TimeToSolution() *Estimate {
	solved, n := float64(r.Solved()), float64(len(r.Runs))
	if solved == 0 {
		return nil
	}
	var ratio, squares float64
	for _, run := range r.Runs {
		ratio += run.Seconds / solved
	}
	// The error of a ratio of sums comes from the residuals t − ratio·solved.
	for _, run := range r.Runs {
		residual := run.Seconds
		if run.Solved {
			residual -= ratio
		}
		squares += residual * residual
	}
	return &Estimate{Value: ratio, Err: math.Sqrt(squares*n/max(n-1, 1)) / solved}
}

// join adds the rows and notes of other comparisons.
func (c *SolverComparison) join(others []*SolverComparison) *SolverComparison {
	for _, other := range others {
		c.Rows = append(c.Rows, other.Rows...)
		for _, note := range other.LeftOut {
			if !slices.Contains(c.LeftOut, note) {
				c.LeftOut = append(c.LeftOut, note)
			}
		}
	}
	return c
}

// compareCall is serial because processor time is measured for the whole process.
var compareCall = newCall(job.Kind{Name: "compare", Version: solveVersion + reinforceVersion, Label: "Comparing solvers", Part: "method", Serial: true}, planCompare, collectCompare)

// CompareSolvers measures the processor time that each method needs to solve
// each rule as N grows. It runs what Solve would, one graph at a time.
//
// A method that solves no graph of one size is not tried on the larger ones. One
// that cannot run, such as CaDiCaL where it is not installed, is left out with a
// note. The times depend on the machine; all else depends only on the seed.
func CompareSolvers(ctx context.Context, rules []Rule, s CompareSettings) (*SolverComparison, error) {
	parts, err := compareCall.runAll(ctx, rules, s, s.NoCache)
	if err != nil {
		return nil, err
	}
	return parts[0].join(parts[1:]), nil
}

// planCompare makes each method a unit, since its sizes depend on each other.
func planCompare(r *Rule, s *CompareSettings) (units []job.Unit[*SolverComparison], err error) {
	if s.Scale, err = s.Scale.resolve(); err != nil {
		return nil, err
	}
	if s.Methods = slices.Clone(s.Methods); len(s.Methods) == 0 {
		s.Methods = []Method{Steering, Reinforcement, Metropolis, Annealing, CaDiCaL}
	}
	if s.Nodes = slices.Compact(slices.Sorted(slices.Values(s.Nodes))); len(s.Nodes) == 0 {
		s.Nodes = byScale(s.Scale, []int{200, 1000, 5000}, []int{200, 1000, 5000, 20_000, 100_000})
	}
	s.Graphs = cmp.Or(s.Graphs, byScale(s.Scale, 3, 10))
	// One graph would give no error bar.
	if err := cmp.Or(input.Count("the number of graphs", s.Graphs, 2, maxGraphs), input.Count("the smallest N", s.Nodes[0], 2, 1<<30)); err != nil {
		return nil, err
	}
	for _, method := range s.Methods {
		settings, bySize := SolveSettings{}, make([]instances, len(s.Nodes))
		for i, nodes := range s.Nodes {
			settings, bySize[i], err = SolveSettings{
				Scale: s.Scale, Method: method, Nodes: nodes, Degree: s.Degree, Graphs: s.Graphs,
				Sweeps: s.Sweeps, Conflicts: s.Conflicts, Seed: s.Seed,
			}.resolve(*r)
			if err != nil {
				return nil, err
			}
		}
		*r, s.Sweeps, s.Conflicts = bySize[0].rule(), settings.Sweeps, settings.Conflicts
		bytes := bySize[len(bySize)-1].messageBytes()
		units = append(units, job.Unit[*SolverComparison]{Bytes: bytes, Compute: func(ctx context.Context, t *job.Task) (*SolverComparison, error) {
			return timeMethod(ctx, t, settings, bySize)
		}})
	}
	return units, nil
}

func collectCompare(_ Rule, s CompareSettings, methods []*SolverComparison) (*SolverComparison, error) {
	return (&SolverComparison{Settings: s}).join(methods), nil
}

// timeMethod runs one method on growing graphs, until it solves none of a size.
func timeMethod(ctx context.Context, t *job.Task, s SolveSettings, bySize []instances) (*SolverComparison, error) {
	c := new(SolverComparison)
	for i, in := range bySize {
		row := ComparisonRow{Rule: in.rule(), Method: s.Method, Nodes: in.nodes}
		for k := range in.count {
			run, err := job.Keep(t, []any{in.key(k), s.Method, s.onGraph(k)}, func() (TimedRun, error) { return timeRun(ctx, s, in, k) })
			if errors.Is(err, solve.ErrNoCaDiCaL) || errors.Is(err, solve.ErrNotLinear) || errors.Is(err, solve.ErrTooLarge) {
				c.LeftOut = []string{fmt.Sprintf("Left out: %v.", err)}
				return c, nil
			}
			if err != nil {
				return nil, err
			}
			row.Runs = append(row.Runs, run)
			t.Progress(i*in.count+k+1, len(bySize)*in.count)
		}
		if c.Rows = append(c.Rows, row); row.Solved() == 0 {
			break
		}
	}
	return c, nil
}

func timeRun(ctx context.Context, s SolveSettings, in instances, k int) (TimedRun, error) {
	g, err := in.graph(ctx, k)
	if err != nil {
		return TimedRun{}, err
	}
	start := cputime.Used()
	found, err := s.Method.Run(ctx, g, in.problem, s.onGraph(k))
	if err != nil {
		return TimedRun{}, err
	}
	run := TimedRun{Seconds: (cputime.Used() - start).Seconds()}
	run.SolveRow, err = newSolveRow(k, g, in.problem, found)
	run.States, run.Course = nil, nil
	return run, err
}
