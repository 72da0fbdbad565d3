package rsb

import (
	"context"
	"fmt"
	"math"
)

// sizeBias bounds what a planted population of one member for each state adds to φ_int;
// it falls as 1/size. The bound is three times the most that tests have shown.
const sizeBias = 0.05

func (p *planted) sizeBias() float64 { return sizeBias / float64(p.size) }

// starMeans holds the means of popkernel.Stars. With more than two states the asymmetry is left at zero.
type starMeans struct{ entropy, frozen, asymmetry float64 }

func (p *planted) observe() starMeans { return p.sample(max(1, p.size/batch*3/8)) }

// measure samples φ_int until its error is small enough and tells the sign of Σ.
// It samples the frozen shares too, unless they are known.
func (a *analysis) measure(ctx context.Context, p reconstruction, known *freezing, c *Clusters) error {
	if known.locked() {
		a.report(c, Estimate{}, *known)
		return nil
	}
	// An error bar from fewer independent terms is itself too uncertain.
	const minIndependent = 64
	var entropies, asymmetries, nodes, messages series
	for check := minGenerations; ; check = min(check+check/4, a.Generations) {
		for len(entropies) < check {
			if err := ctx.Err(); err != nil {
				return err
			}
			if p.step(); p.relaxed() {
				return notConverged("the population relaxed after it had seemed to settle")
			}
			seen := p.observe()
			entropies, asymmetries, nodes = append(entropies, seen.entropy), append(asymmetries, seen.asymmetry), append(nodes, seen.frozen)
			if known == nil {
				messages = append(messages, p.freezing(0).messages.Value)
			}
		}
		steadier, frozen := entropies.controlled(asymmetries, 0), known
		if known != nil { // Much of the noise is in how many nodes happen to be frozen.
			steadier = steadier.controlled(nodes.controlled(asymmetries, 0), known.nodes.Value)
		} else {
			frozen = &freezing{nodes: nodes.withDrift(), messages: messages.withDrift()}
		}
		entropy := steadier.withDrift()
		// More generations cannot lower the bias of the size, so they stop at its level.
		bias := p.sizeBias()
		enough := math.Hypot(entropy.Err, bias) <= a.Precision || entropy.Err < bias/2
		if math.Abs(entropy.Value) < 1e-10 { // Locked.
			entropy = Estimate{}
		} else if entropy.Err > 0 {
			entropy.Err = math.Hypot(entropy.Err, bias)
		}
		a.report(c, entropy, *frozen)
		// Past the Kesten–Stigum bound Σ is negative, however slightly.
		signed := c.Sigma.Sign() != 0 || c.Sigma.Err == 0 || !a.point.Stable
		if _, independent := steadier.estimate(); check < a.Generations && !(enough && signed && independent >= minIndependent) {
			continue
		}
		switch {
		case !signed && c.SmallNoise.Outcome != Relaxes:
			return notConverged(fmt.Sprintf("Σ = %.1e ± %.0e cannot be told from zero", c.Sigma.Value, c.Sigma.Err))
		case !(entropy.Value <= a.lnStates()+significance*entropy.Err):
			return notConverged(fmt.Sprintf("the internal entropy came out as %.2g, and no cluster has more than ln %d", entropy.Value, a.rule.States()))
		}
		return nil
	}
}

// report sets φ_int = s_int + μρ and Σ = φ_RS − φ_int, given the internal entropy s_int.
func (a *analysis) report(c *Clusters, entropy Estimate, frozen freezing) {
	c.PhiInt = Estimate{entropy.Value + a.mu*a.point.Density, entropy.Err}
	c.Sigma = Estimate{a.point.Entropy - entropy.Value, entropy.Err}
	c.FrozenNodes, c.FrozenMessages, c.Precise = frozen.nodes, frozen.messages, entropy.Err <= a.Precision
}
