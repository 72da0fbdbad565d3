package kernel

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/fixedpoints/fixedpoints/fpca/internal/model"
	"github.com/fixedpoints/fixedpoints/fpca/rule"
)

// sweep sweeps all the spans.
func sweep(t testing.TB, b *Buffers, step *Step, spans ...Span) (total Tally) {
	t.Helper()
	for _, p := range divide(t, spans) {
		tally := p.Sweep(b, step)
		total = Tally{total.Violated + tally.Violated, total.Change + tally.Change, total.Away + tally.Away}
	}
	return total
}

func divide(t testing.TB, spans []Span) []Part {
	t.Helper()
	parts, err := Divide(spans)
	if err != nil {
		t.Fatal(err)
	}
	return parts
}

// named returns the rules of a problem, by degree.
func named(t testing.TB, name string) func(d int) Rule {
	t.Helper()
	p, err := rule.ParseProblem(name)
	if err != nil {
		t.Fatal(err)
	}
	return func(d int) Rule {
		r, _ := p.ForDegree(d)
		return Tabulate(r)
	}
}

// randomNetwork returns the spans and messages of nodes with the given degrees.
func randomNetwork(rng *rand.Rand, degrees []int, ruleOf func(d int) Rule, spread float64) (spans []Span, _ *Buffers) {
	slices.Sort(degrees)
	edges := 0
	for i, d := range degrees {
		switch {
		case i == 0 || d != degrees[i-1]:
			spans = append(spans, Span{Rule: ruleOf(d), FirstNode: i, FirstEdge: edges})
		case spans[len(spans)-1].Nodes == max(PartEdges/d&^7, 1):
			spans = append(spans, Span{Rule: spans[len(spans)-1].Rule, FirstNode: i, FirstEdge: edges})
		}
		spans[len(spans)-1].Nodes++
		edges += d
	}
	b := randomBuffers(rng, edges, 1, spread)
	b.Marks = b.Marks[:len(degrees)]
	sent := b.Old
	for _, d := range degrees {
		for k := range d {
			sent[k].SetMark(sent[0].Mark())
		}
		sent = sent[d:]
	}
	return spans, b
}

// hubDegrees draws degrees from a power law, P(d) ∝ d⁻³ from the least on.
func hubDegrees(rng *rand.Rand, nodes, least, most int) []int {
	degrees := make([]int, nodes)
	for i := range degrees {
		degrees[i] = min(int(float64(least)/math.Sqrt(1-rng.Float64())), most)
	}
	return degrees
}

// randomCase returns an irregular network under a named problem or random rules.
func randomCase(t *testing.T, rng *rand.Rand, trial int, spread float64) ([]Span, *Buffers) {
	t.Helper()
	ruleOf, names := func(d int) Rule { return randomRule(rng, d) }, append(rule.ProblemNames(), "assortative:5", "lattice-glass:7")
	if i := trial % (len(names) + 2); i < len(names) {
		ruleOf = named(t, names[i])
	}
	return randomNetwork(rng, hubDegrees(rng, 1+rng.IntN(90), 4+rng.IntN(10), 70), ruleOf, spread)
}

// agreesWithModel compares one sweep with the plain update, node by node.
func agreesWithModel(t *testing.T, spans []Span, b *Buffers, step *Step) {
	t.Helper()
	tally := sweep(t, b, step, spans...)
	var weight [2][2]float64
	for i := range 4 {
		weight[i/2][i%2] = float64(step.Weight[i/2][i%2])
	}
	away, keep := 0.0, float64(step.Damping)
	for _, span := range spans {
		m, err := model.FromRule(span.Rule.symbols())
		if err != nil {
			t.Fatal(err)
		}
		d, cavity := m.Degree, model.NewCavity(m, model.LogSumProduct)
		in, out := model.Rows(d, 4), model.Rows(d, 4)
		for first := span.FirstEdge; first < span.FirstEdge+span.Nodes*d; first += d {
			for k := range d {
				for c, x := range b.Old[b.Reverse[first+k]].Weighted(&weight) {
					in[k][c] = math.Log(x)
				}
			}
			mark := b.Old[first].Mark()
			cavity.Node(in, []float64{math.Log(weight[mark][0]), math.Log(weight[mark][1])})
			away += math.Exp(cavity.Marginal[1-mark])
			cavity.Update(out, in, nil)
			for k, psi := range out {
				for c, ln := range psi {
					want := (1-keep)*math.Exp(ln) + keep*float64(abs(b.Old[first+k][c]))/Unit
					if got := float64(abs(b.New[first+k][c])) / Unit; !(math.Abs(got-want) < 1e-5*want+2*Floor) {
						t.Fatalf("rule %.80s, message %d, component %d: got %g, want %g", span.Rule.symbols(), k, c, got, want)
					}
				}
			}
		}
	}
	if !(math.Abs(tally.Away-away) < 1e-4) {
		t.Errorf("%g nodes are away from their marks, want %g", tally.Away, away)
	}
}

