package rsb

import (
	"unsafe"

	"gonum.org/v1/gonum/floats"

	"github.com/fixedpoints/fixedpoints/fpca/internal/popkernel"
)

// batch is the number of updates or stars that are done at a time, in the
// innermost cache.
const batch = 256

// stars evaluates a batch of nodes, each with d incoming messages.
type stars struct {
	*tree
	*gauge

	// Message j of star i is at inputs[j·batch+i]. The first d−1 rows are
	// repeated at the end, so that the rows other than j follow row j.
	inputs []uint32

	norm     [batch]float64 // Z_n
	entropy  [batch]float64 // The star's part of the Bethe entropy.
	occupied [batch]float64 // The belief that the centre is occupied.
	frozen   [batch]float64 // 1 if that belief is certain, else 0.

	out, belief, ratio [batch]message
	cavity, lnNorm     [batch]float64
}

func newStars(t *tree, g *gauge) *stars {
	return &stars{tree: t, gauge: g, inputs: make([]uint32, (2*t.degree-1)*batch)}
}

// row returns the indices of message j of every star.
func (s *stars) row(j int) []uint32 { return s.inputs[j*batch:][:batch] }

func flatten(messages *[batch]message) []float64 {
	return unsafe.Slice(&messages[0][0], 4*batch)
}

// evaluate fills in the stars whose d rows have been drawn from pool. With b the
// beliefs, the entropy is that of the star less half that of each edge:
//
//	H(b_star) − ½ Σ_j H(b_j) = ln Z_n − μ b(1) + ½ Σ_j Σ_a b_j(a) ln(b_j(a) / ψ_j(a)²).
//
// Its mean is the paper's φ_int − μρ. But it scatters far less than ln Z_n and
// ln Z_e do, and it vanishes star by star in a locked cluster.
func (s *stars) evaluate(pool []message) {
	d, metric := s.degree, &s.metric
	var squares message
	floats.MulTo(squares[:], s.scale[:], s.scale[:])
	copy(s.inputs[d*batch:], s.inputs)
	clear(s.entropy[:])
	for j := range d {
		popkernel.Cavity(s.out[:], s.cavity[:], pool, s.inputs[(j+1)*batch:], s.weights)
		for i, index := range s.row(j) {
			psi, out, b, ratio := &pool[index], &s.out[i], &s.belief[i], &s.ratio[i]
			o0, o1, o2, o3 := out[0]*metric[0], out[2]*metric[1], out[1]*metric[2], out[3]*metric[3]
			edge := (psi[0]*o0 + psi[1]*o1) + (psi[2]*o2 + psi[3]*o3)
			s.norm[i] = s.cavity[i] * edge
			scale := 1 / (edge + tiny)
			o0, o1, o2, o3 = o0*scale, o1*scale, o2*scale, o3*scale
			b[0], b[1], b[2], b[3] = psi[0]*o0, psi[1]*o1, psi[2]*o2, psi[3]*o3
			ratio[0], ratio[1] = o0*squares[0]/(psi[0]+tiny), o1*squares[1]/(psi[1]+tiny)
			ratio[2], ratio[3] = o2*squares[2]/(psi[2]+tiny), o3*squares[3]/(psi[3]+tiny)
		}
		popkernel.Log(flatten(&s.ratio), flatten(&s.ratio))
		for i := range batch {
			b, ln := &s.belief[i], &s.ratio[i]
			s.entropy[i] += (b[0]*ln[0] + b[1]*ln[1] + b[2]*ln[2] + b[3]*ln[3]) / 2
		}
	}
	popkernel.Log(s.lnNorm[:], s.norm[:])
	for i := range batch {
		empty, occupied := s.belief[i][0]+s.belief[i][2], s.belief[i][1]+s.belief[i][3]
		s.occupied[i], s.frozen[i] = occupied, 0
		if empty*occupied == 0 {
			s.frozen[i] = 1
		}
		s.entropy[i] += s.lnNorm[i] - s.mu*occupied
	}
}

// tiny keeps a division by zero finite, and is lost beside any product of two components.
const tiny = 1e-150
