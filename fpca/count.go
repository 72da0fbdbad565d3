package fpca

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"math"
	"math/big"

	"github.com/fixedpoints/fixedpoints/fpca/exact"
	"github.com/fixedpoints/fixedpoints/fpca/graph"
	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
	"github.com/fixedpoints/fixedpoints/fpca/internal/job"
	"github.com/fixedpoints/fixedpoints/fpca/internal/model"
	"github.com/fixedpoints/fixedpoints/fpca/rule"
)

// countVersion is raised whenever the same settings come to give other samples.
const countVersion = 1

// CountSettings holds the parameters of Count. The zero value counts by size on
// a random regular graph.
type CountSettings struct {
	// Graph is the graph to count on. If nil, a random regular one is drawn.
	Graph *graph.Graph `json:"graph,omitempty"`
	// Nodes is the size of that graph. If zero, it is 40 at Quick and 60 at
	// Paper up to degree 3, and less at higher degrees or with more states.
	Nodes int `json:"nodes"`
	// Degree is its degree, for a named problem. If zero, it is 3.
	Degree int `json:"degree"`
	// TotalOnly leaves out the counts by size, which take N times as long.
	TotalOnly bool `json:"total_only"`
	// Samples is the number of solutions to draw, uniformly and independently.
	Samples int `json:"samples"`

	Scale   Scale  `json:"scale"`
	Seed    uint64 `json:"seed"` // Decides the graph and the samples.
	NoCache bool   `json:"-"`
}

// Counts is the exact number of solutions on one graph. JSON holds its big
// integers as decimal strings.
type Counts struct {
	Rule     Rule          `json:"rule"`
	Settings CountSettings `json:"settings"`
	Graph    *graph.Graph  `json:"graph"`

	Total *big.Int `json:"-"`
	// BySize[k] counts the solutions with k occupied nodes. It is nil with TotalOnly.
	BySize []*big.Int `json:"-"`
	// Samples is empty if there is no solution.
	Samples []Configuration `json:"samples"`

	Width  int     `json:"width"`  // The most nodes that one table was indexed by.
	Memory float64 `json:"memory"` // Bytes that the count was estimated to need on one core.
}

var countCall = newCall(job.Kind{Name: "count", Version: countVersion, Label: "Counting", Serial: true}, planCount, collectCount)

// Count returns the exact number of solutions of a rule or a named problem, in
// all and by number of occupied nodes, and draws some uniformly if asked. It
// estimates its time and memory first, warns of a long count, and refuses a
// graph that will not fit.
func Count(ctx context.Context, r Rule, s CountSettings) (*Counts, error) {
	return countCall.run(ctx, r, s, s.NoCache)
}

// planCount makes the one graph one unit.
func planCount(r *Rule, s *CountSettings) (_ []job.Unit[Counts], err error) {
	if s.Scale, err = s.Scale.resolve(); err != nil {
		return nil, err
	}
	if err := input.Count("the number of nodes", s.Nodes, 0, exact.MaxNodes); s.Nodes < 0 {
		return nil, err
	} else if err != nil {
		return nil, offerBethe(err)
	}
	in, err := instances{given: s.Graph, nodes: s.Nodes, degree: s.Degree, seed: s.Seed}.
		resolve(*r, countableNodes(*r, s.Degree, s.Scale), 1)
	if err != nil {
		return nil, err
	}
	*r, s.Nodes, s.Degree = in.rule(), in.nodes, in.degree
	inputs := func(int) any { return []any{s.TotalOnly, s.Samples, s.Seed} }
	return graphUnits(in, 0, inputs, func(ctx context.Context, t *job.Task, _ int, g *graph.Graph) (Counts, error) {
		found, err := exact.Count(ctx, g, in.problem, exact.Settings{
			TotalOnly: s.TotalOnly, Samples: s.Samples, Seed: s.Seed, Progress: t.Progress, Announce: s.warnIfLong,
		})
		if errors.Is(err, exact.ErrTooLarge) {
			err = offerBethe(err)
		}
		if err != nil {
			return Counts{}, err
		}
		counts := Counts{Graph: g, Total: found.Total, BySize: found.BySize, Width: found.Width, Memory: found.Memory}
		for _, states := range found.Samples {
			counts.Samples = append(counts.Samples, states)
		}
		return counts, nil
	}), nil
}

