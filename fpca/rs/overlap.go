package rs

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/fixedpoints/fixedpoints/fpca/internal/annealed"
	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
	"github.com/fixedpoints/fixedpoints/fpca/internal/model"
	"github.com/fixedpoints/fixedpoints/fpca/rule"
)

// PairSettings says which pairs of solutions to count.
type PairSettings struct {
	// Distances lists the shares of nodes on which the two differ, each from 0 to 1.
	// The gap is found whatever they are.
	Distances []float64
	// Density, if not nil, keeps only the solutions with that share of occupied nodes.
	Density *float64
	// Effort multiplies the number of starts of both routes. Zero means 1.
	Effort int
	// Progress, if not nil, is called after each distance.
	Progress func(done, total int)
}

// Check returns an error if a setting is out of range, or the rule too large.
func (s PairSettings) Check(r rule.Rule) error {
	const maxDistances, maxEffort = 10_000, 1000
	// The node types of two copies number q² C(d+q²−1, d).
	if most := map[int]int{2: 32, 3: 6}[r.States()]; r.Degree() > most {
		return input.Errorf("the rule has %d states and degree %d: pairs are counted up to degree 32 for two states, and 6 for three", r.States(), r.Degree())
	}
	for _, x := range s.Distances {
		if err := input.Range("the distance", x, 0, 1); err != nil {
			return err
		}
	}
	if s.Density != nil && r.Multistate() {
		return input.Errorf("the density of pairs can be held only for the two states empty and occupied: leave out the density and μ")
	}
	return cmp.Or(
		input.Count("the number of distances", len(s.Distances), 0, maxDistances),
		input.Count("the effort", s.Effort, 0, maxEffort),
		input.Range("the density", *cmp.Or(s.Density, new(0.0)), 0, 1),
	)
}

// PairEntropy counts a rule's pairs of solutions by their distance.
type PairEntropy struct {
	Rows []PairPoint `json:"rows"` // In the order asked for.

	// Single is the entropy of the solutions themselves, s₂(0), and Typical the distance
	// of two independent ones. Both are nil if even a tree has no such solution.
	Single  *float64 `json:"single"`
	Typical *float64 `json:"typical_distance"`

	// Gap is the stretch of distances between 0 and Typical on which s₂ < 0, so that
	// a large random graph has no such pair. It is the widest of Gaps, or nil.
	Gap  *[2]float64  `json:"gap"`
	Gaps [][2]float64 `json:"gaps"`
	// Lowest is where s₂ is least between 0 and Typical: how deep the gap is, or how far off.
	Lowest *PairPoint `json:"lowest"`

	// Converged is false if the two routes differ where a gap could lie. Then Gap is no answer.
	Converged bool   `json:"converged"`
	Reason    string `json:"reason,omitempty"`
	// Note says why the question of a gap does not arise, if it does not.
	Note string `json:"note,omitempty"`
}

// Pairs returns the annealed entropy of pairs of solutions on random regular graphs,
// and the overlap gap. The value at a distance does not depend on the others asked for.
func Pairs(ctx context.Context, r rule.Rule, s PairSettings) (PairEntropy, error) {
	r, err := rule.ParseAny(string(r))
	if err != nil {
		return PairEntropy{}, err
	}
	if err := s.Check(r); err != nil {
		return PairEntropy{}, err
	}
	single, err := model.FromRule(r)
	if err != nil {
		return PairEntropy{}, err
	}
	p, err := newPairs(single, s.Density, max(s.Effort, 1))
	if err != nil {
		return PairEntropy{}, err
	}
	v := newSurvey(p)
	result := v.findGap(ctx)
	for i, x := range s.Distances {
		if ctx.Err() != nil {
			break
		}
		result.Rows = append(result.Rows, v.at(ctx, x).point())
		if s.Progress != nil {
			s.Progress(i+1, len(s.Distances))
		}
	}
	return result, ctx.Err()
}

// survey follows the local maxima along two fixed grids, on either side of the
// typical distance. Any other distance starts from its two neighbours there.
type survey struct {
	*pairs
	origin    *section // At x = 0, where a pair is one solution.
	typical   float64
	near, far []*section
}

func newSurvey(p *pairs) *survey {
	v := &survey{pairs: p, origin: p.section(0)}
	v.origin.explore(24)
	for _, m := range v.origin.maxima {
		// Of maxima that tie, a mixed one is typical, as for FixedPoints.
		if m.Phi > v.origin.entropy()-flat {
			v.typical = max(v.typical, math.Round((1-floats.Dot(m.Nodes, m.Nodes))*1e7)/1e7)
		}
	}
	if p.density != nil {
		v.typical = 2 * *p.density * (1 - *p.density)
	}
	return v
}

// independent returns the edge frequencies of two independent solutions, given each as a pair at distance 0.
func (v *survey) independent(first, second annealed.Maximum) []float64 {
	q, n := v.states, v.model.States
	edges := make([]float64, n*n)
	for i := range edges {
		a, b := i/n, i%n
		edges[i] = first.Edges[(a/q*n+b/q)*(q+1)] * second.Edges[(a%q*n+b%q)*(q+1)]
	}
	return edges
}

// sweep returns the sections at these parts of the way between two distances.
// It carries the maxima up the grid and down again.
func (v *survey) sweep(ctx context.Context, from, to float64, parts []float64) []*section {
	var grid []*section
	last := v.origin
	for i, part := range parts {
		s := v.section((1-part)*from + part*to)
		if ctx.Err() == nil {
			s.follow(last)
			s.explore(3)
		}
		for j, first := range v.origin.maxima {
			for _, second := range v.origin.maxima[j:] {
				if ctx.Err() == nil && (len(parts)-1-i)%4 == 0 {
					s.climb(v.independent(first, second))
				}
			}
		}
		grid, last = append(grid, s), s
	}
	for i := len(grid) - 2; i >= 0 && ctx.Err() == nil; i-- {
		grid[i].follow(grid[i+1])
	}
	return grid
}

// at returns the section at any distance. A cancelled context leaves it unfinished.
func (v *survey) at(ctx context.Context, x float64) *section {
	s, grid := v.section(x), v.near
	if x > v.typical || grid == nil {
		if v.far == nil {
			v.far = v.sweep(ctx, v.typical, 1, []float64{0, 0.003, 0.03, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.97, 1})
		}
		grid = v.far
	}
	i, _ := slices.BinarySearchFunc(grid, x, func(s *section, x float64) int { return cmp.Compare(s.x, x) })
	if ctx.Err() == nil {
		s.follow(grid[max(i-1, 0):min(i+1, len(grid))]...)
		s.explore(1)
	}
	return s
}
