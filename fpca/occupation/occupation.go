// Package occupation relates the rules made of + and - alone to the occupation
// problems of Zdeborová and Mézard, as the paper's Appendix F does.
//
// In an occupation problem a constraint allows certain numbers of its d
// variables to be occupied, and each variable takes part in d constraints. Its
// cavity message has two components, where that of a rule has four.
package occupation

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat/combin"

	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
	"github.com/fixedpoints/fixedpoints/fpca/rs"
	"github.com/fixedpoints/fixedpoints/fpca/rule"
)

// The degrees that the package accepts.
const minDegree, maxDegree = 3, 9

// Rules returns the non-equivalent rules of + and - alone, for a degree from 3 to 9.
func Rules(degree int) ([]rule.Rule, error) {
	if err := input.Count("the degree", degree, minDegree, maxDegree); err != nil {
		return nil, err
	}
	all, err := rule.All(degree)
	return slices.DeleteFunc(all, readsOwnState), err
}

func readsOwnState(r rule.Rule) bool { return strings.ContainsAny(string(r), "01") }

// Point is a fixed point of an occupation problem's cavity equation
//
//	u(t) ∝ Σ_k A(k+t) C(d−1, k) v(1)^k v(0)^{d−1−k},   v(s) ∝ u(s)^{d−1},
//
// where A(k) is 1 if symbol k of the rule is +, and 0 if it is -.
type Point struct {
	U   [2]float64 // The message from a constraint to a variable.
	V   [2]float64 // The message from a variable to a constraint.
	Phi float64    // The free entropy per variable.
}

// Lift returns the product ψ(s,t) = v(s) u(t), a fixed point of the rule's equation.
func (p Point) Lift() (psi rs.Message) {
	for s, v := range p.V {
		psi[s] = [2]float64{v * p.U[0], v * p.U[1]}
	}
	return psi
}

// fixedPoints returns the fixed points by descending φ. With y = ln v(1)/v(0)
// the equation has one unknown, so a scan finds repelling points too.
func fixedPoints(r rule.Rule) (points []Point) {
	const reach, step = 50.0, 1.0 / 32
	d := r.Degree()
	excess := func(y float64) float64 {
		v := [2]float64{1, math.Exp(y)}
		return float64(d-1)*math.Log(allowed(r, 1, d-1, v)/allowed(r, 0, d-1, v)) - y
	}
	for y := -reach; y < reach; y += step {
		if at := excess(y); at == 0 || at*excess(y+step) < 0 {
			odds := math.Exp(bisect(excess, y, y+step) / float64(d-1))
			points = append(points, newPoint(r, [2]float64{1, odds}))
		}
	}
	// At y = ±∞ all variables are alike, and no single one may change.
	if r[:2] == "+-" {
		points = append(points, newPoint(r, [2]float64{1, 0}))
	}
	if r[d-1:] == "-+" {
		points = append(points, newPoint(r, [2]float64{0, 1}))
	}
	slices.SortStableFunc(points, func(a, b Point) int { return cmp.Compare(b.Phi, a.Phi) })
	return points
}

// allowed returns Σ_k A(k+shift) C(n, k) v(1)^k v(0)^{n−k}.
func allowed(r rule.Rule, shift, n int, v [2]float64) (sum float64) {
	power := 1.0
	for k := range n + 1 {
		sum *= v[0]
		if r[k+shift] == '+' {
			sum += float64(combin.Binomial(n, k)) * power
		}
		power *= v[1]
	}
	return sum
}

// bisect returns a zero of f, which changes sign in [low, high).
func bisect(f func(float64) float64, low, high float64) float64 {
	first := f(low)
	for range 52 {
		if middle := (low + high) / 2; f(middle)*first > 0 {
			low = middle
		} else {
			high = middle
		}
	}
	return low
}

// newPoint completes a fixed point from its u, with
// φ = ln Z_constraint + ln Z_variable − d ln Z_edge.
func newPoint(r rule.Rule, u [2]float64) Point {
	d := r.Degree()
	u = normalised(u, 1)
	v := normalised(u, d-1)
	variable, edge := math.Pow(u[0], float64(d))+math.Pow(u[1], float64(d)), u[0]*v[0]+u[1]*v[1]
	return Point{U: u, V: v, Phi: math.Log(allowed(r, 0, d, v)) + math.Log(variable) - float64(d)*math.Log(edge)}
}

// normalised returns the distribution in proportion to w to the given power.
func normalised(w [2]float64, power int) [2]float64 {
	a, b := math.Pow(w[0], float64(power)), math.Pow(w[1], float64(power))
	return [2]float64{a / (a + b), b / (a + b)}
}
