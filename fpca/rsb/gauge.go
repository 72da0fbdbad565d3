package rsb

import (
	"math"
	"slices"

	"github.com/fixedpoints/fixedpoints/fpca/internal/popkernel"
	"github.com/fixedpoints/fixedpoints/fpca/rule"
)

// batch is the number of updates that are done at a time, in the innermost cache.
const batch = popkernel.BlockSets

// gauge is a way to store messages: as c(a) ψ(a), divided by its sum. The 1RSB
// equation has the same form, and the same Ψ, for any positive c. What changes is
// which members are common and which carry a large weight Z^m.
//
// It holds the kernels for that c, and is not safe for concurrent use.
type gauge struct {
	scale   message // c
	weights popkernel.Weights
	chain   *popkernel.Chain
}

var unscaled = message{1, 1, 1, 1}

// plainGauge stores messages as the paper does.
func (t *tree) plainGauge() *gauge { return newGauge(t.rule, t.mu, unscaled) }

// beliefGauge has c(a) = ψ̄(reverse a)^steepness. If the steepness is 1/m, a hard field
// is as common as its edge state is in a solution. In the plain gauge at large μ, a
// few members in a million would carry all the weight.
func (t *tree) beliefGauge(m float64) *gauge {
	scale := unscaled
	for _, a := range t.states {
		scale[a] = math.Pow(t.mean[reverse(a)], t.steepness)
	}
	if math.Pow(slices.Min(scale[:]), max(m, 1)*float64(t.degree)) < 1e-130 { // Products of 1/c would overflow.
		return t.plainGauge()
	}
	return newGauge(t.rule, t.mu, scale)
}

// newGauge has the weights w_k(s,t) = e^{μs} f(s,k+t) c(s,t) / (c(1,s)^k c(0,s)^{d−1−k}).
func newGauge(r rule.Rule, mu float64, c message) *gauge {
	weights := popkernel.NewWeights(r.Degree(), func(k, s, other int) float64 {
		if !r.Allows(uint8(s), k+other) {
			return 0
		}
		return math.Exp(mu*float64(s)) * c[2*s+other] / (math.Pow(c[2+s], float64(k)) * math.Pow(c[s], float64(r.Degree()-1-k)))
	})
	return &gauge{scale: c, weights: weights, chain: popkernel.NewChain(r, mu, c)}
}

// cavity updates a batch. Input j of set i is pool[inputs[j·batch+i]].
func (g *gauge) cavity(out []message, z []float64, pool []message, inputs []uint32) {
	if len(g.weights)-1 > popkernel.MaxRegisterInputs {
		g.chain.Cavity(out[:batch], z, pool, inputs)
		return
	}
	popkernel.Cavity(out[:batch], z, pool, inputs, g.weights)
}

// edgeNorm returns Z_e = Σ ψ(s,t) χ(t,s) for the two messages on an edge.
func (g *gauge) edgeNorm(psi, chi *message) (z float64) {
	for a := range psi {
		z += psi[a] / g.scale[a] * (chi[reverse(a)] / g.scale[reverse(a)])
	}
	return z
}

// normsOf returns Z_n and Z_e when all messages equal psi.
func (g *gauge) normsOf(psi message) (node, edge float64) {
	var out [1]message
	var norm [1]float64
	popkernel.Cavity(out[:], norm[:], []message{psi}, make([]uint32, len(g.weights)-1), g.weights)
	return norm[0] * g.edgeNorm(&psi, &out[0]), g.edgeNorm(&psi, &psi)
}