func collectCount(r Rule, s CountSettings, rows []Counts) (*Counts, error) {
	c := rows[0]
	c.Graph, s.Graph = cmp.Or(s.Graph, c.Graph), nil // The stored graph may have other names.
	c.Rule, c.Settings = r, s
	return &c, nil
}

// countableNodes returns an even size at which any rule of the degree is counted
// in seconds. The width of a random regular graph grows about as N(d−2).
func countableNodes(r Rule, degree int, scale Scale) int {
	p, _ := rule.ParseProblem(string(r)) // The caller reports a bad rule.
	plain, ok := p.Plain()
	if ok {
		degree = plain.Degree()
	}
	degree = max(degree, 3)
	// A node on a table's boundary multiplies its size by about q², or by q in a colouring.
	half, least := float64(byScale(scale, 20, 30)/(degree-2)), degree/2+1
	if q, err := model.Definition(p); err == nil && p.Multistate() {
		half *= 1.4 / math.Log2(float64(q.MessageSize()))
	}
	return 2 * max(int(half), least)
}

// Entropy returns ln Z / N, which is −∞ if there is no solution.
func (c *Counts) Entropy() float64 { return logInt(c.Total) / float64(c.Graph.Nodes()) }

// logInt returns ln n, also beyond the range of a float64.
func logInt(n *big.Int) float64 {
	var mantissa big.Float
	exponent := new(big.Float).SetInt(n).MantExp(&mantissa)
	m, _ := mantissa.Float64()
	return math.Log(2*m) + float64(exponent-1)*math.Ln2
}

// Sample returns sample k, counting from 0, checked against the rule.
func (c *Counts) Sample(k int) (*Solution, error) {
	switch {
	case c.Total.Sign() == 0:
		return nil, input.Errorf("%s has no solution on this graph, so there is no sample: try another rule or graph", c.Rule.Short())
	case k < 0 || k >= len(c.Samples):
		return nil, input.Errorf("there is no sample %d among the %d drawn, which count from 0: raise Samples in the settings", k, len(c.Samples))
	}
	solution := &Solution{Rule: c.Rule, Graph: c.Graph, States: c.Samples[k]}
	if err := solution.Check(); err != nil {
		return nil, err
	}
	return solution, nil
}

// A decimal is a big integer that JSON holds as a string, since most readers
// round a long number.
type decimal struct{ n *big.Int }

func (d decimal) MarshalText() ([]byte, error) { return d.n.MarshalText() }

func (d *decimal) UnmarshalText(text []byte) error {
	var ok bool
	if d.n, ok = new(big.Int).SetString(string(text), 10); !ok || d.n.Sign() < 0 {
		return input.Errorf("%.40q is not a count", text)
	}
	return nil
}

type countsFields Counts // Without the methods below.

type countsJSON struct {
	countsFields
	Total  decimal   `json:"count"`
	BySize []decimal `json:"by_size"`
}

// MarshalJSON implements json.Marshaler.
func (c Counts) MarshalJSON() ([]byte, error) {
	out := countsJSON{countsFields: countsFields(c), Total: decimal{c.Total}}
	for _, n := range c.BySize {
		out.BySize = append(out.BySize, decimal{n})
	}
	return json.Marshal(out)
}

// UnmarshalJSON implements json.Unmarshaler. It refuses counts that do not add up.
func (c *Counts) UnmarshalJSON(data []byte) error {
	var in countsJSON
	if err := json.Unmarshal(data, &in); err != nil {
		return err
	}
	read, sum := Counts(in.countsFields), new(big.Int)
	if read.Total = in.Total.n; read.Total == nil || read.Graph == nil {
		return input.Errorf("the count or its graph is missing")
	}
	for size, d := range in.BySize {
		if d.n == nil {
			return input.Errorf("the count of size %d is missing", size)
		}
		read.BySize = append(read.BySize, d.n)
		sum.Add(sum, d.n)
	}
	if read.BySize != nil && sum.Cmp(read.Total) != 0 {
		return input.Errorf("the counts by size do not add up to the total")
	}
	*c = read
	return nil
}
