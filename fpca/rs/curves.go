package rs

import (
	"math"
)

// Scale a message so that ψ(0,1) ψ(1,0) = 1. Each side then sees two components:
// "like", from a neighbour in its own state, and "unlike", with unlike/like = e^t
// and like² = E[d−j]/E[j]. The cavity equation, eq. (10), becomes two conditions,
//
//	ln unlike₀ + ln unlike₁ = 0   and   ends₀ = ends₁ + μ,
//
// where ends = ln(like^d Σ j C(d,j) e^{jt}) counts the side's edges to the other.
// So the fixed points are the crossings of two plane curves, one for each side,
// whether iteration is drawn to them or not.

// sideTerms holds one side's terms in those conditions, all as logarithms.
type sideTerms struct{ like, unlike, ends float64 }

// curve is a side's terms as a function of one parameter.
type curve struct {
	at   func(float64) sideTerms
	grid []float64
}

func (s side) curves() []curve {
	var curves []curve
	d := float64(s.degree)
	if s.mixes() && s.unlike[0] < s.degree {
		curves = append(curves, curve{grid: s.tilts(), at: func(t float64) sideTerms {
			p := s.at(t)
			like := (p.lnLike - p.lnUnlike) / 2
			return sideTerms{like, like + t, d*like + p.lnSum + p.lnUnlike}
		}})
	}
	// If all neighbours are unlike, like = 0. It stays zero if d−1 is forbidden.
	if s.allows(s.degree) && !s.allows(s.degree-1) {
		curves = append(curves, curve{grid: []float64{-maxTilt, maxTilt}, at: func(unlike float64) sideTerms {
			return sideTerms{math.Inf(-1), unlike, d*unlike + math.Log(d)}
		}})
	}
	return curves
}

// candidates returns a message near every fixed point, and maybe some others.
func (m *Model) candidates() []Message {
	found := m.unmixed()
	for _, empty := range m.side(0).curves() {
		for _, occupied := range m.side(1).curves() {
			first := func(x float64) vec { b := empty.at(x); return vec{b.unlike, b.ends} }
			second := func(y float64) vec { b := occupied.at(y); return vec{-b.unlike, b.ends + m.mu} }
			for _, at := range crossings(first, second, empty.grid, occupied.grid) {
				b0, b1 := empty.at(at[0]), occupied.at(at[1])
				if psi, ok := fromLogs([4]float64{b0.like, b1.unlike, b0.unlike, b1.like}); ok {
					found = append(found, psi)
				}
			}
		}
	}
	return found
}

// unmixed returns the messages with no edge between the states: all empty, all
// occupied, and a share of each with ψ(0,0)^{d−2} = e^μ ψ(1,1)^{d−2}.
func (m *Model) unmixed() []Message {
	d, none := m.rule.Degree(), math.Inf(-1)
	lnRatio := 0.0
	if d != 2 {
		lnRatio = m.mu / float64(d-2)
	}
	var found []Message
	for _, like := range [][2]float64{{0, none}, {none, 0}, {lnRatio, 0}} {
		ln := [4]float64{like[0], none, none, like[1]}
		for state := range 2 {
			if m.side(state).allows(1) {
				ln[1+state] = like[state]
			}
		}
		psi, _ := fromLogs(ln)
		found = append(found, psi)
	}
	return found
}

type vec [2]float64

func (a vec) minus(b vec) vec { return vec{a[0] - b[0], a[1] - b[1]} }

// solve returns the x and y for which x·u − y·v = w. They are not finite if u ∥ v.
func solve(u, v, w vec) (x, y float64) {
	det := u[0]*v[1] - u[1]*v[0]
	return (w[0]*v[1] - w[1]*v[0]) / det, (w[0]*u[1] - w[1]*u[0]) / det
}

// crossings returns the pairs (x, y) with f(x) = g(y): where the polygons through
// the grids cross or nearly do, refined by Newton's method.
func crossings(f, g func(float64) vec, xs, ys []float64) []vec {
	const slack = 0.5 // Of a segment: near a tangency the polygons miss a crossing.
	corners := make([]vec, len(ys))
	for j, y := range ys {
		corners[j] = g(y)
	}
	var found []vec
	for i := 1; i < len(xs); i++ {
		from := f(xs[i-1])
		along := f(xs[i]).minus(from)
		for j := 1; j < len(ys); j++ {
			a, b := solve(along, corners[j].minus(corners[j-1]), corners[j-1].minus(from))
			if !(math.Abs(a-0.5) <= 0.5+slack && math.Abs(b-0.5) <= 0.5+slack) {
				continue
			}
			if at, ok := newton(f, g, xs[i-1]+a*(xs[i]-xs[i-1]), ys[j-1]+b*(ys[j]-ys[j-1])); ok {
				found = append(found, at)
			}
		}
	}
	return found
}

func newton(f, g func(float64) vec, x, y float64) (at vec, ok bool) {
	const h = 1e-5
	best := math.Inf(1)
	for range 60 {
		gap := g(y).minus(f(x))
		size := math.Hypot(gap[0], gap[1])
		if size < best {
			best, at = size, vec{x, y}
		} else if best < 1e-10 || math.IsNaN(size) {
			break // Only rounding is left.
		}
		dx, dy := solve(f(x+h).minus(f(x-h)), g(y+h).minus(g(y-h)), gap)
		x, y = x+2*h*dx, y+2*h*dy
	}
	return at, best < 1e-10 && max(math.Abs(at[0]), math.Abs(at[1])) <= maxTilt
}
