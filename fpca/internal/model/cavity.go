package model

import "math/rand/v2"

// Cavity applies the cavity update of a model, the paper's equation 6 (derived
// in appendix B) with the field h(s) in place of μs:
//
//	Z[i→j] ψ[i→j](s, t) = e^{h(s)} Σ f(s, {t, s_k}) Π_k ψ[k→i](s_k, s),
//
// where k runs over the neighbours of i other than j, and the sum over their
// states. A message holds ψ(sender, receiver) at sender·q + receiver, in the
// numbers of the semiring. A field holds q logarithms in every semiring, with
// −∞ for a forbidden state; nil stands for zeros.
//
// For each s, let α_j(τ) be the weight with which the first j neighbours reach
// the tally τ, and β_j(τ) that with which the others lead from τ to acceptance.
// Then the sum for neighbour j is Σ_τ α_j(τ) β_{j+1}(τ + t), so one forward and
// one backward pass give all d messages.
//
// A Cavity allocates nothing after NewCavity. It is not safe for concurrent use.
type Cavity struct {
	// Marginal is the distribution of the node's state after Update or Node.
	Marginal []float64
	// LnZ holds ln Z[i→j] for each message of the last Update.
	LnZ []float64

	model *Model
	ring  *Semiring

	alpha, beta     [][]float64 // by layer and tally
	lnAlpha, lnBeta []float64   // the logarithm of what each layer was divided by
	lnRows          [][]float64 // the same for each message, and last the marginal, by own state
}

// NewCavity returns the update of a model in the given arithmetic.
func NewCavity(m *Model, ring *Semiring) *Cavity {
	d, width := m.Degree, m.Width()
	return &Cavity{
		Marginal: make([]float64, m.States), LnZ: make([]float64, d), model: m, ring: ring,
		alpha: Rows(d+1, width), beta: Rows(d+1, width),
		lnAlpha: make([]float64, d+1), lnBeta: make([]float64, d+1), lnRows: Rows(d+1, m.States),
	}
}

// Rows returns n rows of zeros. Rows(d, q·q) holds the messages of a node.
func Rows(n, length int) [][]float64 {
	all, rows := make([]float64, n*length), make([][]float64, n)
	for k := range rows {
		rows[k] = all[k*length:][:length:length]
	}
	return rows
}

// Update sets out[j], the message to neighbour j, from the d messages in, and
// fills Marginal and LnZ. It returns the logarithm of the node's weight,
//
//	Z_i = Σ_s e^{h(s)} Σ f(s, {s_k}) Π_k ψ[k→i](s_k, s).
//
// Messages and the marginal sum to One. A contradictory one is all Zero, and
// its logarithm is −∞. out and in must not share memory.
func (c *Cavity) Update(out, in [][]float64, field []float64) (lnZ float64) {
	q, d := c.model.States, c.model.Degree
	for s := range q {
		c.forward(s, in, field)
		c.backward(s, in, 1)
		for j := range d {
			c.lnRows[j][s] = c.join(out[j][s*q:][:q], s, j)
		}
		c.Marginal[s], c.lnRows[d][s] = c.alpha[d][0], c.lnAlpha[d]
	}
	for j := range d {
		c.LnZ[j] = c.ring.normalise(out[j], c.lnRows[j])
	}
	return c.ring.normalise(c.Marginal, c.lnRows[d])
}

// Message is Update for one neighbour, given the d−1 messages of the others.
// It returns ln Z[i→j].
func (c *Cavity) Message(out []float64, others [][]float64, field []float64) (lnZ float64) {
	q, d := c.model.States, c.model.Degree
	for s := range q {
		c.forward(s, others[:d-1], field)
		c.backward(s, nil, d)
		c.lnRows[0][s] = c.join(out[s*q:][:q], s, d-1)
	}
	return c.ring.normalise(out, c.lnRows[0])
}

// Node is Update without the messages: it fills Marginal and returns ln Z_i.
func (c *Cavity) Node(in [][]float64, field []float64) (lnZ float64) {
	d := c.model.Degree
	for s := range c.Marginal {
		c.forward(s, in, field)
		c.Marginal[s], c.lnRows[d][s] = c.alpha[d][0], c.lnAlpha[d]
	}
	return c.ring.normalise(c.Marginal, c.lnRows[d])
}

// forward fills α up to the layer len(in), for a node in the state s:
//
//	α_{j+1}(τ′) = Σ α_j(τ) ψ_j(t, s) over the arcs τ + t = τ′.
func (c *Cavity) forward(s int, in [][]float64, field []float64) {
	r, q, a := c.ring, c.model.States, c.model.Allowed[s]
	c.alpha[0][0], c.lnAlpha[0] = r.One, 0
	if a.Never {
		c.alpha[0][0] = r.Zero
	}
	if field != nil {
		c.lnAlpha[0] = field[s]
	}
	for j, psi := range in {
		from, to := c.alpha[j], c.alpha[j+1][:a.Layers[j].After]
		r.clear(to)
		for _, arc := range a.Layers[j].Arcs {
			to[arc.To] = r.Add(to[arc.To], r.Mul(from[arc.From], psi[int(arc.State)*q+s]))
		}
		c.lnAlpha[j+1] = c.lnAlpha[j] + r.rescale(to)
	}
}

// backward fills β down to the layer first, for a node in the state s:
//
//	β_j(τ) = Σ_t ψ_j(t, s) β_{j+1}(τ + t).
func (c *Cavity) backward(s int, in [][]float64, first int) {
	r, q, d, a := c.ring, c.model.States, c.model.Degree, c.model.Allowed[s]
	c.beta[d][0], c.lnBeta[d] = r.One, 0
	for j := d - 1; j >= first; j-- {
		from, to := c.beta[j][:a.Layers[j].Before()], c.beta[j+1]
		r.clear(from)
		for _, arc := range a.Layers[j].Arcs {
			from[arc.From] = r.Add(from[arc.From], r.Mul(in[j][int(arc.State)*q+s], to[arc.To]))
		}
		c.lnBeta[j] = c.lnBeta[j+1] + r.rescale(from)
	}
}

// join sets row[t] = Σ_τ α_j(τ) β_{j+1}(τ + t), up to a factor whose logarithm it returns.
func (c *Cavity) join(row []float64, s, j int) (ln float64) {
	r := c.ring
	r.clear(row)
	for _, arc := range c.model.Allowed[s].Layers[j].Arcs {
		row[arc.State] = r.Add(row[arc.State], r.Mul(c.alpha[j][arc.From], c.beta[j+1][arc.To]))
	}
	return c.lnAlpha[j] + c.lnBeta[j+1]
}

// Sample draws the states of all d neighbours of a node in the state s, with
// probability proportional to f(s, {s_k}) Π_k ψ[k→i](s_k, s). To fix a
// neighbour, give it a message with one state. It returns false if all weights
// are zero. The semiring must be SumProduct.
func (c *Cavity) Sample(rng *rand.Rand, neighbours []uint8, s int, in [][]float64) bool {
	q, a := c.model.States, c.model.Allowed[s]
	if c.backward(s, in, 0); a.Never || c.beta[0][0] == 0 {
		return false
	}
	tally := 0
	for j := range a.Layers {
		total := 0.0
		for _, arc := range a.Layers[j].From(tally) {
			// Each arc displaces the choice with its share of the weight so far.
			weight := in[j][int(arc.State)*q+s] * c.beta[j+1][arc.To]
			if total += weight; weight > 0 && rng.Float64()*total <= weight {
				neighbours[j], tally = uint8(arc.State), int(arc.To)
			}
		}
	}
	return true
}
