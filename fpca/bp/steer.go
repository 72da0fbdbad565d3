package bp

import (
	"context"
	"math"

	"github.com/fixedpoints/fixedpoints/fpca/graph"
	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
	"github.com/fixedpoints/fixedpoints/fpca/internal/kernel"
	"github.com/fixedpoints/fixedpoints/fpca/internal/seed"
	"github.com/fixedpoints/fixedpoints/fpca/rule"
)

const (
	steerDamping = 0.5 // with less, the parallel updates oscillate
	steerEvery   = 4   // iterations between two corrections of the bias
	mostSteerMu  = 20  // products of the weights stay within a float32

	// The schedule's ends. Some variance stays, because squeezing out the last of it
	// pins the violations where they are.
	firstVariance, lastVariance = 0.8, 0.025

	// The gains of the controller, which acts on the logarithm of the bias.
	integralGain     = 0.1
	proportionalGain = 3
	// The range of its integral, in units of the bias ln((1−π)/π).
	weakestBias, firstBias, strongestBias = 0.01, 0.2, 0.8
)

// SteerSettings holds the parameters of Steer.
type SteerSettings struct {
	Iterations int // The length of the schedule. A slower one leaves fewer violations.
	Seed       uint64
	Progress   func(done, total int) // May be nil.

	// Mu is the chemical potential μ: an occupied node weighs e^μ. It needs two states.
	Mu float64
}

// Steered is the outcome of Steer.
type Steered struct {
	States     []uint8 // The best configuration that was seen; a solution if Violated is 0.
	Violated   int
	Iterations int
	Course     []Checkpoint // The released name of History.
}

// History returns the state of the search at about a hundred even intervals.
func (s *Steered) History() []Checkpoint { return s.Course }

// Checkpoint is the state of Steer at one iteration.
type Checkpoint struct {
	Iteration int     `json:"iteration"`
	Pi        float64 `json:"pi"`
	Doubt     float64 `json:"doubt"` // The released name of Variance.
}

// Variance returns the relative variance D that [Steer] defines.
func (c Checkpoint) Variance() float64 { return c.Doubt }

// Bearing is the released name of [Checkpoint].
type Bearing = Checkpoint

// Steer is reinforcement, eq. (23), in which feedback sets π; the paper has only
// fixed values. It measures the relative variance of the nodes' states,
//
//	D = Σ_i p_i (1 − p_i) / (N ρ (1 − ρ)),
//
// where p_i is a node's probability to be occupied and ρ is their mean, and holds
// it to a schedule that falls nearly to 0 as (1 − t/T)³.
//
// At a fixed π the nodes either never commit, or commit in an avalanche that
// freezes violations in. Once begun, commitment sustains itself under a far
// weaker bias than it took to start. Easing the bias keeps the process slow, and
// leaves violations that are few and can still move.
func Steer(ctx context.Context, g *graph.Graph, p rule.Problem, s SteerSettings) (*Steered, error) {
	if err := input.Count("the number of iterations T", s.Iterations, 1, maxIterations); err != nil {
		return nil, err
	}
	if err := input.Range("the chemical potential μ", s.Mu, -mostSteerMu, mostSteerMu); err != nil {
		return nil, err
	}
	if s.Mu != 0 && p.Multistate() {
		return nil, input.Errorf("steering takes a chemical potential μ only with two states: leave it at 0")
	}
	n, err := newMessages(g, p)
	if err != nil {
		return nil, err
	}
	states := uint64(p.States())
	if err := n.randomize(ctx, seed.Derive(s.Seed, "steer"), func(_ int, random uint64) uint32 { return uint32(random % states) }); err != nil {
		return nil, err
	}
	st := newSteering(n, g.Nodes())
	best := Steered{States: make([]uint8, g.Nodes()), Violated: math.MaxInt}
	for t := 1; t <= s.Iterations && best.Violated > 0; t++ {
		step := field{strength: -st.bias}.step(kernel.Plain, steerDamping)
		for mark := range step.Weight {
			step.Weight[mark][0] *= float32(math.Exp(min(-s.Mu, 0)))
			step.Weight[mark][1] *= float32(math.Exp(min(s.Mu, 0)))
		}
		if _, err := n.sweep(ctx, step); err != nil {
			return nil, err
		}
		n.Swap()
		best.Iterations = t
		left := s.Iterations - t
		if left%steerEvery != 0 {
			continue
		}
		variance, err := st.prefer(ctx, &step.Weight)
		if err != nil {
			return nil, err
		}
		if 100*t >= len(best.Course)*s.Iterations {
			best.Course = append(best.Course, Checkpoint{t, 1 / (1 + math.Exp(st.bias)), variance})
		}
		rest := float64(left) / float64(s.Iterations)
		st.correct(variance - lastVariance - (firstVariance-lastVariance)*rest*rest*rest)
		report(s.Progress, t, s.Iterations)

		// Counting violations costs several sweeps, and the best come late.
		if left%(8*steerEvery) != 0 || left > s.Iterations/2 {
			continue
		}
		violated, err := p.Violated(g, st.states)
		if err != nil {
			return nil, err
		}
		if len(violated) < best.Violated {
			best.Violated = len(violated)
			copy(best.States, st.states)
		}
	}
	return &best, nil
}

