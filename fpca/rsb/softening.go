package rsb

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
)

// Noise turns the zeros of a hard field into small numbers v, which the update
// carries on linearly. A wrong state of weight v is in truth the planted one with
// a probability of the same order, so the leak is measured by E √v, the
// Bhattacharyya coefficient. It grows by a factor Λ in each generation, and the
// frozen solution withstands small noise if Λ < 1.
//
// Running the noisy population does not show this when Λ is near 1, because √v
// is ruled by events too rare for the population to hold. But those events follow
// single paths, so Λ is d−1 times the growth of √v along one path.

// walkers are such paths, climbing the tree through a population's messages.
type walkers struct {
	*planted
	count  int
	states []uint8   // The planted state of each one's last edge.
	work   []message // The population, each walker's message, then each one's leak.

	moved          []uint8
	psi, leak      []message
	fitness, norms []float64
	parents        []uint32
}

func newWalkers(p *planted, n int) *walkers {
	w := &walkers{
		planted: p, count: n, states: make([]uint8, n), work: make([]message, len(p.pool)+2*n),
		moved: make([]uint8, n), psi: make([]message, n), leak: make([]message, n),
		fitness: make([]float64, n), norms: make([]float64, n), parents: make([]uint32, n+1),
	}
	for i := range n {
		a := pick(p.edges[:], p.rng.Float64())
		psi := p.members(a)[p.rng.IntN(p.size)]
		w.states[i], w.work[len(p.pool)+i] = uint8(a), psi
		for _, b := range p.states {
			if psi[b] == 0 {
				w.work[len(p.pool)+n+i][b] = 1
			}
		}
	}
	return w
}

// climb moves every walker up one edge and returns the mean growth of √v.
func (w *walkers) climb() float64 {
	first, others := len(w.pool), w.degree-1
	for start := 0; start < w.count; start += batch {
		for i := range batch {
			// Of the node's other neighbours, one at random is the way up.
			from := reverse(int(w.states[start+i]))
			s, occupied, up := from/2, pick(w.children[from], w.rng.Float64()), 0
			if w.rng.IntN(others) < occupied {
				up = 1
			}
			w.moved[start+i], w.inputs[i] = uint8(2*s+up), uint32(first+start+i)
			for j := 1; j < others; j++ {
				a := s
				if j <= occupied-up {
					a += 2
				}
				w.inputs[j*batch+i] = uint32(a*w.size + w.rng.IntN(w.size))
			}
		}
		w.cavity(w.psi[start:], w.norms[start:], w.work, w.inputs)
		for i := range batch {
			w.inputs[i] += uint32(w.count)
		}
		w.cavity(w.leak[start:], w.fitness[start:], w.work, w.inputs)
	}
	for i := range w.count {
		leak := &w.leak[i]
		for a, v := range w.psi[i] {
			if v > 0 {
				leak[a] = 0
			}
		}
		size := floats.Sum(leak[:])
		floats.Scale(1/(size+tiny), leak[:])
		w.fitness[i] = math.Sqrt(size * w.fitness[i] / (w.norms[i] + tiny))
	}
	total := resample(w.parents, w.fitness, w.moved, w.rng.Uint32())
	if total == 0 {
		return 0
	}
	for i, parent := range w.parents[:w.count] {
		w.states[i], w.work[first+i], w.work[first+w.count+i] = w.moved[parent], w.psi[parent], w.leak[parent]
	}
	return total / float64(w.count)
}

// climber is a set of walkers, for two states or for more.
type climber interface {
	climb() float64
	number() int
	renew() // Takes the population that they climb through one generation on.
}

func (p *planted) walkers(many bool) climber {
	if many {
		return newWalkers(p, 2*p.size)
	}
	return newWalkers(p, roundUp(p.size/4, batch))
}

func (w *walkers) number() int { return w.count }

func (w *walkers) renew() {
	w.step()
	copy(w.work, w.pool)
}

// softening returns Λ for a settled population with hard fields. Few walkers tell
// most values from 1, and many are sent only if they cannot.
func (t *tree) softening(ctx context.Context, p reconstruction, limit int) (Estimate, error) {
	growth, err := t.leakGrowth(ctx, p.walkers(false), limit/8)
	if err != nil || growth.minus(Estimate{Value: 1}).signAt(2*significance) != 0 {
		return growth, err
	}
	return t.leakGrowth(ctx, p.walkers(true), limit)
}

// leakGrowth samples Λ until it is told from 1, or for limit generations.
func (t *tree) leakGrowth(ctx context.Context, w climber, limit int) (Estimate, error) {
	// The growth can alternate with a short period, which a block averages out.
	const block, minBlocks = 12, 6
	var rates series
	for {
		if err := ctx.Err(); err != nil {
			return Estimate{}, err
		}
		rate := 0.0
		for i := range block {
			if i%6 == 0 { // Often enough to average over the population's jitter.
				w.renew()
			}
			rate += math.Log(float64(t.degree-1)*w.climb()) / block
		}
		if math.IsInf(rate, -1) { // No single leak gets through.
			return Estimate{}, nil
		}
		if rates = append(rates, rate); len(rates) <= minBlocks {
			continue
		}
		mean, _ := rates[1+len(rates)/8:].estimate()
		// Finitely many walkers bias the rate, so Λ = 1 exactly must stay a tie.
		bias := 4 / float64(w.number())
		exhausted := mean.Err < bias || len(rates)*block >= limit
		if mean.Err = math.Hypot(mean.Err, bias); mean.Sign() != 0 || exhausted {
			return Estimate{math.Exp(mean.Value), math.Exp(mean.Value) * mean.Err}, nil
		}
	}
}
