package dynamics

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/fixedpoints/fixedpoints/fpca/internal/seed"
	"github.com/fixedpoints/fixedpoints/fpca/rule"
)

// gridSteps is the number of equal steps in which the densities are scanned.
const gridSteps = 20

// A search looks for the highest fixed points of one goal. What it finds at a
// density depends on nothing else that it is asked.
type search struct {
	*pairs
	rule     rule.Rule
	effort   int
	narrower []*search // Their starts are among this one's, so their entropies are no higher.

	least, most float64  // No density outside is possible.
	grid        []*point // By rising density, from 0 to 1, with the local maxima among them.
	peak        *point
	found       map[float64]*point
}

// homogeneous returns the point of the one start in which all nodes have that state.
func (s *search) homogeneous(state uint8) *point {
	x, density := 0, float64(state)
	for step := range s.steps() {
		if x |= int(state) << step; !s.rule.Allows(state, int(state)*s.rule.Degree()) {
			state ^= 1
		}
	}
	if x>>s.transient&1 != int(state) || !slices.Contains(s.states, x) {
		return none(density)
	}
	return &point{star: star{density: density, densityEnd: s.occupied(x)}, converged: true}
}

// excludes reports whether the density is proved impossible.
func (s *search) excludes(density float64) bool {
	return s.least > s.most || density != free && (density < s.least || density > s.most)
}

// balanceFlat returns the uniform message, balanced at a density. If that is impossible,
// λ runs off in a direction that proves it. Then, or if λ does neither, it returns nil.
func (s *search) balanceFlat(ctx context.Context, density float64) []float64 {
	c := newClimb(s.pairs, make([]float64, len(s.reverse)), density)
	for round := 0; round < 40 && !s.excludes(density) && ctx.Err() == nil; round++ {
		before := slices.Clone(c.lambda)
		at := c.balance(c.u, tolerance, 8)
		if at.residual <= tolerance {
			return c.lambda
		}
		if at.residual > 10*tolerance && round > 0 {
			floats.Scale(-1, at.gradient)
			for _, direction := range [][]float64{floats.SubTo(before, c.lambda, before), at.gradient} {
				least, most := s.bounds(direction)
				s.least, s.most = max(s.least, least), min(s.most, most)
			}
		}
	}
	return nil
}

// from returns the better of a point and the one reached from a message.
func (s *search) from(ctx context.Context, best *point, eta []float64, density float64) *point {
	if eta == nil || s.excludes(density) {
		return best
	}
	return better(best, newClimb(s.pairs, eta, density).run(ctx, best))
}

// near returns a message close to a point of this search or of a narrower one. Every pair
// has some weight in it, since a climb would hardly notice one that had none.
func (s *search) near(of *search, p *point) []float64 {
	if p == nil || p.eta == nil || !p.converged {
		return nil
	}
	floor := math.Log(1e-3 / float64(len(s.reverse)))
	eta := slices.Repeat([]float64{floor / 2}, len(s.reverse))
	edges := make([]float64, len(p.eta))
	for k, r := range of.reverse {
		edges[k] = p.eta[k] + p.eta[r]
	}
	lnEdges := floats.LogSumExp(edges)
	index := func(x int) int { return slices.Index(s.states, of.extend(of.states[x], s.steps())) }
	for x, listed := range of.beside {
		for i, y := range listed {
			k := of.first[x] + i
			lambda, u := p.eta[k]-edges[k]/2, edges[k]-lnEdges
			if u < floor {
				lambda *= math.Exp(u - floor)
			}
			own := index(x)
			eta[s.first[own]+slices.Index(s.beside[own], index(y))] = max(u, floor)/2 + lambda
		}
	}
	return eta
}

// highest climbs from the given messages, from the uniform one and from that many random ones.
func (s *search) highest(ctx context.Context, density float64, tries int, given ...[]float64) (best *point) {
	flat := s.balanceFlat(ctx, density)
	if s.excludes(density) {
		return none(density)
	}
	for _, eta := range append(given, flat) {
		best = s.from(ctx, best, eta, density)
	}
	if flat == nil { // Random messages would not balance either.
		if best == nil || !best.bounds() {
			return &point{star: star{density: density}}
		}
		return best
	}
	rng := seed.Rand(0, "attractors", density)
	for try := range tries {
		eta, ofState := make([]float64, len(s.reverse)), make([]float64, len(s.states))
		for x := range ofState {
			ofState[x] = rng.NormFloat64() * float64(try%2)
		}
		for x, listed := range s.beside {
			for i, y := range listed {
				eta[s.first[x]+i] = ofState[y] + rng.NormFloat64()
			}
		}
		best = s.from(ctx, best, eta, density)
	}
	return best
}