// steering is a run of Steer under way.
type steering struct {
	*network       // Nil with more states.
	more           *stateNetwork
	states         []uint8   // the marks, by node
	occupied       []float32 // by position
	bias, integral float64
}

func newSteering(m messages, nodes int) *steering {
	st := &steering{states: make([]uint8, nodes), bias: firstBias, integral: firstBias}
	switch n := m.(type) {
	case *stateNetwork:
		st.more = n
	case *network:
		st.network, st.occupied = n, make([]float32, nodes)
		for pos := range n.alone {
			if n.rules[0].Allows(1, 0) {
				st.states[n.node(pos)] = 1
			}
		}
	}
	return st
}

// prefer marks each node's likeliest state, and returns the relative variance D.
func (st *steering) prefer(ctx context.Context, weight *[2][2]float32) (variance float64, err error) {
	if st.more != nil {
		return st.more.prefer(st.states), nil
	}
	density, variance, err := st.marginals(ctx, weight)
	if err != nil {
		return 0, err
	}
	// While all p_i are close to ρ, a threshold of ½ would mark every node alike.
	return variance, st.mark(ctx, float32(0.5+(density-0.5)*variance))
}

// correct strengthens the bias if there is more variance than scheduled.
func (st *steering) correct(excess float64) {
	st.integral = min(max(st.integral*math.Exp(integralGain*excess), weakestBias), strongestBias)
	st.bias = min(st.integral*math.Exp(proportionalGain*excess), 2)
}

// marginals finds each node's probability to be occupied, and returns their mean
// and the relative variance D.
func (st *steering) marginals(ctx context.Context, weight *[2][2]float32) (density, variance float64, err error) {
	parts := make([]struct{ occupied, variance float64 }, len(st.spans))
	err = st.eachSpan(ctx, func(i int, span *kernel.Span) {
		var occupied, variance float64
		for k, d := 0, span.Rule.Degree(); k < span.Nodes; k++ {
			e := span.FirstEdge + k*d
			p := occupancy(&st.Old[e], &st.Old[st.Reverse[e]], weight)
			st.occupied[span.FirstNode+k] = p
			occupied += float64(p)
			variance += float64(p * (1 - p))
		}
		parts[i].occupied, parts[i].variance = occupied, variance
	})
	var occupied, sum float64
	for _, part := range parts {
		occupied += part.occupied
		sum += part.variance
	}
	density = occupied / float64(max(len(st.states)-st.alone, 1))
	if most := occupied * (1 - density); most > 0 {
		variance = sum / most
	}
	return density, variance, err
}

// mark makes a node prefer to be occupied if its probability exceeds the threshold.
func (st *steering) mark(ctx context.Context, threshold float32) error {
	return st.eachSpan(ctx, func(_ int, span *kernel.Span) {
		for k, d := 0, span.Rule.Degree(); k < span.Nodes; k++ {
			pos, sent, mark := span.FirstNode+k, st.Old[span.FirstEdge+k*d:][:d], uint32(0)
			if st.occupied[pos] > threshold {
				mark = 1
			}
			st.states[st.node(pos)] = uint8(mark)
			if mark != sent[0].Mark() {
				for e := range sent {
					sent[e].SetMark(mark)
				}
			}
		}
	})
}

// occupancy returns the probability that a node is occupied, from the two
// messages on one of its edges. It is eq. (26) with the weights w of the biases:
// P(s, t) ∝ w_i(s) ψ[i→j](s, t) w_j(t) ψ[j→i](t, s).
func occupancy(out, in *kernel.Message, weight *[2][2]float32) float32 {
	own, other := &weight[out.Mark()], &weight[in.Mark()]
	bothEmpty := float32(math.Abs(float64(out[0] * in[0]))) // their signs are the marks
	empty := own[0] * (other[0]*bothEmpty + other[1]*out[1]*in[2])
	occupied := own[1] * (other[0]*out[2]*in[1] + other[1]*out[3]*in[3])
	return occupied / (empty + occupied + 0x1p-80)
}
