package popkernel

import (
	"math"

	"github.com/fixedpoints/fixedpoints/fpca/rule"
)

var zeros, ones = block{}, filled(1, 1)

// Chain evaluates a node by reading its neighbours one at a time. It counts the
// occupied ones, or the empty ones, only as far as the rule tells them apart, so
// independent sets need two tallies at any degree.
//
// A Chain is not safe for concurrent use.
type Chain struct {
	degree  int
	mu      float64
	counted int // The state that is counted.

	// The pool holds scale(a) ψ(a), and so does the result of an update.
	scale, unscale Message

	accept  []block    // e^{μs} f(s, tally). The last tally stands for all greater ones.
	in      []incoming // The message of each neighbour.
	forward [][]block  // α_j(tally), the weight of the first j neighbours.
	back    []block    // β(tally), the weight with which the rest lead to acceptance.
	out     [2]block
	node    block // The weight of each state of a star's centre.
	sum     block
	end     block // The weight of each state of one neighbour.
	ends    block // Σ_j w ln w over those weights w.
}

// NewChain returns the chain of a rule at the chemical potential mu, for messages
// that are stored as scale(a) ψ(a).
func NewChain(r rule.Rule, mu float64, scale Message) *Chain {
	d := r.Degree()
	up, down := 0, 0 // The counts of occupied and of empty neighbours from which the symbols are equal.
	for k := range d {
		if r[k] != r[k+1] {
			up, down = k+1, max(down, d-k)
		}
	}
	c := &Chain{degree: d, mu: mu, counted: 1, scale: scale, in: make([]incoming, d), forward: make([][]block, d+1)}
	if down < up {
		c.counted = 0
	}
	for a := range scale {
		c.unscale[a] = 1 / scale[a]
	}
	for tally := range min(up, down) + 1 {
		var w [2]float64
		for s := range w {
			if r.Allows(uint8(s), [2]int{d - tally, tally}[c.counted]) {
				w[s] = math.Exp(mu * float64(s))
			}
		}
		c.accept = append(c.accept, filled(w[0], w[1]))
	}
	c.back = make([]block, len(c.accept))
	for j := range c.forward {
		c.forward[j] = make([]block, min(j+1, len(c.accept)))
	}
	c.forward[0][0] = ones
	return c
}

// read gathers count messages for each set of a block, and fills the forward
// weights. Message j of set i is pool[inputs[j·stride+i]].
func (c *Chain) read(pool []Message, inputs []uint32, stride, count int) {
	last := len(c.accept) - 1
	for j := range count {
		in, before, after := &c.in[j], c.forward[j], c.forward[j+1]
		in.gather(pool, inputs[j*stride:], &c.unscale)
		for tally := range after {
			stay, rise, keeps := &zeros, &zeros, &in.from[1-c.counted]
			if tally < len(before) {
				stay = &before[tally]
			}
			if tally > 0 {
				rise = &before[tally-1]
			}
			if tally == last {
				keeps = &in.both
			}
			after[tally].combine(stay, keeps, rise, &in.from[c.counted])
			if liftsAfter(j+1, count) {
				after[tally].lift()
			}
		}
	}
}

// meet sets dst = Σ_tally α(tally) β(tally + rise).
func meet(dst *block, alpha, beta []block, rise int) {
	sum := &zeros
	for tally := range alpha {
		dst.combine(sum, &ones, &alpha[tally], &beta[min(tally+rise, len(beta)-1)])
		sum = dst
	}
}

// send sets out[t] to the weight of neighbour j's state t, given all other neighbours.
func (c *Chain) send(j int, beta []block) {
	meet(&c.out[1-c.counted], c.forward[j], beta, 0)
	meet(&c.out[c.counted], c.forward[j], beta, 1)
}

// Cavity is the function Cavity, for a multiple of BlockSets sets.
func (c *Chain) Cavity(out []Message, z []float64, pool []Message, inputs []uint32) {
	for first := 0; first < len(out); first += BlockSets {
		c.read(pool, inputs[min(first, len(inputs)):], len(out), c.degree-1)
		c.send(c.degree-1, c.accept)
		to0, to1, scale := &c.out[0], &c.out[1], &c.scale
		for i := range BlockSets {
			z[first+i] = normalise(&out[first+i],
				float64(to0[2*i]*scale[0]), float64(to1[2*i]*scale[1]), float64(to0[2*i+1]*scale[2]), float64(to1[2*i+1]*scale[3]))
		}
	}
}

