package extreme

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A weigher holds e^(y·gain) at −gain, since no outcome gains more than zero.
type weigher [impossible + 1]float64

func newWeigher(y float64) *weigher {
	var w weigher
	for loss := range impossible {
		if x := y * float64(loss); x < 300 { // Products of smaller weights would be subnormal, and slow.
			w[loss] = math.Exp(-x)
		}
	}
	return &w
}

// weighted holds, for each vector, its weight Σ e^(y·gain) Π P over the inputs
// that lead to it, and the derivative of that by y at a fixed survey P.
type weighted []struct{ weight, slope float64 }

func (w weighted) weights() []float64 {
	weights := make([]float64, len(w))
	for k := range w {
		weights[k] = w[k].weight
	}
	return weights
}

// normalise makes the weights sum to one and returns their former sum.
func (w weighted) normalise() (z float64) {
	for _, v := range w {
		z += v.weight
	}
	for k := range w {
		if w[k].weight > negligible*z {
			w[k].weight /= z
			w[k].slope /= z
		} else {
			w[k].weight, w[k].slope = 0, 0
		}
	}
	return z
}

// negligible is the weight below which a vector counts as absent.
const negligible = 1e-40

// apply returns the normalised weights after one more neighbour, and their former sum.
func (l *layer) apply(sums, in weighted, weigh *weigher) (weighted, float64) {
	next := make(weighted, l.after)
	for k, sum := range sums {
		if sum.weight == 0 {
			continue
		}
		for m, o := range l.outcomes[k*len(in):][:len(in)] {
			if o.to != contradiction {
				factor, to := weigh[-o.gain&impossible], &next[o.to]
				weight := factor * sum.weight * in[m].weight
				to.weight += weight
				to.slope += weight*float64(o.gain) + factor*(sum.slope*in[m].weight+sum.weight*in[m].slope)
			}
		}
	}
	return next, next.normalise()
}

// listen returns the weights of the heard messages under the survey p.
func (t *table) listen(p []float64, weigh *weigher) weighted {
	in := make(weighted, len(t.heard))
	for m, o := range t.hearing {
		if o.to != contradiction {
			weight := p[m] * weigh[-o.gain]
			in[o.to].weight += weight
			in[o.to].slope += weight * float64(o.gain)
		}
	}
	return in
}

// gather returns the weights after the first layers, and the logarithm of what
// they were divided by.
func (t *table) gather(in weighted, y float64, layers int) (sums weighted, lnZ float64) {
	_, gain := t.start()
	sums, lnZ = weighted{{1, float64(gain)}}, y*float64(gain)
	weigh := newWeigher(y)
	for i := range layers {
		var z float64
		sums, z = t.layers[i].apply(sums, in, weigh)
		lnZ += math.Log(z)
	}
	return sums, lnZ
}

// sendAll returns the weights of the sent messages, and ln Z[i→j].
func (t *table) sendAll(p []float64, y float64) (sent weighted, lnZ float64) {
	return t.gather(t.listen(p, newWeigher(y)), y, len(t.layers))
}

// Point is the solution of the 1RSB equation at one y.
type Point struct {
	Y       float64
	Phi     float64 // Φ(y) = [ln Z_n − (d/2) ln Z_e] / y
	Density float64 // ρ = ∂(yΦ)/∂y
	Sigma   float64 // Σ = y (Φ − ρ), the complexity at that density
}

// update applies the 1RSB equation, as μ → ∞ at a fixed y = mμ:
//
//	P′(E) ∝ Σ δ(E − F(E_1, …, E_{d−1})) e^(y·gain) Π_k P(E_k).
//
// It also returns the potential of p, which is stationary at a fixed point.
// The next survey is nil if all messages contradict each other.
func (t *table) update(p []float64, y float64) (next []float64, at Point) {
	sent, lnCavity := t.sendAll(p, y)
	if math.IsInf(lnCavity, -1) {
		return nil, at
	}
	next, slopes := make([]float64, len(p)), make([]float64, len(p))
	for k, m := range t.clipped {
		next[m] += sent[k].weight
		slopes[m] += sent[k].slope
	}
	// An edge joins a message of p to an opposite one, and a node one of next.
	weigh := newWeigher(y)
	in := t.listen(p, weigh)
	var node, nodeSlope, edge, edgeSlope float64
	for m := range p {
		var weight, slope float64
		for h, loss := range t.edgeLosses[m*len(in):][:len(in)] {
			factor := weigh[loss&impossible]
			weight += factor * in[h].weight
			slope += factor * (in[h].slope - float64(loss)*in[h].weight)
		}
		node, nodeSlope = node+next[m]*weight, nodeSlope+next[m]*slope+slopes[m]*weight
		edge, edgeSlope = edge+p[m]*weight, edgeSlope+p[m]*slope
	}
	half := float64(t.Degree) / 2
	psi, density := lnCavity+math.Log(node)-half*math.Log(edge), nodeSlope/node-half*edgeSlope/edge
	return next, Point{Y: y, Phi: psi / y, Density: density, Sigma: psi - y*density}
}

// A line ties y to the density, y = u − κρ. With κ = 0 it fixes y. A large κ
// nearly fixes ρ, which holds the iteration where Σ(ρ) is not concave.
type line struct{ u, kappa float64 }

// relax iterates from the survey p at y, in place, to the fixed point on the
// line. It reports whether the last step was within the tolerance.
func (t *table) relax(p []float64, y float64, on line, tolerance float64, steps int) (at Point, ok bool) {
	mixer := newMixer(t.Degree)
	x := append(slices.Clone(p), 0) // Its last entry follows the density, with a lag.
	survey, density := x[:len(p)], &x[len(p)]
	defer copy(p, survey)
	if on.kappa > 0 {
		*density = (on.u - y) / on.kappa
	}
	for range steps {
		var next []float64
		if next, at = t.update(survey, max(on.u-on.kappa**density, leastY)); next == nil || math.IsNaN(at.Sigma) {
			return Point{Y: math.NaN()}, false
		}
		if next = append(next, 0); on.kappa > 0 {
			next[len(p)] = *density + min(0.5, 5/on.kappa)*(at.Density-*density)
		}
		if floats.Distance(next, x, 1) < tolerance {
			return at, true
		}
		mixer.step(x, next)
		floats.Scale(1/floats.Sum(survey), survey)
	}
	return at, false
}
