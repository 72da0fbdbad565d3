package dynamics

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/fixedpoints/fixedpoints/fpca/internal/trajectory"
	"github.com/fixedpoints/fixedpoints/fpca/rule"
)

// pairs lists the trajectories (x, y) that two neighbours can have, which are few
// among all. A message is a slice over them, and holds η(x, y) = ln χ(y → x).
type pairs struct {
	goal
	degree  float64
	states  []int
	kernel  *trajectory.Kernel
	beside  [][]int // beside[x] lists the y, as indexes into states.
	first   []int   // The pairs of x are those from first[x] up to first[x+1].
	reverse []int   // The index of (y, x).
}

func newPairs(r rule.Rule, g goal) *pairs {
	p := &pairs{goal: g, degree: float64(r.Degree()), states: g.states(), first: []int{0}}
	q := len(p.states)
	if q == 0 {
		return p
	}
	p.kernel = trajectory.New(r, g.transient, g.period, p.states)
	all := make([]int, q)
	for x := range all {
		all[x] = x
	}
	for range q {
		p.beside = append(p.beside, slices.Clone(all))
	}
	// A pair goes if either node cannot complete it with the pairs that are left.
	best, zeros := make([]float64, q), make([]float64, q)
	for changed := true; changed; {
		changed = false
		for x := range q {
			listed := slices.Clone(p.beside[x])
			p.kernel.Max(best, x, listed, zeros)
			for i, y := range listed {
				if best[i] < 0 {
					p.beside[x] = slices.DeleteFunc(p.beside[x], func(z int) bool { return z == y })
					p.beside[y] = slices.DeleteFunc(p.beside[y], func(z int) bool { return z == x })
					changed = true
				}
			}
		}
	}
	for x, listed := range p.beside {
		p.first = append(p.first, p.first[x]+len(listed))
	}
	for x, listed := range p.beside {
		for _, y := range listed {
			p.reverse = append(p.reverse, p.first[y]+slices.Index(p.beside[y], x))
		}
	}
	return p
}

func (p *pairs) of(x int, message []float64) []float64 { return message[p.first[x]:p.first[x+1]] }

// free stands for a density that is left to find its own value.
const free = -1

// A star is the distribution of a node and its neighbours under one message.
type star struct {
	// lnZ is ln Z_n = ln Σ_x e^{h x_0} Σ f(x, {y_k}) Π_k χ(y_k → x), less hρ. The field h gives the density ρ.
	lnZ, field          float64
	density, densityEnd float64
	lnEdge              []float64 // The logarithm of the chance that the node is x and a neighbour y.
}

// underflow is the least weight that the kernel's sums are trusted with.
const underflow = 1e-290

func (p *pairs) star(eta []float64, density float64) star {
	q := len(p.states)
	s := star{lnEdge: make([]float64, len(eta)), density: density}
	room := make([]float64, 3*q)
	weights, sums, lnNode := room[:q], room[q:2*q], room[2*q:]
	lnStart := [2]float64{math.Inf(-1), math.Inf(-1)} // The weight of the nodes that start empty, and occupied.
	for x, listed := range p.beside {
		if lnNode[x] = math.Inf(-1); len(listed) == 0 {
			continue
		}
		in, out := p.of(x, eta), p.of(x, s.lnEdge)
		top, total := floats.Max(in), 0.0
		for i, v := range in {
			weights[i] = math.Exp(v - top)
		}
		p.kernel.Sum(sums, x, listed, weights)
		for i, v := range in {
			total += weights[i] * (sums[i] + underflow)
			out[i] = v + (p.degree-1)*top + math.Log(sums[i]+underflow)
		}
		lnNode[x] = p.degree*top + math.Log(total)
		lnStart[p.states[x]&1] = logAdd(lnStart[p.states[x]&1], lnNode[x])
	}
	var shift [2]float64
	if density == free {
		s.lnZ = logAdd(lnStart[0], lnStart[1])
		shift, s.density = [2]float64{-s.lnZ, -s.lnZ}, math.Exp(lnStart[1]-s.lnZ)
	} else {
		shift = [2]float64{math.Log1p(-density) - lnStart[0], math.Log(density) - lnStart[1]}
		s.lnZ, s.field = -(1-density)*shift[0]-density*shift[1], shift[1]-shift[0]
	}
	for x, state := range p.states {
		floats.AddConst(shift[state&1], p.of(x, s.lnEdge))
		s.densityEnd += math.Exp(lnNode[x]+shift[state&1]) * p.occupied(state)
	}
	s.densityEnd = min(s.densityEnd, 1)
	return s
}

func logAdd(a, b float64) float64 {
	if a < b {
		a, b = b, a
	}
	if math.IsInf(b, -1) {
		return a
	}
	return a + math.Log1p(math.Exp(b-a))
}

// bounds returns densities outside which no graph has such starts, given any λ with
// λ(x, y) = −λ(y, x). Summed over the edges at all nodes, λ cancels. So if M_s is the
// most that it sums to around a node that starts in s, then (1 − ρ) M_0 + ρ M_1 ≥ 0.
func (p *pairs) bounds(lambda []float64) (least, most float64) {
	best, sums := [2]float64{math.Inf(-1), math.Inf(-1)}, make([]float64, len(p.states))
	for x, listed := range p.beside {
		p.kernel.Max(sums, x, listed, p.of(x, lambda))
		for i, v := range p.of(x, lambda) {
			best[p.states[x]&1] = max(best[p.states[x]&1], v+sums[i])
		}
	}
	rounding := 1e-12 * p.degree * floats.Norm(lambda, math.Inf(1))
	empty, occupied := best[0]+rounding, best[1]+rounding
	switch {
	case empty < 0 && occupied < 0:
		return 1, 0
	case empty < 0:
		return 1 / (1 - occupied/empty), 1
	case occupied < 0:
		return 0, empty / (empty - occupied)
	}
	return 0, 1
}
