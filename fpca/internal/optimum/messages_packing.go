package optimum

import (
	"math"
	"math/rand/v2"

	"github.com/fixedpoints/fixedpoints/fpca/graph"
)

// packingMessages is the update for independent sets, where a message is one
// number, the probability that the sender is empty:
//
//	u[i→j] = 1 / (1 + e^field Π_{k≠j} u[k→i]).
type packingMessages struct {
	first, opposite []int32
	sent, in        []float32
	odds            []float32 // as logarithms to the base 2
}

func newPackingMessages(g *graph.Graph) *packingMessages {
	m := &packingMessages{sent: make([]float32, 2*g.Edges()), odds: make([]float32, g.Nodes())}
	m.first, m.opposite = arcs(g)
	m.in = make([]float32, 2*g.Edges())
	return m
}

func (m *packingMessages) steps() int64 { return int64(len(m.odds) + len(m.sent)) }

func (m *packingMessages) reset(rng *rand.Rand) {
	for e := range m.sent {
		m.sent[e] = float32(8+rng.IntN(8)) / 16
	}
	clear(m.odds)
}

func (m *packingMessages) sweep(mu, r float64) {
	field, rate := float32(mu*math.Log2E), float32(r)
	sent, first := m.sent, m.first[0]
	for i, end := range m.first[1:] {
		opposite, out := m.opposite[first:end], sent[first:end]
		in := m.in[first:end]
		first = end
		// The conversions keep products from being fused, so all processors agree.
		product := float64(roughExp2(field + float32(rate*m.odds[i])))
		for k, e := range opposite {
			in[k] = sent[e]
			product *= float64(sent[e])
		}
		odds := float32(max(product, 0x1p-100))
		m.odds[i] = max(-mostOdds, min(roughLog2(odds), mostOdds))
		for k, u := range in {
			out[k] = (out[k] + u/(u+odds)) * 0.5
		}
	}
}

func (m *packingMessages) likeliest() []uint8 { return positive(m.odds) }

// roughLog2 reads the bits of a float as its logarithm, which is off by at most
// 0.09. That is enough for reinforcement, and much quicker than math.Log2.
func roughLog2(x float32) float32 {
	return float32(float32(int32(math.Float32bits(x))-127<<23) * 0x1p-23)
}

// roughExp2 is the inverse of roughLog2.
func roughExp2(x float32) float32 {
	return math.Float32frombits(uint32(int32(x*(1<<23)) + 127<<23))
}
