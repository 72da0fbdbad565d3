package kernel

import (
	"math"

	"github.com/fixedpoints/fixedpoints/fpca/internal/model"
)

// rescaleEvery is the number of neighbours after which products are rescaled.
const rescaleEvery = 4

// automaton holds the merged tallies of a two-state model in one list, by layer
// and then by the node's own state. Tally 0 is the one that is never accepted.
type automaton struct {
	degree int
	first  []int32    // layer k has the tallies from first[2k+s] to first[2k+s+1] for state s
	next   [][2]int32 // by tally and the neighbour's state
}

func newAutomaton(m *model.Model) *automaton {
	a := &automaton{degree: m.Degree, first: []int32{1}, next: [][2]int32{{}}}
	for k := range m.Degree + 1 {
		for _, allowed := range m.Allowed {
			width := 1 // the accepted tally, after the last neighbour
			if k < m.Degree {
				width = allowed.Layers[k].Before()
			}
			a.next = append(a.next, make([][2]int32, width)...)
			a.first = append(a.first, int32(len(a.next)))
		}
	}
	for s, allowed := range m.Allowed {
		for k, layer := range allowed.Layers {
			for _, arc := range layer.Arcs {
				a.next[a.first[2*k+s]+arc.From][arc.State] = a.first[2*k+2+s] + arc.To
			}
		}
	}
	return a
}

// answer is [model.Cavity.Update] without a field, and without its logarithms:
//
//	raw[k](s, t) ∝ Σ_τ α_k(τ) β_{k+1}(τ + t),   eq. (6).
//
// The two states are rescaled apart, by powers of two, since a hub can favour
// either by more than a float64 holds. alpha and beta have an entry for each
// tally, and exps one for each neighbour.
func (a *automaton) answer(raw, in []Message, alpha, beta []float64, exps []int32) {
	accepted := a.first[2*a.degree]
	beta[0], beta[accepted], beta[accepted+1] = 0, 1, 1
	var exp int32 // of state 1 over state 0
	for k := a.degree - 1; k >= 0; k-- {
		exps[k] = exp
		for s := range 2 {
			empty, full := float64(in[k][s]), float64(in[k][2+s])
			for t := a.first[2*k+s]; t < a.first[2*k+s+1]; t++ {
				to := a.next[t]
				alpha[t], beta[t] = 0, float64(empty*beta[to[0]])+float64(full*beta[to[1]])
			}
		}
		if k%rescaleEvery == 0 {
			exp += a.rescale(beta, k)
		}
	}
	alpha[1], alpha[2], exp = 1, 1, 0
	for k := range a.degree {
		if k%rescaleEvery == 0 {
			exp += a.rescale(alpha, k)
		}
		var sums [4]float64
		for s := range 2 {
			empty, full := float64(in[k][s]), float64(in[k][2+s])
			var ifEmpty, ifFull float64
			for t := a.first[2*k+s]; t < a.first[2*k+s+1]; t++ {
				x, to := alpha[t], a.next[t]
				ifEmpty += float64(x * beta[to[0]])
				ifFull += float64(x * beta[to[1]])
				alpha[to[0]] += float64(x * empty)
				alpha[to[1]] += float64(x * full)
			}
			share := power(min(max(bias+int32(2*s-1)*(exp+exps[k]), 0), bias))
			sums[2*s], sums[2*s+1] = float64(ifEmpty*share), float64(ifFull*share)
		}
		scale := power(2*bias - exponent((sums[0]+sums[1])+(sums[2]+sums[3])))
		raw[k] = Message{float32(sums[0] * scale), float32(sums[1] * scale), float32(sums[2] * scale), float32(sums[3] * scale)}
	}
}

// rescale brings the sum of each state's weights in layer k between 1 and 2. It
// returns the exponent that it took from state 1, less that from state 0.
func (a *automaton) rescale(weights []float64, k int) int32 {
	var exps [2]int32
	for s := range exps {
		layer, sum := weights[a.first[2*k+s]:a.first[2*k+s+1]], 0.0
		for _, w := range layer {
			sum += w
		}
		exps[s] = exponent(sum)
		for t := range layer {
			layer[t] *= power(2*bias - exps[s])
		}
	}
	return exps[1] - exps[0]
}

// bias is the exponent of 1, as a float64 stores it.
const bias = 1023

// exponent returns the biased exponent of x ≥ 0.
func exponent(x float64) int32 { return int32(math.Float64bits(x) >> 52) }

// power returns the power of two with a biased exponent, and 0 for 0.
func power(exp int32) float64 { return math.Float64frombits(uint64(exp) << 52) }
