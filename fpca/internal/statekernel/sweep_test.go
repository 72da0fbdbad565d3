package statekernel

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/fixedpoints/fixedpoints/fpca/internal/cputime"
	"github.com/fixedpoints/fixedpoints/fpca/internal/model"
	"github.com/fixedpoints/fixedpoints/fpca/rule"
)

func modelOf(t testing.TB, r rule.Rule) *model.Model {
	t.Helper()
	m, err := model.FromRule(r)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func randomRule(states, degree int) rule.Rule {
	rng := rand.New(rand.NewPCG(uint64(states), uint64(degree)))
	r, _ := rule.New(states, degree, func(int, []int) int { return rng.IntN(states) })
	return r
}

// randomBuffers returns nodes of one model that are linked at random.
func randomBuffers(l *Layout, m *model.Model, nodes int) (*Buffers, *Span) {
	rng := rand.New(rand.NewPCG(1, 2))
	random := func(n int) (v []float32) {
		for range n {
			v = append(v, 0.1+0.9*rng.Float32())
		}
		return v
	}
	edges := nodes * m.Degree
	b := &Buffers{Layout: l, Old: random(edges * l.Size()), New: random(edges * l.Size()), Weight: random(nodes * l.Size()), Likelihood: random(nodes * l.States)}
	for _, e := range rng.Perm(edges) {
		b.Links = append(b.Links, Link{int32(e), int32(e / m.Degree)})
	}
	return b, &Span{Program: l.Compile(m), Nodes: nodes}
}

// incoming expands the messages that a node receives.
func (b *Buffers) incoming(in [][]float64, node int) {
	for j, link := range b.Links[node*len(in):][:len(in)] {
		b.Expand(in[j], b.Old[int(link.Reverse)*b.Size():], b.Weight[int(link.Neighbour)*b.Size():])
	}
}

func TestSweepIsTheModelsUpdate(t *testing.T) {
	const nodes = Lanes + 3
	for _, rules := range [][]rule.Rule{ // Each line shares a layout, as the degrees of a graph do.
		{"1+-0"}, {"+-"}, {"0000"},
		{"colouring:3@0", "colouring:3@1", "colouring:3@2", "colouring:3@13", "colouring:3@1500"},
		{"domatic:4@3", "domatic:4@9"},
		{"distance-dominating:3@0", "distance-dominating:3@1", "distance-dominating:3@6", "distance-dominating:3@400"},
		{randomRule(3, 2)}, {randomRule(3, 10)}, {randomRule(5, 3)},
	} {
		var models []*model.Model
		for _, r := range rules {
			models = append(models, modelOf(t, r))
		}
		l := NewLayout(models)
		for i, m := range models {
			b, span := randomBuffers(l, m, nodes)
			b.Sweep(span, 0)
			q, d, size := m.States, m.Degree, l.Size()
			plain, in, out := model.NewCavity(m, model.SumProduct), model.Rows(d, q*q), model.Rows(d, q*q)
			got, ones := make([]float64, q*q), slices.Repeat([]float32{1}, size)
			for node := range nodes {
				b.incoming(in, node)
				plain.Update(out, in, nil)
				for s, want := range plain.Marginal {
					if got := b.Likelihood[node*q+s]; math.Abs(float64(got)-want) > 1e-5 {
						t.Fatalf("%s: state %d has the likelihood %v, want %v", rules[i].Short(), s, got, want)
					}
				}
				for j := range d {
					l.Expand(got, b.New[(node*d+j)*size:], ones)
					for k, want := range out[j] {
						if !(math.Abs(got[k]/model.SumProduct.Sum(got)-want) < 1e-5) {
							t.Fatalf("%s: message %d is %v, want a multiple of %v", rules[i].Short(), j, got, out[j])
						}
					}
				}
			}
		}
	}
}

// portably runs f without the assembly.
func portably(f func()) {
	defer func(was bool) { vectorised = was }(vectorised)
	vectorised = false
	f()
}

func TestTwinsGiveTheSameBits(t *testing.T) {
	for _, r := range []rule.Rule{"colouring:5@13", randomRule(4, 5)} {
		m := modelOf(t, r)
		b, span := randomBuffers(NewLayout([]*model.Model{m}), m, 21)
		change := b.Sweep(span, 0.8)
		want := slices.Concat(b.New, b.Likelihood)
		portably(func() {
			if b.Sweep(span, 0.8) != change || !slices.Equal(slices.Concat(b.New, b.Likelihood), want) {
				t.Errorf("%s: the twins differ", r.Short())
			}
		})
	}
}

func TestMessagesAreShort(t *testing.T) {
	for r, want := range map[rule.Rule]int{"colouring:8@5": 8, "distance-dominating:7@5": 15} {
		if got := NewLayout([]*model.Model{modelOf(t, r)}).Size(); got != want {
			t.Errorf("%s has messages of %d numbers, want %d", r, got, want)
		}
	}
}

func BenchmarkSweep(b *testing.B) {
	const nodes = 1000
	for _, c := range []struct {
		name string
		rule rule.Rule
	}{
		{"colouring-3", "colouring:3@4"}, {"colouring-5", "colouring:5@13"}, {"domatic-4", "domatic:4@8"},
		{"distance-3", "distance-dominating:3@3"}, {"random-3", randomRule(3, 4)},
	} {
		m := modelOf(b, c.rule)
		buffers, span := randomBuffers(NewLayout([]*model.Model{m}), m, nodes)
		plain, in, out := model.NewCavity(m, model.SumProduct), model.Rows(m.Degree, m.States*m.States), model.Rows(m.Degree, m.States*m.States)
		measure := func(by string, sweep func()) {
			b.Run(fmt.Sprintf("rule=%s/by=%s", c.name, by), func(b *testing.B) {
				start := cputime.Used()
				for b.Loop() {
					sweep()
				}
				b.ReportMetric(float64(cputime.Used()-start)/float64(b.N*nodes*m.Degree), "ns/message")
			})
		}
		measure("sweep", func() { buffers.Sweep(span, 0.8) })
		portably(func() { measure("portable", func() { buffers.Sweep(span, 0.8) }) })
		measure("plain", func() {
			for node := range nodes {
				buffers.incoming(in, node)
				plain.Update(out, in, nil)
			}
		})
	}
}
