package bp

import "slices"

// prefer is the marginals and mark of steering, for any number of states. With
// ρ(s) the mean of the marginals p_i(s), it returns the relative variance
//
//	D = Σ_i (1 − Σ_s p_i(s)²) / (N (1 − Σ_s ρ(s)²)),
//
// and marks the state with the largest p_i(s) − Dρ(s), in states too.
func (n *stateNetwork) prefer(states []uint8) (variance float64) {
	p, mean, nodes := make([]float64, n.states), make([]float64, n.states), float64(len(states))
	for pos := range states {
		n.marginal(p, pos)
		variance += 1 - sumOfSquares(p)
		for s := range p {
			mean[s] += p[s] / nodes
		}
	}
	if most := 1 - sumOfSquares(mean); most > 1e-12 {
		variance /= nodes * most
	} else {
		variance = 0
	}
	for pos := range states {
		n.marginal(p, pos)
		for s := range p {
			p[s] -= float64(variance * mean[s])
		}
		if best := slices.Max(p); p[n.marks[pos]] < best {
			n.setMark(pos, slices.Index(p, best))
		}
		states[n.node(pos)] = n.marks[pos]
	}
	return variance
}

func sumOfSquares(p []float64) (sum float64) {
	for _, x := range p {
		sum += float64(x * x)
	}
	return sum
}
