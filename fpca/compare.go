package fpca

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/fixedpoints/fixedpoints/fpca/internal/cputime"
	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
	"github.com/fixedpoints/fixedpoints/fpca/internal/store"
	"github.com/fixedpoints/fixedpoints/fpca/solve"
	"github.com/fixedpoints/fixedpoints/widgets"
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

// A contest is one method on the graphs of one rule and size.
type contest struct {
	settings SolveSettings
	in       instances
}

// resolve fills in the defaults, and returns the contests by rule, method and size.
func (s CompareSettings) resolve(rules []Rule) (_ CompareSettings, contests []contest, err error) {
	if len(rules) == 0 {
		return s, nil, input.Errorf("the list of rules is empty: give at least one")
	}
	if s.Scale, err = s.Scale.resolve(); err != nil {
		return s, nil, err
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
		return s, nil, err
	}
	for _, r := range rules {
		for _, method := range s.Methods {
			for _, nodes := range s.Nodes {
				settings, in, err := SolveSettings{
					Scale: s.Scale, Method: method, Nodes: nodes, Degree: s.Degree, Graphs: s.Graphs,
					Sweeps: s.Sweeps, Conflicts: s.Conflicts, Seed: s.Seed,
				}.resolve(r)
				if err != nil {
					return s, nil, err
				}
				s.Sweeps, s.Conflicts = settings.Sweeps, settings.Conflicts
				contests = append(contests, contest{settings, in})
			}
		}
	}
	return s, contests, nil
}

// CompareSolvers measures the processor time that each method needs to solve
// each rule as N grows. It runs what Solve would, one graph at a time.
//
// A method that solves no graph of one size is not tried on the larger ones. One
// that cannot run, such as CaDiCaL where it is not installed, is left out with a
// note. The times depend on the machine; all else depends only on the seed.
func CompareSolvers(ctx context.Context, rules []Rule, s CompareSettings) (*SolverComparison, error) {
	s, contests, err := s.resolve(rules)
	if err != nil {
		return nil, err
	}
	c := &SolverComparison{Settings: s}
	results := openStore(s.NoCache)
	bar := widgets.NewProgress("Comparing solvers")
	defer bar.Close()
	done := 0
	for bySize := range slices.Chunk(contests, len(s.Nodes)) {
		for i, contest := range bySize {
			row, err := contest.run(ctx, results, func(k int) { bar.Update((done+i)*s.Graphs+k, len(contests)*s.Graphs) })
			if errors.Is(err, solve.ErrNoCaDiCaL) || errors.Is(err, solve.ErrNotLinear) || errors.Is(err, solve.ErrTooLarge) {
				if note := fmt.Sprintf("Left out: %v.", err); !slices.Contains(c.LeftOut, note) {
					c.LeftOut = append(c.LeftOut, note)
				}
				break
			}
			if err != nil {
				return nil, err
			}
			if c.Rows = append(c.Rows, row); row.Solved() == 0 {
				break
			}
		}
		done += len(bySize)
	}
	return c, nil
}

func (c contest) run(ctx context.Context, results *store.Store, progress func(graphs int)) (ComparisonRow, error) {
	s := c.settings
	row := ComparisonRow{Rule: c.in.rule(), Method: s.Method, Nodes: s.Nodes}
	for k := range s.Graphs {
		run, err := store.Get(results, s.key("timed-solve", c.in, k), func() (TimedRun, error) {
			g, err := c.in.graph(ctx, k)
			if err != nil {
				return TimedRun{}, err
			}
			start := cputime.Used()
			found, err := s.Method.Run(ctx, g, c.in.problem, s.onGraph(k))
			if err != nil {
				return TimedRun{}, err
			}
			run := TimedRun{Seconds: (cputime.Used() - start).Seconds()}
			run.SolveRow, err = newSolveRow(k, g, c.in.problem, found)
			run.States, run.Course = nil, nil
			return run, err
		})
		if err != nil {
			return row, err
		}
		row.Runs = append(row.Runs, run)
		progress(k + 1)
	}
	return row, nil
}
