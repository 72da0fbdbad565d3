package rs

import (
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/fixedpoints/fixedpoints/fpca/internal/annealed"
	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
	"github.com/fixedpoints/fixedpoints/fpca/internal/model"
	"github.com/fixedpoints/fixedpoints/fpca/internal/seed"
	"github.com/fixedpoints/fixedpoints/fpca/rule"
)

// MultistatePoint is a fixed point of a rule with any number of states.
type MultistatePoint struct {
	// Message holds ψ[s_i][s_j], which sums to one. It is zero wherever no edge joins the two states.
	Message [][]float64 `json:"message"`
	Shares  []float64   `json:"shares"` // The share of the nodes in each state.
}

// NewAnyModel is NewModel for any rule that [rule.ParseAny] reads.
func NewAnyModel(r rule.Rule, mu float64) (*Model, error) {
	r, err := rule.ParseAny(string(r))
	if err != nil {
		return nil, err
	}
	if !r.Multistate() {
		return NewModel(r, mu)
	}
	if err := input.Mu(mu); err != nil {
		return nil, err
	}
	m, err := model.FromRule(r)
	if err != nil {
		return nil, err
	}
	return &Model{rule: r, mu: mu, multistate: newMultistate(m, mu)}, nil
}

// multistate finds the fixed points of a model with any number of states.
type multistate struct {
	*model.Model
	mu float64

	// maxima returns the local maxima of the annealed free entropy, and false if they were not looked for.
	maxima func() ([]annealed.Maximum, bool)
}

func newMultistate(m *model.Model, mu float64) *multistate {
	s := &multistate{Model: m, mu: mu}
	s.maxima = sync.OnceValues(s.findMaxima)
	return s
}

func (s *multistate) findMaxima() (maxima []annealed.Maximum, listed bool) {
	// Every rule that is given by its table is within these limits.
	const maxTypes, budget = 130_000, 2e7
	count, q := annealed.Count(s.States, s.Degree), float64(s.States)
	if count > maxTypes {
		return nil, false
	}
	ascent := annealed.NewAscent(typesOf(s.Model), annealed.Free(s.Field(s.mu)))
	rng := seed.Rand(0, "maxima")
	for start := range int(max(3, min(budget/(count*q*q+math.Pow(q, 6)/20)/10, 48))) {
		if m, ok := ascent.From(randomStart(rng, s.States, min(float64(start), 1+4*rng.Float64())), 1e-9); ok {
			maxima = append(maxima, m)
		}
	}
	return maxima, true
}

func (s *multistate) annealed() float64 {
	maxima, listed := s.maxima()
	if !listed {
		return math.NaN()
	}
	best := math.Inf(-1)
	for _, m := range maxima {
		best = max(best, m.Phi)
	}
	return best
}

// fixedPoints tries the homogeneous messages, then iterates from the uniform one,
// which is symmetric under any permutation of the states, and from random ones, which
// are not, and last tries the maxima of the annealed free entropy, which may repel the iteration.
func (s *multistate) fixedPoints(it Iteration) (points []FixedPoint) {
	q, u := s.States, newUniform(s.Model, annealed.Free(s.Field(s.mu)))
	for state := range q {
		clear(u.psi)
		u.psi[state*q+state] = 1
		points = s.include(points, u, true)
	}
	arcs := q * q
	for _, a := range s.Allowed {
		for _, layer := range a.Layers {
			arcs += len(layer.Arcs)
		}
	}
	const budget = 2e7 // Arcs, for all of the random starts.
	rng := seed.Rand(0, "starts")
	for start := range 1 + min(budget/(arcs*100*s.Degree), 12) {
		if _, converged := u.iterate(randomStart(rng, q, min(float64(start), 3)), it); converged {
			points = s.include(points, u, true)
		}
	}
	maxima, _ := s.maxima()
	polish := Iteration{Damping: 1 - 1/float64(s.Degree+1), Tolerance: 1e-13, MaxSteps: min(100*s.Degree, budget/arcs)}
	for i, m := range maxima {
		if slices.ContainsFunc(maxima[:i], func(known annealed.Maximum) bool { return alike(known.Phi, m.Phi, known.Nodes, m.Nodes) }) {
			continue
		}
		if phi, converged := u.iterate(messageOf(m), polish); !converged || math.Abs(phi-m.Phi) > agreement {
			copy(u.psi, messageOf(m))
		}
		points = s.include(points, u, false)
	}
	return points
}

// alike reports whether two points are the same up to a permutation of the states.
func alike(phi, otherPhi float64, shares, otherShares []float64) bool {
	sorted := func(v []float64) []float64 { return slices.Sorted(slices.Values(v)) }
	return math.Abs(phi-otherPhi) < 1e-7 && floats.Distance(sorted(shares), sorted(otherShares), 1) < 1e-3
}

// include adds the message that u holds, if it is a fixed point and none like it is known.
func (s *multistate) include(points []FixedPoint, u *uniform, reached bool) []FixedPoint {
	u.dropVanishing()
	phi, residual := u.update()
	if !(residual < 1e-7) {
		return points
	}
	q, edges := s.States, u.edges()
	at := &MultistatePoint{Message: model.Rows(q, q), Shares: make([]float64, q)}
	p := FixedPoint{Phi: phi, Reached: reached, Multistate: at}
	for state := range q {
		floats.ScaleTo(at.Message[state], 1/floats.Sum(u.psi), u.psi[state*q:][:q])
		at.Shares[state] = floats.Sum(edges[state*q:][:q])
		p.Density += at.Shares[state] * float64(s.Occupied[state])
		p.Homogeneous = p.Homogeneous || edges[state*q+state] == 1
	}
	if slices.ContainsFunc(points, func(known FixedPoint) bool { return alike(known.Phi, phi, known.Multistate.Shares, at.Shares) }) {
		return points
	}
	if p.Density = min(p.Density, 1); p.Homogeneous {
		p.Phi = s.mu*p.Density + 0 // Exactly, and never −0.
	}
	p.Entropy, p.Growth = p.Phi-s.mu*p.Density, u.growth()
	p.Stable = p.Growth < 1-Tie
	return append(points, p)
}

// dropVanishing sets to zero the components of the edges that do not occur, or
// are rare and still growing rarer.
func (u *uniform) dropVanishing() {
	if _, residual := u.update(); math.IsNaN(residual) {
		return
	}
	q, edges := u.states, u.edges()
	for i, frequency := range edges {
		back := i%q*q + i/q
		if frequency == 0 || frequency < 1e-7 && u.next[i]*u.next[back] < 0.99*u.psi[i]*u.psi[back] {
			u.psi[i], u.psi[back] = 0, 0
		}
	}
}
