package fpca

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/fixedpoints/fixedpoints/fpca/bp"
	"github.com/fixedpoints/fixedpoints/fpca/graph"
	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
	"github.com/fixedpoints/fixedpoints/fpca/internal/seed"
	"github.com/fixedpoints/fixedpoints/fpca/internal/store"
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
	s.MaxIterations = cmp.Or(s.MaxIterations, def.MaxIterations)
	s.Damping, s.Gamma = orDefault(s.Damping, def.Damping), orDefault(s.Gamma, def.Gamma)
	return s, in, cmp.Or(s.onGraph(0).Check(), in.checkMessageMemory())
}

// messageBytes returns the memory that passing messages on one graph needs.
func (in instances) messageBytes() float64 { return bp.Bytes(float64(in.nodes), in.edges()) }

func (in instances) checkMessageMemory() error {
	return input.Memory(in.messageBytes(), fmt.Sprintf("passing messages on N = %d nodes", in.nodes), "choose a smaller N")
}

// onGraph returns the resolved settings as package bp takes them for graph k.
func (s ReinforceSettings) onGraph(k int) bp.SearchSettings {
	return bp.SearchSettings{
		Pis: s.Pis, MaxIterations: s.MaxIterations, Damping: *s.Damping, Gamma: *s.Gamma,
		Exhaustive: s.Exhaustive, Retries: s.Retries, Seed: seed.Derive(s.Seed, "reinforce", k),
	}
}

// Reinforce searches for a solution on each graph by BP reinforcement, the
// paper's Algorithm 1. The rule may also be a problem's name. Finding no
// solution is a result, not an error.
func Reinforce(ctx context.Context, r Rule, s ReinforceSettings) (*Search, error) {
	h, err := ReinforceAll(ctx, []Rule{r}, s)
	if err != nil {
		return nil, err
	}
	return h.Searches[0], nil
}

// ReinforceAll is Reinforce for several rules, as in the paper's Table 4.
func ReinforceAll(ctx context.Context, rules []Rule, s ReinforceSettings) (*Hardness, error) {
	if len(rules) == 0 {
		return nil, input.Errorf("the list of rules is empty: give at least one")
	}
	type unit struct {
		search *Search
		in     instances
		row    int
	}
	var (
		h     Hardness
		units []unit
		bytes float64
	)
	for _, r := range rules {
		resolved, in, err := s.resolve(r)
		if err != nil {
			return nil, err
		}
		search := &Search{Rule: in.rule(), Settings: resolved, Rows: make([]SearchRow, in.count)}
		for row := range search.Rows {
			units = append(units, unit{search, in, row})
		}
		h.Searches, bytes = append(h.Searches, search), max(bytes, in.messageBytes())
	}
	results := openStore(s.NoCache)
	err := runUnits(ctx, "Reinforcing", len(units), bytes, func(ctx context.Context, i int, progress func(done, total int)) (err error) {
		u := units[i]
		u.search.Rows[u.row], err = reinforceGraph(ctx, results, u.in, u.search.Settings, u.in.first+u.row, progress)
		return err
	})
	if err != nil {
		return nil, err
	}
	return &h, nil
}

// reinforceGraph returns the row of graph k, for resolved settings. The store
// and progress may be nil.
func reinforceGraph(ctx context.Context, results *store.Store, in instances, s ReinforceSettings, k int, progress func(done, total int)) (SearchRow, error) {
	settings := s.onGraph(k)
	key := store.Key{Kind: "reinforce", Version: reinforceVersion, Inputs: []any{in.key(k), settings}}
	return store.Get(results, key, func() (SearchRow, error) {
		g, err := in.graph(ctx, k)
		if err != nil {
			return SearchRow{}, err
		}
		settings.Progress = progress
		found, err := bp.Reinforce(ctx, g, in.problem, settings)
		if err != nil {
			return SearchRow{}, err
		}
		row := SearchRow{
			Graph: k, Solved: found.Violated == 0, Violated: found.Violated, Pi: found.Pi,
			Iterations: found.Iterations, Tries: found.Tries, Trace: thin(found.Trace),
		}
		if row.Solved {
			// Frozen first checks the solution, by code that shares nothing with the kernel.
			frozen, err := bp.Frozen(g, in.problem, found.States)
			if err != nil {
				return SearchRow{}, fmt.Errorf("reinforcement claimed a false solution: %s", err.Error())
			}
			row.States, row.Frozen = found.States, Set(share(frozen, true))
		}
		return row, nil
	})
}

// thin keeps the first 20 iterations of a trace, then one in every 5%, and the last.
func thin(trace []int) (points []TracePoint) {
	last := len(trace) - 1
	for t := 0; t < last; t += 1 + t/20 {
		points = append(points, TracePoint{t, trace[t]})
	}
	return append(points, TracePoint{last, trace[last]})
}
