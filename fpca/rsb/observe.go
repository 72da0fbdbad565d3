package rsb

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/fixedpoints/fixedpoints/fpca/internal/popkernel"
)

// observation is what one generation of a population gives.
type observation struct {
	mean     message
	variance float64
	sums     [starSums]float64
}

// The sums over stars, with n = Z_n^m, e the mean Z_e^m of a star, and c the control.
const (
	sumStars = iota
	sumN
	sumE
	sumNEntropy
	sumNOccupied
	sumNFrozen
	sumC
	sumCC
	sumNC
	sumEC
	starSums
)

// observe samples that many batches of stars, each weighted by Z_n^m.
//
// Two things cut the noise in Ψ. The edges pair each message of a star with the
// next, so that one message's pull on the two terms cancels. And Z_n and Z_e are
// linear in each message, so their means over the population are known exactly,
// and their sampling error tells most of that of Z_n^m and Z_e^m.
func (p *population) observe(m float64, batches int) (o observation) {
	o.mean, o.variance = p.moments()
	meanNode, meanEdge := p.normsOf(o.mean)
	d, s := float64(p.degree), p.stars
	var node, edge, ring, pairs, control [batch]float64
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
		floats.Add(o.sums[:], []float64{
			sumStars:     batch,
			sumN:         floats.Sum(node[:]),
			sumE:         floats.Sum(ring[:]),
			sumNEntropy:  floats.Dot(node[:], s.entropy[:]),
			sumNOccupied: floats.Dot(node[:], s.occupied[:]),
			sumNFrozen:   floats.Dot(node[:], s.frozen[:]),
			sumC:         floats.Sum(control[:]),
			sumCC:        floats.Dot(control[:], control[:]),
			sumNC:        floats.Dot(node[:], control[:]),
			sumEC:        floats.Dot(ring[:], control[:]),
		})
	}
	return o
}

// reading returns Ψ = ln E[Z_n^m] − (d/2) ln E[Z_e^m] and the averages under the
// weight Z_n^m. It pools the samples first, since the logarithm of a few is biased.
func (t *tree) reading(observations []observation) Reading {
	var sum [starSums]float64
	for i := range observations {
		floats.Add(sum[:], observations[i].sums[:])
	}
	n, half := sum[sumStars], float64(t.degree)/2
	r := Reading{
		Psi:     math.Log(sum[sumN]/n) - half*math.Log(sum[sumE]/n),
		Density: sum[sumNOccupied] / sum[sumN],
		Frozen:  sum[sumNFrozen] / sum[sumN],
	}
	r.PhiInt = sum[sumNEntropy]/sum[sumN] + t.mu*r.Density
	// Take off the regression on the control, whose true mean is zero.
	offset := sum[sumC] / n
	if variance := sum[sumCC]/n - offset*offset; variance > 1e-12 {
		covariance := sum[sumNC]/sum[sumN] - half*sum[sumEC]/sum[sumE] - (1-half)*offset
		r.Psi -= covariance / variance * offset
	}
	return r
}
