package rsb

import (
	"math"

	"github.com/fixedpoints/fixedpoints/fpca/internal/popkernel"
)

// gauge is a way to store messages: as c(a) ψ(a), divided by its sum. The 1RSB
// equation has the same form, and the same Ψ, for any positive c. What changes is
// which members are common and which carry a large weight Z^m.
type gauge struct {
	scale   message // c
	metric  message // 1 / (c(a) c(reverse a))
	weights popkernel.Weights
}

// plainGauge stores messages as the paper does.
func (t *tree) plainGauge() *gauge {
	g, _ := t.newGauge(message{1, 1, 1, 1})
	return g
}

// beliefGauge has c(a) = ψ̄(reverse a), so a hard field is as common as its edge
// state is in a solution. In the plain gauge at large μ, a few members in a
// million would carry all the weight.
func (t *tree) beliefGauge() *gauge {
	scale := message{1, 1, 1, 1}
	for _, a := range t.states {
		scale[a] = t.mean[reverse(a)]
	}
	if g, inRange := t.newGauge(scale); inRange {
		return g
	}
	return t.plainGauge()
}

// newGauge has the weights w_k(s,t) = e^{μs} f(s,k+t) c(s,t) / (c(1,s)^k c(0,s)^{d−1−k}).
func (t *tree) newGauge(c message) (g *gauge, inRange bool) {
	g, inRange = &gauge{scale: c}, true
	for a := range c {
		g.metric[a] = 1 / (c[a] * c[reverse(a)])
	}
	g.weights = popkernel.NewWeights(t.degree, func(k, s, other int) float64 {
		if !t.rule.Allows(uint8(s), k+other) {
			return 0
		}
		w := math.Exp(t.mu*float64(s)) * c[2*s+other] / (math.Pow(c[2+s], float64(k)) * math.Pow(c[s], float64(t.degree-1-k)))
		inRange = inRange && w < 1e130
		return w
	})
	return g, inRange
}

// edgeNorm returns Z_e = Σ ψ(s,t) χ(t,s) for the two messages on an edge.
func (g *gauge) edgeNorm(psi, chi *message) float64 {
	return psi[0]*chi[0]*g.metric[0] + (psi[1]*chi[2]+psi[2]*chi[1])*g.metric[1] + psi[3]*chi[3]*g.metric[3]
}

// normsOf returns Z_n and Z_e when all messages equal psi.
func (g *gauge) normsOf(psi message) (node, edge float64) {
	var out [1]message
	var norm [1]float64
	popkernel.Cavity(out[:], norm[:], []message{psi}, make([]uint32, len(g.weights)-1), g.weights)
	return norm[0] * g.edgeNorm(&psi, &out[0]), g.edgeNorm(&psi, &psi)
}
