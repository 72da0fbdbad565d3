package rs

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/fixedpoints/fixedpoints/fpca/internal/annealed"
	"github.com/fixedpoints/fixedpoints/fpca/internal/model"
	"github.com/fixedpoints/fixedpoints/fpca/internal/seed"
)

// PairPoint is the annealed entropy of the pairs of solutions at one distance,
//
//	s₂(x) = lim (1/N) ln E[the number of pairs that differ on xN nodes].
type PairPoint struct {
	Distance float64 `json:"distance"` // x

	// Entropy is s₂. It is nil unless Converged, and also where s₂ is −∞: the
	// counts that the rule allows leave no room for two solutions so far apart.
	Entropy *float64 `json:"entropy"`
	// Converged says that the two routes agree to 10⁻⁶.
	Converged bool   `json:"converged"`
	Reason    string `json:"reason,omitempty"`

	// The most that each route found, or nil if it found nothing.
	Cavity   *float64 `json:"cavity"`   // By the cavity equation of two copies, with the distance held.
	Annealed *float64 `json:"annealed"` // By maximising over the frequencies of node types.
	// Guided says that one route got there only when it was started from the other's result.
	Guided bool `json:"guided"`
}

// agreement is the most by which two routes to one entropy may differ.
const agreement = 1e-6

// pairs counts pairs of solutions as the solutions of one model with q² states.
type pairs struct {
	states  int // q
	model   *model.Model
	types   *annealed.Types
	density *float64 // Of each solution, if it is held.
	effort  int      // Multiplies the number of random starts.
}

func newPairs(single *model.Model, density *float64, effort int) (*pairs, error) {
	both, err := model.Product(single, single)
	if err != nil {
		return nil, err
	}
	return &pairs{states: single.States, model: both, types: typesOf(both), density: density, effort: effort}, nil
}

// typesOf lists the node types of a model.
func typesOf(m *model.Model) *annealed.Types {
	neighbours := make([]uint8, 0, m.Degree)
	return annealed.List(m.States, m.Degree, func(own int, tally []int) bool {
		neighbours = neighbours[:0]
		for state, n := range tally {
			for range n {
				neighbours = append(neighbours, uint8(state))
			}
		}
		return m.Allows(own, neighbours)
	})
}

// ensemble returns the shares that the distance x fixes, and false if one would be negative.
func (p *pairs) ensemble(x float64) (annealed.Ensemble, bool) {
	e := annealed.Free(make([]float64, p.model.States))
	if p.density == nil {
		for a := range e.Class {
			if a/p.states != a%p.states {
				e.Class[a] = 1
			}
		}
		e.Shares = []float64{1 - x, x}
		return e, true
	}
	e.Class, e.Shares = []int{0, 1, 2, 3}, []float64{1 - *p.density - x/2, x / 2, x / 2, *p.density - x/2}
	for c, share := range e.Shares {
		if math.Abs(share) < 1e-15 { // Rounding.
			e.Shares[c] = 0
		}
	}
	return e, floats.Min(e.Shares) >= 0
}

// section is what is known of the pairs at one distance. The entropy is not
// concave in the frequencies, so it has several local maxima. Each is followed from
// one distance to the next, since it may be the highest further on.
type section struct {
	*pairs
	x      float64
	e      annealed.Ensemble
	ascent *annealed.Ascent   // Nil if there are no pairs.
	maxima []annealed.Maximum // Distinct, the highest first.
	rng    *rand.Rand
}

func (p *pairs) section(x float64) *section {
	s := &section{pairs: p, x: x, rng: seed.Rand(0, "pairs", x)}
	var possible bool
	if s.e, possible = p.ensemble(x); possible {
		if ascent := annealed.NewAscent(p.types, s.e); ascent.Feasible() {
			s.ascent = ascent
		}
	}
	return s
}

// entropy returns the height of the highest maximum so far.
func (s *section) entropy() float64 {
	if len(s.maxima) == 0 {
		return math.Inf(-1)
	}
	return s.maxima[0].Phi
}

// climb adds the maximum above these edge frequencies.
func (s *section) climb(edges []float64) {
	const kept, tolerance = 4, 1e-8
	if s.ascent == nil {
		return
	}
	m, ok := s.ascent.From(edges, tolerance)
	// Maxima of one height are images under a symmetry, except at a crossing and at x = 0.
	if !ok || slices.ContainsFunc(s.maxima, func(known annealed.Maximum) bool {
		return math.Abs(known.Phi-m.Phi) < agreement/10 && (s.x > 0 || floats.Distance(known.Nodes, m.Nodes, 1) < 1e-3)
	}) {
		return
	}
	s.maxima = append(s.maxima, m)
	slices.SortStableFunc(s.maxima, func(a, b annealed.Maximum) int { return cmp.Compare(b.Phi, a.Phi) })
	s.maxima = s.maxima[:min(kept, len(s.maxima))]
}

// explore climbs from n random starts, at the least effort.
func (s *section) explore(n int) {
	for range n * s.effort {
		s.climb(randomStart(s.rng, s.model.States, 1+4*s.rng.Float64()))
	}
}

// follow climbs from the maxima of other distances.
func (s *section) follow(others ...*section) {
	for _, other := range others {
		for _, m := range other.maxima {
			s.climb(m.Edges)
		}
	}
}

// point solves the cavity equation from starts of its own, and compares. If one
// route is ahead, the other must reach the same height from its result.
func (s *section) point() PairPoint {
	point := PairPoint{Distance: s.x}
	best, edges := math.Inf(-1), []float64(nil)
	if _, possible := s.ensemble(s.x); possible {
		u := newUniform(s.model, s.e)
		it := Iteration{Damping: 1 - 1.2/float64(s.model.Degree+1), Tolerance: 1e-7, MaxSteps: 100 * s.model.Degree}
		try := func(start []float64) {
			if phi, converged := u.iterate(start, it); converged && phi > best {
				best, edges = phi, u.edges()
			}
		}
		for start := 0; start < 2*s.effort || start < 4*s.effort && best < s.entropy()-agreement; start++ {
			try(randomStart(s.rng, s.model.States, min(float64(start), 2)))
		}
		if best > s.entropy()+agreement {
			point.Guided = true
			s.climb(edges)
		}
		if best < s.entropy()-agreement {
			point.Guided = true
			try(messageOf(s.maxima[0]))
		}
	}
	point.Cavity, point.Annealed = finite(best), finite(s.entropy())
	point.Converged = math.Abs(best-s.entropy()) <= agreement || s.ascent == nil && point.Cavity == nil
	if point.Converged {
		point.Entropy = finite(s.entropy())
	} else {
		point.Reason = fmt.Sprintf("the cavity equation gives %.6f and the frequencies give %.6f", best, s.entropy())
	}
	return point
}

// finite returns nil for −∞, and takes a number within the tolerance of the ascent for zero.
func finite(v float64) *float64 {
	switch {
	case math.IsInf(v, -1):
		return nil
	case math.Abs(v) < flat:
		return new(0.0)
	}
	return &v
}

// flat is the size below which an entropy of pairs counts as zero.
const flat = 1e-7