// scan fills the grid and finds the peak. It calls done about 3·gridSteps times.
func (s *search) scan(ctx context.Context, done func()) {
	s.least, s.most = 1, 0
	for x, listed := range s.beside {
		if start := float64(s.states[x] & 1); len(listed) > 0 {
			s.least, s.most = min(s.least, start), max(s.most, start)
		}
	}
	s.grid = []*point{s.homogeneous(0)}
	var peaks [][]float64
	for _, n := range s.narrower {
		peaks = append(peaks, s.near(n, n.peak))
	}
	s.peak = s.highest(ctx, free, 6*s.effort, peaks...)
	for i := 1; i < gridSteps; i++ {
		density := float64(i) / gridSteps
		s.grid = append(s.grid, s.highest(ctx, density, (s.effort+i%2)/2, s.nearNarrower(ctx, density), s.near(s, s.grid[i-1])))
		done()
	}
	s.grid = append(s.grid, s.homogeneous(1))
	scanned := slices.Clone(s.grid)
	s.insert(s.peak)
	// Each branch is followed to both sides, for as long as it is the highest.
	follow := func(i, from int) {
		s.grid[i] = s.from(ctx, s.grid[i], s.near(s, s.grid[from]), s.grid[i].density)
	}
	for i := 1; i < len(s.grid)-1; i++ {
		if done(); !slices.Contains(scanned, s.grid[i-1]) {
			follow(i, i-1)
		}
	}
	for i := len(s.grid) - 2; i > 0; i-- {
		follow(i, i+1)
		done()
	}
	s.peak = better(better(s.grid[0], s.grid[len(s.grid)-1]), s.peak)
	for _, p := range slices.Clone(s.grid) {
		if top := s.summit(ctx, p); top != nil {
			s.peak = better(s.peak, top)
			s.insert(top)
		}
	}
	s.peak = unlessBelow(s.peak, s.grid...)
	for _, n := range s.narrower {
		s.peak = unlessBelow(s.peak, n.peak)
	}
}

// summit returns the maximum over all densities that a point of the grid leads
// to, or nil if the next point uphill is higher.
func (s *search) summit(ctx context.Context, p *point) *point {
	i := slices.Index(s.grid, p)
	if i < 0 || p.eta == nil || !p.converged {
		return nil
	}
	uphill := s.grid[i+1]
	if p.field > 0 { // The entropy has the slope −h.
		uphill = s.grid[i-1]
	}
	if uphill.converged && uphill.eta != nil && uphill.entropy > p.entropy {
		return nil
	}
	return s.from(ctx, nil, p.eta, free)
}

// insert adds a fixed point to the grid.
func (s *search) insert(p *point) {
	if !p.converged || p.eta == nil || p.density < 1e-6 || p.density > 1-1e-6 {
		return
	}
	i := slices.IndexFunc(s.grid, func(q *point) bool { return q.density > p.density-1e-6 })
	if at := s.grid[i].density; at < p.density+1e-6 {
		if moved := *p; better(s.grid[i], p) == p && math.Abs(at-p.density) < 10*tolerance {
			moved.density = at
			s.grid[i] = &moved
		}
		return
	}
	s.grid = slices.Insert(s.grid, i, p)
}

// nearNarrower returns a message close to the highest point of the narrower searches at a density.
func (s *search) nearNarrower(ctx context.Context, density float64) []float64 {
	var highest *point
	var of *search
	for _, n := range s.narrower {
		if q := n.at(ctx, density); q.converged && q.eta != nil && (highest == nil || q.entropy > highest.entropy) {
			highest, of = q, n
		}
	}
	return s.near(of, highest)
}

// at returns the highest point at a density. The grid must be filled.
func (s *search) at(ctx context.Context, density float64) *point {
	if p, ok := s.found[density]; ok {
		return p
	}
	i := slices.IndexFunc(s.grid, func(q *point) bool { return q.density >= density })
	p := s.grid[i]
	if p.density != density {
		p = s.highest(ctx, density, s.effort, s.near(s, s.grid[i-1]), s.near(s, p), s.nearNarrower(ctx, density))
	}
	for _, n := range s.narrower {
		p = unlessBelow(p, n.at(ctx, density))
	}
	s.found[density] = p
	return p
}