func TestSweepAgainstTheModel(t *testing.T) {
	rng := rand.New(rand.NewPCG(6, 6))
	for trial := range 44 {
		spans, b := randomCase(t, rng, trial, 8)
		agreesWithModel(t, spans, b, randomStep(rng, Measure))
	}
}

// The products over these hubs, and the ratio of those of the two states, are
// far beyond a float64. The last two are too large for the assembly.
func TestHubsAgainstTheModel(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 7))
	for _, c := range []struct {
		problem string
		degrees []int
	}{
		{"maximal-independent-set", []int{3, 1500, 2000, 2900}},
		{"dominating-set", []int{4000, 5000}},
		{"perfect-code", []int{900, 1000}},
		{"disassortative", []int{20, 600}},
		{"independent-set", []int{20, maxVectorDegree + 1}},
	} {
		spans, b := randomNetwork(rng, c.degrees, named(t, c.problem), 3)
		for e, from := range b.Reverse {
			// The first half of a hub's neighbours want it empty, and the rest occupied.
			i, _ := slices.BinarySearchFunc(spans, e+1, func(s Span, e int) int { return s.FirstEdge - e })
			s := 2 * (e - spans[i-1].FirstEdge) / spans[i-1].Rule.Degree()
			b.Old[from][1-s] /= 64
			b.Old[from][3-s] /= 64
		}
		agreesWithModel(t, spans, b, randomStep(rng, Measure))
	}
}

// withEachUnit calls f with AVX2 alone, and then with AVX-512 if the processor has it.
func withEachUnit(f func(name string)) {
	best := useAVX512
	defer func() { useAVX512 = best }()
	useAVX512 = false
	f("avx2")
	if useAVX512 = best; best {
		f("avx512")
	}
}

func TestBlocksEqualPortable(t *testing.T) {
	withEachUnit(func(name string) { t.Run(name, blocksEqualPortable) })
}

// blocksEqualPortable compares the bits that the vector code gives with its twin's.
func blocksEqualPortable(t *testing.T) {
	rng := rand.New(rand.NewPCG(8, 8))
	for trial := range 165 {
		spans, got := randomCase(t, rng, trial, 38*rng.Float64())
		if trial < 3 {
			spans, got = randomNetwork(rng, hubDegrees(rng, 5000, 8, 3000), named(t, "maximal-independent-set"), 38)
		}
		want := &Buffers{got.Old, make([]Message, len(got.New)), got.Reverse, make([]uint8, len(got.Marks))}
		step := randomStep(rng, Mode(trial%3))
		if trial%7 == 6 {
			step.Weight = [2][2]float32{{1, 0}, {0, 1}}
		}
		for _, p := range divide(t, spans) {
			var vector, portable laneSums
			if p.block == nil {
				continue
			}
			if !sweepBlocksVector(got, &p, step, &vector) {
				t.Skip("no vector kernel for this processor or build")
			}
			if sweepBlocksPortable(want, &p, step, &portable); vector != portable {
				t.Fatalf("trial %d: the sums are %v and %v", trial, vector, portable)
			}
		}
		if !slices.Equal(got.New, want.New) || !slices.Equal(got.Marks, want.Marks) {
			t.Fatalf("trial %d: the kernels differ", trial)
		}
	}
}

func TestHubsShareBlocks(t *testing.T) {
	rng := rand.New(rand.NewPCG(9, 9))
	for _, name := range rule.ProblemNames() {
		spans, b := randomNetwork(rng, hubDegrees(rng, 3000, 9, 150), named(t, name), 1)
		work := 0
		for _, p := range divide(t, spans) {
			work += p.blocks * lanes * p.block.degree
		}
		if work > len(b.Old)*11/10 {
			t.Errorf("%s: %d edges take %d places in blocks", name, len(b.Old), work)
		}
	}
}
