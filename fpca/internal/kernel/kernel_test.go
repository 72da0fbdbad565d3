package kernel

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"
)

// randomBuffers pairs the edge ends of n nodes of degree d at random. The
// components of a message differ by a factor of up to 2^spread.
func randomBuffers(rng *rand.Rand, n, d int, spread float64) *Buffers {
	b := NewBuffers(n, n*d)
	for pair := range slices.Chunk(rng.Perm(n*d), 2) {
		e, f := pair[0], pair[len(pair)-1]
		b.Reverse[e], b.Reverse[f] = int32(f), int32(e)
	}
	for sent := range slices.Chunk(b.Old, d) {
		mark := rng.Uint32N(2)
		for k := range sent {
			for c := range sent[k] {
				sent[k][c] = float32(Unit / 4 * math.Exp2(-spread*rng.Float64()))
			}
			sent[k].SetMark(mark)
		}
	}
	return b
}

func randomRule(rng *rand.Rand, d int) (r Rule) {
	for s := range r {
		for range d + 1 {
			r[s] = append(r[s], float32(rng.IntN(2)))
		}
	}
	return r
}

func randomStep(rng *rand.Rand, mode Mode) *Step {
	return &Step{
		Mode:    mode,
		Weight:  [2][2]float32{{1, rng.Float32()}, {rng.Float32(), rng.Float32()}},
		Damping: rng.Float32(),
		Key:     rng.Uint32(),
		Chance:  rng.Int32(),
	}
}

func TestVectorEqualsPortable(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for trial := range 600 {
		d, mode := 1+trial%maxNarrow, Mode(trial%3)
		n := 16 + rng.IntN(40)
		if trial < 2*maxNarrow {
			n += 70_000 / d // large enough to be prefetched
		}
		got := randomBuffers(rng, n, d, 38*rng.Float64())
		want := &Buffers{got.Old, make([]Message, n*d), got.Reverse, make([]uint8, n)}
		skip := rng.IntN(8)
		span := &Span{Rule: randomRule(rng, d), FirstNode: skip, FirstEdge: skip * d, Nodes: n - skip}
		step := randomStep(rng, mode)

		var sums laneSums
		if sweepVector(got, span, step, &laneSums{}) == 0 {
			t.Skip("no vector kernel for this processor or build")
		}
		tally := sweep(t, got, step, *span)
		sweepPortable(want, span, step, 0, &sums)
		if tally != sums.total() || !slices.Equal(got.New, want.New) || !slices.Equal(got.Marks, want.Marks) {
			t.Fatalf("degree %d, mode %d: the kernels differ; tallies %v and %v", d, mode, tally, sums.total())
		}
	}
}

// answerByEnumeration is the update's formula, term by term.
func answerByEnumeration(rule Rule, others [][4]float64) (psi [4]float64) {
	var z float64
	for c := range psi {
		s, receiver := c/2, c%2
		for states := range uint(1) << len(others) {
			term := float64(rule[s][receiver+bits.OnesCount(states)])
			for k, in := range others {
				term *= in[2*int(states>>k&1)+s]
			}
			psi[c] += term
			z += term
		}
	}
	for c := range psi {
		psi[c] /= z
	}
	return psi
}

func TestSweepAgainstEnumeration(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	const n = 10
	for d := 1; d <= 11; d++ {
		b, rule, step := randomBuffers(rng, n, d, 4), randomRule(rng, d), randomStep(rng, Plain)
		rule[0][0] = 1
		sweep(t, b, step, Span{Rule: rule, Nodes: n})
		var weight [2][2]float64
		for i := range 4 {
			weight[i/2][i%2] = float64(step.Weight[i/2][i%2])
		}
		for e := range b.New {
			var others [][4]float64
			for k := e / d * d; k < (e/d+1)*d; k++ {
				if k != e {
					others = append(others, b.Old[b.Reverse[k]].Weighted(&weight))
				}
			}
			for c, psi := range answerByEnumeration(rule, others) {
				keep := float64(step.Damping)
				want := (1-keep)*psi + keep*float64(abs(b.Old[e][c]))/Unit
				if got := float64(abs(b.New[e][c])) / Unit; !(math.Abs(got-want) < 1e-6) {
					t.Fatalf("degree %d, message %d, component %d: got %g, want %g", d, e, c, got, want)
				}
			}
		}
	}
}

func TestReinforceFollowsTheMarginals(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 5))
	const n = 42
	ones := &[2][2]float64{{1, 1}, {1, 1}}
	for _, d := range []int{1, 3, 4, 7, 12} {
		b, rule, step := randomBuffers(rng, n, d, 4), randomRule(rng, d), randomStep(rng, Reinforce)
		step.Chance = math.MaxInt32
		violated := sweep(t, b, step, Span{Rule: rule, Nodes: n}).Violated
		for i := range n {
			chi, occupied := [2]float64{1, 1}, uint32(0)
			for e := i * d; e < (i+1)*d; e++ {
				in, out := b.Old[b.Reverse[e]].Weighted(ones), b.Old[e].Weighted(ones)
				occupied += b.Old[b.Reverse[e]].Mark()
				for s := range chi {
					chi[s] *= in[s]*out[2*s] + in[2+s]*out[2*s+1]
				}
			}
			violated -= 1 - int(rule[b.Marks[i]][occupied])
			if last := &b.New[(i+1)*d-1]; (last.Mark() == 1) != (chi[1] >= chi[0]) || uint32(b.Marks[i]) != b.Old[i*d].Mark() {
				t.Errorf("degree %d, node %d: marked %d with χ = %v", d, i, last.Mark(), chi)
			}
		}
		if violated != 0 {
			t.Errorf("degree %d: the count of violated nodes is off by %d", d, violated)
		}
	}
}

func TestContradictionsLeaveMessagesFinite(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	for _, d := range []int{1, 3, 8, 9, 128} {
		b := randomBuffers(rng, 10, d, 38)
		span := &Span{Rule: Rule{make([]float32, d+1), make([]float32, d+1)}, Nodes: 10}
		for round := range 6 {
			span.Rule[1][d] = float32(round / 3)
			tally := sweep(t, b, &Step{Mode: Mode(round % 3), Weight: [2][2]float32{{1, 0}, {0, 1}}}, *span)
			b.Swap()
			sum := tally.Away + tally.Change
			for _, m := range b.Old {
				for _, x := range m {
					sum += math.Log(float64(abs(x)))
				}
			}
			if math.IsNaN(sum) || math.IsInf(sum, 0) {
				t.Fatalf("degree %d, sweep %d: a component is zero, infinite or NaN", d, round)
			}
		}
	}
}

func TestDrawIsUniformAndIndependent(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 4))
	const n = 1 << 18
	var cells [8]float64
	first, second := rng.Uint32(), rng.Uint32()
	for node := range uint32(n) {
		cells[draw(node, first)>>30<<2|draw(node+1, first)>>30<<1|draw(node, second)>>30]++
	}
	for cell, count := range cells {
		if math.Abs(count-n/8) > 5*math.Sqrt(n/8) {
			t.Errorf("cell %d has %v draws of %d", cell, count, n)
		}
	}
}
