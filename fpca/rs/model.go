// Package rs solves the replica-symmetric cavity equation of a rule on the
// infinite regular tree: its fixed points, their free entropy, their stability,
// and the entropy of pairs of solutions.
// Equations, sections and appendices are the paper's.
package rs

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/combin"

	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
	"github.com/fixedpoints/fixedpoints/fpca/rule"
)

// Message is the cavity message ψ[s_i][s_j] from node i to node j. It sums to one.
type Message [2][2]float64

// Model is the measure on a rule's solutions in which each occupied node weighs e^μ
// (Appendix B).
type Model struct {
	rule rule.Rule
	mu   float64

	// lnWays[n][k] = ln C(d−n, k): the ways to occupy k neighbours with n set aside.
	lnWays [2][]float64

	multistate *multistate // Nil for a rule in the paper's notation.
}

// NewModel returns the model of a rule at the chemical potential mu.
func NewModel(r rule.Rule, mu float64) (*Model, error) {
	r, err := rule.Parse(string(r))
	if err != nil {
		return nil, err
	}
	if err := input.Mu(mu); err != nil {
		return nil, err
	}
	m := &Model{rule: r, mu: mu}
	for aside := range 2 {
		n := r.Degree() - aside
		for k := 0; k <= n; k++ {
			m.lnWays[aside] = append(m.lnWays[aside], combin.LogGeneralizedBinomial(float64(n), float64(k)))
		}
	}
	return m, nil
}

// Rule returns the model's rule.
func (m *Model) Rule() rule.Rule { return m.rule }

// Mu returns the model's chemical potential.
func (m *Model) Mu() float64 { return m.mu }

// lnTerms fills dst[k] with the logarithm of
//
//	e^{μs} f(s, k+extra) C(n, k) ψ(1,s)^k ψ(0,s)^{n−k},
//
// where n = len(dst)−1 is d or d−1. Logarithms keep degree 128 in range.
func (m *Model) lnTerms(dst []float64, psi Message, s, extra int) {
	n := len(dst) - 1
	ways := m.lnWays[m.rule.Degree()-n]
	lnEmpty, lnOccupied := math.Log(psi[0][s]), math.Log(psi[1][s])
	for k := range dst {
		dst[k] = math.Inf(-1)
		if m.rule.Allows(uint8(s), k+extra) {
			dst[k] = m.mu*float64(s) + ways[k] + lnPower(lnOccupied, k) + lnPower(lnEmpty, n-k)
		}
	}
}

// lnPower returns ln xⁿ from ln x, with 0⁰ = 1.
func lnPower(lnX float64, n int) float64 {
	if n == 0 {
		return 0
	}
	return float64(n) * lnX
}

// fromLogs returns the message proportional to e^ln, and false if that is all zero.
func fromLogs(ln [4]float64) (psi Message, ok bool) {
	lnZ := floats.LogSumExp(ln[:])
	if math.IsInf(lnZ, 0) || math.IsNaN(lnZ) {
		return psi, false
	}
	for a := range ln {
		psi[a/2][a%2] = math.Exp(ln[a] - lnZ)
	}
	return psi, true
}

// Update applies the cavity equation once: eq. (10), with the μ of Appendix B.1,
//
//	ψ′(s,t) ∝ e^{μs} Σ_k f(s, k+t) C(d−1, k) ψ(1,s)^k ψ(0,s)^{d−1−k}.
//
// It returns false if ψ is contradictory, so that all four sums vanish, and for a multistate rule.
func (m *Model) Update(psi Message) (next Message, ok bool) {
	if m.multistate != nil {
		return next, false
	}
	var buffer [rule.MaxDegree]float64
	var ln [4]float64
	terms := buffer[:m.rule.Degree()]
	for a := range ln {
		m.lnTerms(terms, psi, a/2, a%2)
		ln[a] = floats.LogSumExp(terms)
	}
	return fromLogs(ln)
}

// NodeTypes returns p[s][k], the share of nodes in state s with k occupied
// neighbours, and the logarithm of its normalisation Z_n, eq. (13):
//
//	p(s,k) = e^{μs} f(s,k) C(d,k) ψ(1,s)^k ψ(0,s)^{d−k} / Z_n.
//
// If ψ is contradictory or the rule multistate, p is zero and ln Z_n is −∞.
func (m *Model) NodeTypes(psi Message) (p [2][]float64, lnZ float64) {
	n := m.rule.Degree() + 1
	all := make([]float64, 2*n)
	p = [2][]float64{all[:n:n], all[n:]}
	if m.multistate != nil {
		return p, math.Inf(-1)
	}
	for s := range p {
		m.lnTerms(p[s], psi, s, 0)
	}
	lnZ = floats.LogSumExp(all)
	for i, ln := range all {
		all[i] = 0
		if !math.IsInf(ln, -1) {
			all[i] = math.Exp(ln - lnZ)
		}
	}
	return p, lnZ
}

// edgeNorm returns Z_e = Σ ψ(s,t) ψ(t,s), eq. (14).
func (psi Message) edgeNorm() float64 {
	return psi[0][0]*psi[0][0] + 2*psi[0][1]*psi[1][0] + psi[1][1]*psi[1][1]
}

// distance returns the Frobenius norm of ψ − other.
func (psi Message) distance(other Message) float64 {
	sum := 0.0
	for a := range 4 {
		diff := psi[a/2][a%2] - other[a/2][a%2]
		sum += diff * diff
	}
	return math.Sqrt(sum)
}
