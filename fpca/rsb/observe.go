package rsb

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/fixedpoints/fixedpoints/fpca/internal/popkernel"
)

// observation is what one generation of a population gives.
type observation struct {
	psi     float64 // Ψ = ln E[Z_n^m] − (d/2) ln E[Z_e^m]
	phiInt  float64 // φ_int = ∂Ψ/∂m
	density float64
	frozen  float64 // The share of frozen nodes.

	mean     message
	variance float64
}

// observe samples that many batches of stars, each weighted by Z_n^m. It returns
// false if all were contradictory.
//
// Two things cut the noise in Ψ. The edges pair each message of a star with the
// next, so that one message's pull on the two terms cancels. And Z_n and Z_e are
// linear in each message, so their means over the population are known exactly,
// and their sampling error tells most of that of Z_n^m and Z_e^m.
func (p *population) observe(m float64, batches int) (o observation, ok bool) {
	o.mean, o.variance = p.moments()
	meanNode, meanEdge := p.normsOf(o.mean)
	d, s := float64(p.degree), p.stars
	var node, edge, ring, pairs, control [batch]float64
	var sum struct{ node, edge, entropy, occupied, frozen, control, controlSquared, nodeControl, edgeControl float64 }
	for range batches {
		p.source.Draw(s.inputs[:p.degree*batch], 0, len(p.pool))
		s.evaluate(p.pool)
		popkernel.Power(node[:], s.norm[:], m)
		floats.ScaleTo(control[:], 1/meanNode, s.norm[:])
		floats.AddConst(d/2-1, control[:])
		clear(ring[:])
		for j := range p.degree {
			others := s.row((j + 1) % p.degree)
			for i, index := range s.row(j) {
				pairs[i] = p.edgeNorm(&p.pool[index], &p.pool[others[i]])
			}
			popkernel.Power(edge[:], pairs[:], m)
			floats.AddScaled(ring[:], 1/d, edge[:])
			floats.AddScaled(control[:], -0.5/meanEdge, pairs[:])
		}
		sum.node += floats.Sum(node[:])
		sum.edge += floats.Sum(ring[:])
		sum.entropy += floats.Dot(node[:], s.entropy[:])
		sum.occupied += floats.Dot(node[:], s.occupied[:])
		sum.frozen += floats.Dot(node[:], s.frozen[:])
		sum.control += floats.Sum(control[:])
		sum.controlSquared += floats.Dot(control[:], control[:])
		sum.nodeControl += floats.Dot(node[:], control[:])
		sum.edgeControl += floats.Dot(ring[:], control[:])
	}
	n := float64(batches * batch)
	o.psi = math.Log(sum.node/n) - d/2*math.Log(sum.edge/n)
	// Take off the regression on the control, whose true mean is zero.
	offset := sum.control / n
	if variance := sum.controlSquared/n - offset*offset; variance > 1e-12 {
		covariance := sum.nodeControl/sum.node - d/2*sum.edgeControl/sum.edge - (1-d/2)*offset
		o.psi -= covariance / variance * offset
	}
	o.density, o.frozen = sum.occupied/sum.node, sum.frozen/sum.node
	o.phiInt = sum.entropy/sum.node + p.mu*o.density
	return o, !math.IsNaN(o.psi+o.phiInt) && !math.IsInf(o.psi, 0)
}