// Stars describes nodes that each receive d messages.
type Stars struct {
	Norm     [BlockSets]float64 // Z_n, of the paper's equation 8.
	Entropy  [BlockSets]float64 // The star's part of the Bethe entropy.
	Occupied [BlockSets]float64 // The belief that the centre is occupied.
	Frozen   [BlockSets]float64 // 1 if that belief is certain, else 0.

	// Asymmetry is ½ Σ_j (H(b_j) − H(b_centre)), for the beliefs of single nodes. The two
	// ends of an edge are alike, so its mean is zero at a solution. Yet it holds most
	// of the scatter of Entropy, which counts the centre once for each edge.
	Asymmetry [BlockSets]float64
}

// Norms sets dst to Z_n for a block of stars. Message j of star i is pool[inputs[j·BlockSets+i]].
func (c *Chain) Norms(dst *[BlockSets]float64, pool []Message, inputs []uint32) {
	c.read(pool, inputs, BlockSets, c.degree)
	meet(&c.node, c.forward[c.degree], c.accept, 0)
	for i := range dst {
		dst[i] = c.node[2*i] + c.node[2*i+1]
	}
}

// Stars is Norms with the rest. With b the beliefs, the entropy is that of the star
// less half that of each edge:
//
//	H(b_star) − ½ Σ_j H(b_j) = ln Z_n − μ b(1) + ½ Σ_j Σ_a b_j(a) ln(b_j(a) / ψ_j(a)²).
//
// Its mean is the paper's φ_int − μρ (equation 22). But it scatters far less than
// ln Z_n and ln Z_e do, and it vanishes star by star in a locked cluster.
func (c *Chain) Stars(s *Stars, pool []Message, inputs []uint32) {
	c.Norms(&s.Norm, pool, inputs)
	beta, last := c.accept, len(c.accept)-1
	c.sum, c.ends = zeros, zeros
	for j := c.degree - 1; j >= 0; j-- {
		in := &c.in[j]
		c.send(j, beta)
		c.sum.addEntropy(&c.out[0], &in.from[0])
		c.sum.addEntropy(&c.out[1], &in.from[1])
		c.addEnd(in)
		if j > 0 {
			for tally := range c.forward[j] {
				c.back[tally].combine(&beta[tally], &in.from[1-c.counted], &beta[min(tally+1, last)], &in.from[c.counted])
			}
			beta = c.back
		}
	}
	Log(s.Entropy[:], s.Norm[:])
	centre, half := zeros, float64(c.degree)/2
	centre.addEntropy(&c.node, &ones)
	for i := range BlockSets {
		empty, occupied, scale := c.node[2*i], c.node[2*i+1], 1/(s.Norm[i]+smallest)
		s.Occupied[i], s.Frozen[i] = occupied*scale, float64(isZero(empty)|isZero(occupied))
		s.Entropy[i] = (1-half)*s.Entropy[i] + (c.sum[2*i]+c.sum[2*i+1])*scale/2 - c.mu*s.Occupied[i]
		s.Asymmetry[i] = (half*(centre[2*i]+centre[2*i+1]) - (c.ends[2*i]+c.ends[2*i+1])/2) * scale
	}
}

// addEnd adds to ends the neighbour that was last sent to.
func (c *Chain) addEnd(in *incoming) {
	to0, to1, from0, from1 := &c.out[0], &c.out[1], &in.from[0], &in.from[1]
	for i := 0; i < len(c.end); i += 2 {
		c.end[i] = float64(to0[i]*from0[i]) + float64(to0[i+1]*from0[i+1])
		c.end[i+1] = float64(to1[i]*from1[i]) + float64(to1[i+1]*from1[i+1])
	}
	c.ends.addEntropy(&c.end, &ones)
}

// Edges describes edges that each carry two messages.
type Edges struct {
	Norm     [BlockSets]float64 // Z_e = Σ ψ(s,t) χ(t,s), of the paper's equation 9.
	Occupied [BlockSets]float64 // The belief that an end is occupied.
}

// Edges joins the messages j and k of each star that was last evaluated.
func (c *Chain) Edges(e *Edges, j, k int) {
	psi, chi := &c.in[j].from, &c.in[k].from
	for i := range BlockSets {
		one, both := psi[0][2*i+1]*chi[1][2*i]+psi[1][2*i]*chi[0][2*i+1], psi[1][2*i+1]*chi[1][2*i+1]
		norm := psi[0][2*i]*chi[0][2*i] + one + both
		e.Norm[i], e.Occupied[i] = norm, (one/2+both)/(norm+smallest)
	}
}

// isZero returns 1 if x ≥ 0 is zero and else 0, without a branch.
func isZero(x float64) int { return int((math.Float64bits(x) - 1) >> 63) }
