package statepop

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/fixedpoints/fixedpoints/fpca/internal/popkernel"
)

// Sample returns the internal entropy, and the share of frozen nodes, from that many
// batches of planted stars. The entropy is eq. (22), with stars and edges drawn apart:
//
//	φ_int − μρ = φ − μρ + E[ln z_n] − (d/2) E[ln z_e].
//
// In that form it is stationary in the population, whose jitter therefore hardly shows.
func (p *Planted) Sample(batches int) (entropy, frozen float64) {
	lnSeen, lnPath := p.meanLnSeen(), p.meanLnPath()
	node, n := 0.0, float64(batches*Batch)
	for range batches {
		controls := p.plantStars()
		floats.AddConst(-float64(p.degree)*lnSeen, controls[0][:])
		floats.AddConst(-lnPath, controls[1][:])
		var ln lanes
		popkernel.Log(ln[:], p.node[:])
		node += p.plane.residual(&ln, &controls) / n
		p.beliefs()
		frozen += floats.Sum(p.frozen[:]) / n
	}
	entropy = p.phi + node - float64(p.degree)/2*p.meanLnEdge(1+2*p.degree*batches*Batch/(len(p.turns)*p.each))
	for s, share := range p.nodes {
		entropy -= p.mu * share * float64(p.occupied[s])
	}
	return entropy, frozen
}

// plantStars grows a batch of stars and weighs them. It returns two sums whose means are
// known, and which add up to ln z_n if a star is frozen: Σ_j ln y_j at the planted kinds, and the
// logarithm of the probability of the planted path.
func (p *Planted) plantStars() (controls [2]lanes) {
	var tallies [Batch]int
	systematic(tallies[:], p.nodes, p.rng.Float64())
	factors, ln, stream := [2]lanes{ones, ones}, lanes{}, p.stream
	for i, state := range tallies {
		factors[1][i] = p.nodes[state]
	}
	var arcs [Batch]int32
	for j, layer := range p.layers {
		for i, tally := range tallies {
			bits, member := stream.next(p.each)
			next := p.draws[j][tally].at(bits)
			p.inputs[j][i], tallies[i], arcs[i] = int(next.kind)*p.each+member, int(next.tally), next.arc
		}
		p.read(p.pool.seen, j)
		for i, arc := range arcs {
			factors[0][i] *= p.seen[j][layer[arc].kind][i]
			factors[1][i] *= layer[arc].p
		}
		if j%8 == 7 || j == p.degree-1 { // So many floors cannot underflow.
			for c := range controls {
				popkernel.Log(ln[:], factors[c][:])
				floats.Add(controls[c][:], ln[:])
				factors[c] = ones
			}
		}
	}
	p.stream, p.node = stream, p.total()
	return controls
}

// meanLnSeen returns E[ln y] at the planted kind, over the whole population.
func (p *Planted) meanLnSeen() (mean float64) {
	y, ln := make([]float64, p.each), make([]float64, p.each)
	for _, turn := range p.turns {
		column(y, p.pool.seen[turn.from*p.each*len(p.kinds)+turn.to:], len(p.kinds))
		popkernel.Log(ln, y)
		mean += p.kinds[turn.to].share * turn.weight * floats.Sum(ln) / float64(p.each)
	}
	return mean
}

// meanLnPath returns E[ln P] for the probability P of a node's state and its neighbours' kinds.
func (t *Tree) meanLnPath() (mean float64) {
	for _, share := range t.nodes {
		mean += share * math.Log(share+1e-300)
	}
	before := t.nodes
	for j, layer := range t.layers {
		after := make([]float64, t.widths[j+1])
		for _, a := range layer {
			after[a.to] += before[a.from] * a.p
			mean += before[a.from] * a.p * math.Log(a.p+1e-300)
		}
		before = after
	}
	return mean
}

// meanLnEdge returns E[ln z_e] over planted edges. For each pair of kinds it pairs every
// member with the one a random distance on, that many times.
func (p *Planted) meanLnEdge(shifts int) (mean float64) {
	n, size := len(p.kinds), p.Size()
	if p.columns == nil {
		p.columns = make([]float64, 3*n*size)
	}
	// Component k of the members of one kind. The second holds them twice, for the shift to wrap round.
	sent := func(k, kind int) []float64 { return p.columns[k*size+kind*p.each:][:p.each] }
	seen := func(k, kind int) []float64 { return p.columns[n*size+2*(k*size+kind*p.each):][:2*p.each] }
	for kind := range n {
		for k := range n {
			column(sent(k, kind), p.pool.sent[kind*p.each*n+k:], n)
			column(seen(k, kind)[:p.each], p.pool.seen[kind*p.each*n+k:], n)
			copy(seen(k, kind)[p.each:], seen(k, kind))
		}
	}
	var sum, ln lanes
	for _, turn := range p.turns {
		for range shifts {
			_, shift := p.stream.next(p.each)
			for i := 0; i < p.each; i += Batch {
				var z lanes
				for k := range p.kinds {
					addProduct(&z, p.kinds[k].share, (*lanes)(sent(k, turn.to)[i:]), (*lanes)(seen(k, turn.from)[i+shift:]))
				}
				popkernel.Log(ln[:], z[:])
				addProduct(&sum, p.kinds[turn.to].share*turn.weight, &ln, &ones)
			}
		}
	}
	return floats.Sum(sum[:]) / float64(shifts*p.each)
}

// plane is the regression of a quantity on two controls of mean zero.
type plane struct {
	count, sum         float64
	uu, uv, vv, uy, vy float64
}

// residual returns the sum of y less its regression. The slopes come from the earlier batches
// alone, and so add no bias.
func (f *plane) residual(y *lanes, controls *[2]lanes) float64 {
	const ridge = 1e-9 // A control can be constant, or a multiple of the other.
	u, v := controls[0][:], controls[1][:]
	uu, vv := f.uu+ridge*(1+f.uu), f.vv+ridge*(1+f.vv)
	det := uu*vv - f.uv*f.uv
	// What is fitted is y − u − v, which is zero for frozen stars.
	rest := *y
	floats.Sub(rest[:], u)
	floats.Sub(rest[:], v)
	sum := floats.Sum(rest[:])
	residual := sum - ((f.uy*vv-f.vy*f.uv)*floats.Sum(u)+(f.vy*uu-f.uy*f.uv)*floats.Sum(v))/det
	f.count, f.sum = f.count+Batch, f.sum+sum
	floats.AddConst(-f.sum/f.count, rest[:])
	f.uu, f.uv, f.vv = f.uu+floats.Dot(u, u), f.uv+floats.Dot(u, v), f.vv+floats.Dot(v, v)
	f.uy, f.vy = f.uy+floats.Dot(u, rest[:]), f.vy+floats.Dot(v, rest[:])
	return residual
}
