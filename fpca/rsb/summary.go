package rsb

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/fixedpoints/fixedpoints/fpca/rs"
)

// steadied returns a quantity less its regression on the mismatch and the asymmetry.
// At a high degree that takes off most of the noise.
func (e *ensemble) steadied(of quantity) quantity {
	return e.controlled(e.controlled(of, mismatchOf), e.controlled(asymmetryOf, mismatchOf))
}

// controlled returns a quantity less its regression on another, whose true mean is zero.
func (e *ensemble) controlled(of, control quantity) quantity {
	var controls, values []float64
	for _, r := range e.records {
		for seen := range slices.Chunk(r.settled(), 1) {
			controls, values = append(controls, control(r, seen)), append(values, of(r, seen))
		}
	}
	_, slope := stat.LinearRegression(controls, values, nil, false)
	if !(stat.Variance(controls, nil) > 1e-22) || math.IsNaN(slope) {
		return of
	}
	return func(r *record, seen []observation) float64 { return of(r, seen) - slope*control(r, seen) }
}

// estimate returns a quantity with an error that includes its bias. What a finite size
// adds falls as 1/M, so it is a third of the change since the last size, less that
// many standard errors of noise. A change that stands out from the noise may also
// be a slow drift, and then counts in full.
func (e *ensemble) estimate(of quantity, noise float64) Estimate {
	value := across(e.records, func(r *record) float64 { return of(r, r.settled()) })
	change := e.change(of)
	bias := max(0, (math.Abs(change.Value)-noise*change.Err)/(growth-1), math.Abs(change.Value)-significance*change.Err)
	// Eight values can agree by chance, so the scatter within each run is a second opinion.
	within := across(e.records, func(r *record) float64 {
		early, late := float64(len(r.early())), float64(len(r.late()))
		return math.Pow(of(r, r.late())-of(r, r.early()), 2) * early * late / (early + late) / (early + late)
	})
	return Estimate{value.Value, rounded(math.Hypot(max(value.Err, math.Sqrt(within.Value/populations)), bias))}
}

// change returns how a quantity has changed since the last size.
func (e *ensemble) change(of quantity) Estimate {
	return across(e.records, func(r *record) float64 { return of(r, r.settled()) - of(r, r.smaller) })
}

func (e *ensemble) summarise() Point {
	phiInt, density := e.steadied(phiIntOf), e.steadied(densityOf)
	sigma := func(r *record, seen []observation) float64 { return psiOf(r, seen) - e.m*phiInt(r, seen) } // Equation 17.
	// Ψ is stationary in the population, so nearly all of its change is the noise of the stars.
	p := Point{
		M: e.m, Clustered: true, Psi: e.estimate(psiOf, 1), PhiInt: e.estimate(phiInt, 0), Sigma: e.estimate(sigma, 1),
		Density: e.estimate(density, 0), Frozen: e.estimate(frozenOf, 0),
	}
	for _, r := range e.records {
		seen := r.settled()
		p.Replicas = append(p.Replicas, Reading{psiOf(r, seen), phiInt(r, seen), density(r, seen), frozenOf(r, seen)})
	}
	// Hard fields go on thawing long after the rest has stopped, by about twice what they just did.
	thawing := e.change(frozenOf)
	p.Frozen.Err = math.Hypot(p.Frozen.Err, 2*max(0, math.Abs(thawing.Value)-significance/2*thawing.Err))
	entropy := e.estimate(e.steadied(entropyOf), 0.5)
	if p.Doubt = e.impossible(p, entropy); p.Doubt == "" && e.m == 1 {
		e.useIdentities(&p, entropy)
	}
	p.Precise = p.Sigma.Err <= e.Precision
	return p
}

// impossible says which exact property of a solution the point lacks, if any:
//
//	0 ≤ φ_int − μρ ≤ ln q,   Σ + φ_int ≤ φ_RS,   Ψ(1) = φ_RS,   ρ(1) = ρ_RS.
//
// The second holds because φ_RS is the annealed free entropy.
func (e *ensemble) impossible(p Point, entropy Estimate) string {
	// Eight populations give an error bar only roughly, so chance goes further than usual.
	const errors, widest = 6, math.Ln2 / 20
	point := e.dominant.point
	excess := Estimate{p.Sigma.Value + p.PhiInt.Value - point.Phi, math.Hypot(p.Psi.Err, (1-p.M)*p.PhiInt.Err)}
	switch {
	case !(max(entropy.Err, p.Sigma.Err/max(1, math.Abs(p.M*e.dominant.mu)), p.Density.Err) < widest):
		return "the populations differ too much for an answer"
	case entropy.Sign() < 0:
		return fmt.Sprintf("the solution has the internal entropy %.2g, and no cluster has less than 0", entropy.Value)
	case entropy.Value > e.dominant.lnStates()+significance*entropy.Err+rs.Tie:
		return fmt.Sprintf("the solution has the internal entropy %.2g, and no cluster has more than ln %d", entropy.Value, e.dominant.rule.States())
	case excess.signAt(errors) > 0:
		return "the solution has Σ + φ_int above φ_RS, which bounds it"
	case p.M == 1 && (excess.signAt(errors) != 0 || p.Density.minus(Estimate{Value: point.Density}).signAt(errors) != 0):
		return "the population left the dominant fixed point, so Ψ(1) is not φ_RS"
	}
	return ""
}

// useIdentities replaces what is known exactly at m = 1: Ψ, ρ and the frozen share.
func (e *ensemble) useIdentities(p *Point, entropy Estimate) {
	t := e.dominant
	p.Psi, p.Density = Estimate{Value: t.point.Phi}, Estimate{Value: t.point.Density}
	p.PhiInt, p.Sigma = Estimate{entropy.Value + t.mu*t.point.Density, entropy.Err}, Estimate{t.point.Entropy - entropy.Value, entropy.Err}
	for i, r := range p.Replicas {
		p.Replicas[i] = Reading{Psi: t.point.Phi, PhiInt: r.PhiInt + t.mu*(t.point.Density-r.Density), Density: t.point.Density, Frozen: r.Frozen}
	}
	if exact := t.exactFreezing(); exact != nil && e.Noise == 0 {
		p.Frozen = exact.nodes
	}
}
