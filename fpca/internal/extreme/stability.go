package extreme

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// A chain says how one incoming message decides the outgoing one, while the
// other d−2 are drawn from the survey. Messages are those heard.
type chain struct {
	survey []float64 // normalised
	others []float64 // the weights of the partial sums of the others, descending
	// For the sum k and the message b, at k·len(survey) + b: the outgoing
	// message, and its weight e^(y·gain) / Z[i→j].
	to     []int32
	weight []float64
}

func (s *solver) chain() *chain {
	t, p, y := s.table, s.survey, s.at.Y
	weigh := newWeigher(y)
	in := t.listen(p, weigh)
	sums, _ := t.gather(in, y, len(t.layers)-1)
	in.normalise()
	c := &chain{survey: in.weights()}
	z := 0.0
	for _, k := range descending(sums.weights()) {
		c.others = append(c.others, sums[k].weight)
		for b, o := range t.layers[len(t.layers)-1].outcomes[k*len(in):][:len(in)] {
			to, weight := int32(contradiction), 0.0
			if o.to != contradiction {
				heard := t.hearing[t.clipped[o.to]]
				if to = heard.to; to != contradiction {
					weight = weigh[-o.gain] * weigh[-heard.gain]
				}
			}
			c.to, c.weight = append(c.to, to), append(c.weight, weight)
			z += sums[k].weight * c.survey[b] * weight
		}
	}
	floats.Scale(1/z, c.weight)
	return c
}

// descending returns the indices of the positive weights, heaviest first.
func descending(weights []float64) (order []int) {
	for k, w := range weights {
		if w > 0 {
			order = append(order, k)
		}
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(weights[b], weights[a]) })
	return order
}

// noiseGrowth returns λ², where λ is the largest eigenvalue of the derivative of
// the outgoing survey by one incoming survey. Type I stability is (d−1) λ² < 1:
// then surveys converge on one large graph.
func (c *chain) noiseGrowth() float64 {
	n := len(c.survey)
	transfer := mat.NewDense(n, n, nil)
	for k, other := range c.others {
		for b, a := range c.to[k*n:][:n] {
			if a != contradiction {
				transfer.RawRowView(int(a))[b] += other * c.weight[k*n+b]
			}
		}
	}
	const steps = 200
	noise, next, lnGrowth := make([]float64, n), make([]float64, n), 0.0
	for b, p := range c.survey {
		noise[b] = p * math.Sin(float64(1+b*b)) // Any direction that is not special.
	}
	for step := range 2 * steps {
		for a := range next {
			next[a] = floats.Dot(transfer.RawRowView(a), noise)
		}
		floats.AddScaled(next, -floats.Sum(next), c.survey) // Surveys stay normalised.
		size := floats.Norm(next, 2)
		if size < negligible {
			return 0
		}
		floats.ScaleTo(noise, 1/size, next)
		if step >= steps {
			lnGrowth += math.Log(size)
		}
	}
	return math.Exp(2 * lnGrowth / steps)
}

// bugGrowth returns the largest eigenvalue ν of the matrix that takes a change
// b → b′ of one incoming message to the change a → a′ ≠ a that it causes. Type II
// stability is (d−1) ν < 1: then a changed message dies out within its cluster
// (Montanari, Parisi and Ricci-Tersenghi, 2004).
//
// A change weighs e^(y·gain) with the mean of the two gains. Between finite
// messages that gives the same ν as the gain of a′. Where a choice is impossible
// it leaves out the chains of changes that lose nodes at every step, which
// infinite μ forbids, and which clipping would otherwise invent.
func (c *chain) bugGrowth(degree int) float64 {
	// Terms below the cutoff are left out, and so are rare messages, which may be
	// mere traces of the start. That can only lower ν.
	const steps, cutoff, rare = 200, 1e-7, 1e-6
	n := len(c.survey)
	bugs, next := make([]float64, n*n), make([]float64, n*n)
	counts := func(a, changed int32) bool {
		return a != changed && a != contradiction && changed != contradiction && min(c.survey[a], c.survey[changed]) > rare
	}
	for pair := range bugs {
		if counts(int32(pair/n), int32(pair%n)) {
			bugs[pair] = math.Sqrt(c.survey[pair/n] * c.survey[pair%n])
		}
	}
	growth := 0.0
	for range steps {
		size := floats.Sum(bugs)
		if size == 0 {
			return 0
		}
		floats.Scale(1/size, bugs)
		clear(next)
		for pair, bug := range bugs {
			for k := 0; k < len(c.others) && bug*c.others[k] > cutoff; k++ {
				from, to := k*n+pair/n, k*n+pair%n
				if a, changed := c.to[from], c.to[to]; counts(a, changed) {
					next[int(a)*n+int(changed)] += bug * c.others[k] * math.Sqrt(c.weight[from]*c.weight[to])
				}
			}
		}
		// Keeping a part of the old bugs damps cycles, such as 0 → 1 causing 1 → 0.
		last := growth
		if growth = floats.Sum(next); math.Abs(growth-last) < 1e-6*growth {
			break
		}
		floats.AddScaledTo(bugs, next, 0.5/float64(degree-1), bugs)
	}
	return growth
}
