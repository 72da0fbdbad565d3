package rsb

import (
	"math"
	"unsafe"

	"gonum.org/v1/gonum/floats"

	"github.com/fixedpoints/fixedpoints/fpca/internal/popkernel"
)

// observation is what one look at a population gives.
type observation struct {
	mean     []float64
	variance float64
	sums     [starSums]float64
}

// The sums over stars, with n = Z_n^m, e the mean Z_e^m of a star, and u and v the controls.
const (
	sumStars = iota
	sumN
	sumE
	sumNWhole // Over the stars that give the next four.
	sumNEntropy
	sumNAsymmetry
	sumNFrozen
	sumNOccupied
	sumEOccupied
	sumU
	sumV
	sumUU
	sumUV
	sumVV
	sumNU
	sumNV
	sumEU
	sumEV
	starSums
)

// control is Z_n/E[Z_n] − 1 − (d/2)(Z_e/E[Z_e] − 1) for a block of stars. Z_n and Z_e are
// linear in each message, so their means follow from the mean message, and its own is zero.
type control struct {
	meanNode, meanEdge float64
	values             [batch]float64
}

func newControl(g *gauge, mean message) (c control) {
	c.meanNode, c.meanEdge = g.normsOf(mean)
	return c
}

func (c *control) setNodes(norms *[batch]float64, degree int) {
	floats.ScaleTo(c.values[:], 1/c.meanNode, norms[:])
	floats.AddConst(float64(degree)/2-1, c.values[:])
}

func (c *control) addEdges(edges *popkernel.Edges) {
	floats.AddScaled(c.values[:], -0.5/c.meanEdge, edges.Norm[:])
}

func flatten(messages []message) []float64 { return unsafe.Slice(&messages[0][0], 4*len(messages)) }

// observe samples that many batches of stars.
//
// The edges pair each message of a star with the next, so that one message's pull
// on the two terms of Ψ cancels. Two controls tell most of the noise that is left.
// One takes the messages as they are, and is exact where they hardly differ. The
// other raises every factor to the power m, and is exact where a star is frozen.
func (p *population) observe(batches int) (o observation) {
	mean, variance := p.moments()
	o.mean, o.variance = mean[:], variance
	popkernel.Power(flatten(p.powers), flatten(p.pool), p.m)
	var meanPower message
	for i := range p.powers {
		for a, v := range &p.powers[i] {
			meanPower[a] += v
		}
	}
	floats.Scale(1/float64(len(p.powers)), meanPower[:])
	linear, powered := newControl(p.gauge, mean), newControl(p.powered, meanPower)

	var stars popkernel.Stars
	var edges popkernel.Edges
	var node, edge, ring [batch]float64
	n, e, u, v, d := node[:], ring[:], linear.values[:], powered.values[:], float64(p.degree)
	p.stars.Shift(p.rng)
	for b := range batches {
		for j := range p.stars {
			p.stars.Draw(j, p.inputs[j*batch:][:batch], 0, len(p.pool))
		}
		// The entropy costs the most and scatters the least, so half of the stars do for it.
		whole := 2*b < batches
		if whole {
			p.chain.Stars(&stars, p.pool, p.inputs)
		} else {
			p.chain.Norms(&stars.Norm, p.pool, p.inputs)
		}
		linear.setNodes(&stars.Norm, p.degree)
		p.powered.chain.Norms(&node, p.powers, p.inputs)
		powered.setNodes(&node, p.degree)
		popkernel.Power(n, stars.Norm[:], p.m)
		clear(e)
		for j := range p.degree {
			p.powered.chain.Edges(&edges, j, (j+1)%p.degree)
			powered.addEdges(&edges)
			p.chain.Edges(&edges, j, (j+1)%p.degree)
			linear.addEdges(&edges)
			popkernel.Power(edge[:], edges.Norm[:], p.m)
			floats.AddScaled(e, 1/d, edge[:])
			o.sums[sumEOccupied] += floats.Dot(edge[:], edges.Occupied[:]) / d
		}
		if whole {
			o.sums[sumNWhole] += floats.Sum(n)
			o.sums[sumNEntropy] += floats.Dot(n, stars.Entropy[:])
			o.sums[sumNAsymmetry] += floats.Dot(n, stars.Asymmetry[:])
			o.sums[sumNFrozen] += floats.Dot(n, stars.Frozen[:])
			o.sums[sumNOccupied] += floats.Dot(n, stars.Occupied[:])
		}
		floats.Add(o.sums[:], []float64{
			sumStars: batch, sumN: floats.Sum(n), sumE: floats.Sum(e),
			sumU: floats.Sum(u), sumV: floats.Sum(v), sumUU: floats.Dot(u, u), sumUV: floats.Dot(u, v), sumVV: floats.Dot(v, v),
			sumNU: floats.Dot(n, u), sumNV: floats.Dot(n, v), sumEU: floats.Dot(e, u), sumEV: floats.Dot(e, v),
		})
	}
	return o
}

func pooled(observations []observation) (sum [starSums]float64) {
	for i := range observations {
		floats.Add(sum[:], observations[i].sums[:])
	}
	return sum
}

// reading returns Ψ = ln E[Z_n^m] − (d/2) ln E[Z_e^m], equation 19, and the averages under
// the weights Z_n^m and Z_e^m. It pools the samples first, since the logarithm of a few is biased.
func (t *tree) reading(observations []observation) Reading {
	sum := pooled(observations)
	n, half := sum[sumStars], float64(t.degree)/2
	r := Reading{
		Psi:     math.Log(sum[sumN]/n) - half*math.Log(sum[sumE]/n),
		Density: sum[sumEOccupied] / sum[sumE],
		Frozen:  sum[sumNFrozen] / sum[sumNWhole],
	}
	r.PhiInt = sum[sumNEntropy]/sum[sumNWhole] + t.mu*r.Density

	// Take off the regression on u, and then that on the part of v that u does not explain.
	const negligible = 1e-10
	u, v := sum[sumU]/n, sum[sumV]/n
	uu, uv, vv := sum[sumUU]/n-u*u, sum[sumUV]/n-u*v, sum[sumVV]/n-v*v
	psiU := sum[sumNU]/sum[sumN] - half*sum[sumEU]/sum[sumE] - (1-half)*u
	psiV := sum[sumNV]/sum[sumN] - half*sum[sumEV]/sum[sumE] - (1-half)*v
	if uu > negligible {
		r.Psi -= psiU / uu * u
		v, vv, psiV = v-uv/uu*u, vv-uv/uu*uv, psiV-uv/uu*psiU
	}
	if vv > negligible*(1+uu) {
		r.Psi -= psiV / vv * v
	}
	return r
}
