package statepop

import (
	"gonum.org/v1/gonum/floats"

	"github.com/fixedpoints/fixedpoints/fpca/internal/popkernel"
)

// stars evaluates a batch of nodes, each with d incoming messages.
type stars struct {
	*kernel
	node    lanes // z_n, which is Z_n over that of ψ̄.
	entropy lanes // The star's part of the Bethe entropy.
	control lanes // Has the mean zero.
	density lanes // The belief that the centre is occupied.
	frozen  lanes // 1 if the centre has only one possible state, else 0.

	sent, turned, ln []lanes
	fit              regression
}

func newStars(k *kernel) *stars {
	n := len(k.kinds)
	return &stars{kernel: k, sent: make([]lanes, n), turned: make([]lanes, n), ln: make([]lanes, n)}
}

// describe follows weigh, and sets the other fields. With b the
// beliefs, the entropy is that of the star less half that of each edge:
//
//	H(b_star) − ½ Σ_j H(b_j) = φ − μρ + (1 − d/2) ln z_n + ½ Σ_j E_{b_j}[ln ψ^{i→j} − ln ψ^{j→i}],
//
// where ψ^{i→j} is not normalised. Its mean is φ_int − μρ. Eq. (22) has the same mean,
// with ln z^{i→j} in place of each expectation; the control is the difference.
func (s *stars) describe(p pool) {
	s.beliefs()
	var exchange, lnNorms, ln lanes
	s.backward(func(j int) {
		popkernel.Log(ln[:], s.norm[:])
		floats.Add(lnNorms[:], ln[:])
		gather(s.sent, p.sent, &s.inputs[j])
		clear(s.turned)
		for _, turn := range s.turns {
			addProduct(&s.turned[turn.to], turn.weight, &s.out[turn.from], &ones)
		}
		s.addMeanLog(&exchange, 1, s.out, s.seen[j])
		s.addMeanLog(&exchange, -1, s.sent, s.turned)
	})
	popkernel.Log(ln[:], s.node[:])
	for i, z := range s.node {
		if s.entropy[i], s.control[i] = 0, 0; z > 0 {
			s.entropy[i] = s.phi - s.mu*s.density[i] + (1-float64(s.degree)/2)*ln[i] + exchange[i]/z/2
			s.control[i] = (lnNorms[i] - exchange[i]/z) / 2
		}
	}
}

// sumEntropy returns the weighted sum of the entropies, less their regression on the control.
//
// The entropy of the beliefs vanishes star by star in a locked cluster, while eq. (22) scatters
// six times less for colourings. The slope picks the better mixture. It comes from the
// earlier batches alone, and so adds no bias.
func (s *stars) sumEntropy(weights *lanes) float64 {
	const memory = 1 - 1.0/256
	f := &s.fit
	mean, slope := f.entropy/(f.weight+1e-300), f.covariance/(f.variance+1e-20)
	sum := floats.Dot(weights[:], s.entropy[:]) - max(-1.5, min(slope, 0.5))*floats.Dot(weights[:], s.control[:])
	*f = regression{memory * f.weight, memory * f.entropy, memory * f.covariance, memory * f.variance}
	for i, w := range weights {
		f.weight += w
		f.entropy += w * s.entropy[i]
		f.covariance += w * w * s.control[i] * (s.entropy[i] - mean)
		f.variance += w * w * s.control[i] * s.control[i]
	}
	return sum
}

type regression struct{ weight, entropy, covariance, variance float64 }

// weigh sets node, for the stars whose inputs have been drawn from the pool.
func (s *stars) weigh(p pool) {
	s.forward(p.seen, s.degree)
	s.node = s.total()
}

// beliefs sets density and frozen.
func (s *stars) beliefs() {
	for i, z := range s.node {
		possible := 0
		s.density[i], s.frozen[i] = 0, 0
		for state, share := range s.nodes {
			if weight := share * s.alpha[s.degree][state][i]; weight > 0 {
				s.density[i] += weight / z * float64(s.occupied[state])
				possible++
			}
		}
		if possible == 1 {
			s.frozen[i] = 1
		}
	}
}

// addMeanLog adds sign · Σ_k q_k a_k y_k ln(a_k ψ̄_k) to sum, for a message a and the opposite one y.
func (s *stars) addMeanLog(sum *lanes, sign float64, a, y []lanes) {
	var belief lanes
	popkernel.Log(flatten(s.ln), flatten(a))
	for k, kind := range s.kinds {
		product(&belief, sign*kind.share, &a[k], &y[k])
		addProduct(&s.ln[k], kind.lnMean, &ones, &ones)
		addProduct(sum, 1, &belief, &s.ln[k])
	}
}
