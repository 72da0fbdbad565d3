package statepop

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/combin"

	"github.com/fixedpoints/fixedpoints/fpca/internal/model"
	"github.com/fixedpoints/fixedpoints/fpca/rs"
	"github.com/fixedpoints/fixedpoints/fpca/rule"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// treeOf returns the tree of the dominant fixed point, or nil if that is not mixed.
func treeOf(r rule.Rule, guide, mu float64) (*Tree, *model.Model, rs.FixedPoint) {
	points := must(must(rs.NewAnyModel(r, guide)).FixedPoints(rs.DefaultIteration()))
	if len(points) == 0 || points[0].Homogeneous {
		return nil, nil, rs.FixedPoint{}
	}
	m := must(model.FromRule(r))
	return NewTree(m, points[0].Multistate.Message, points[0].Phi, guide, mu), m, points[0]
}

func testRules(rng *rand.Rand) []rule.Rule {
	rules := []rule.Rule{"colouring:3@1", "colouring:3@2", "colouring:4@9", "domatic:3@4", "distance-dominating:3@3"}
	for range 25 {
		rules = append(rules, must(rule.New(3, 2+rng.IntN(4), func(int, []int) int { return rng.IntN(3) })))
	}
	return rules
}

// With ψ = a ψ̄, the kernel must give the messages, the norms and the zeros of the plain update.
func TestKernelAgainstTheModel(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for _, r := range testRules(rng) {
		guide, mu := rng.NormFloat64()/2, rng.NormFloat64()
		tree, m, point := treeOf(r, guide, mu)
		if tree == nil {
			continue
		}
		q, d := m.States, m.Degree
		plain := func(a func(k int) float64) []float64 {
			psi := make([]float64, q*q)
			for i, k := range tree.kindOf {
				if k >= 0 {
					psi[i] = a(k) * point.Multistate.Message[i/q][i%q]
				}
			}
			return psi
		}
		members, s := tree.newPool(d*Batch), newStars(newKernel(tree))
		for i := range members.size() {
			for k := range tree.kinds {
				members.message(i)[k] = max(0, rng.Float64()-0.2)
			}
			tree.publish(members, i)
			s.inputs[i/Batch][i%Batch] = i
		}
		cavity, in, out := model.NewCavity(m, model.SumProduct), make([][]float64, d), model.Rows(d, q*q)
		for j := range in {
			in[j] = plain(func(int) float64 { return 1 })
		}
		lnMean := cavity.Node(in, m.Field(guide))
		s.weigh(members)
		s.backward(func(j int) {
			for i := range 8 {
				for j := range in {
					in[j] = plain(func(k int) float64 { return members.message(s.inputs[j][i])[k] })
				}
				z := math.Exp(cavity.Update(out, in, m.Field(mu)) - lnMean)
				if math.Abs(z-s.node[i]) > 1e-6*z {
					t.Fatalf("%s: z_n = %v, want %v", r, s.node[i], z)
				}
				got, want := plain(func(k int) float64 { return s.out[k][i] }), out[j]
				for c, k := range tree.kindOf {
					if k < 0 {
						want[c] = 0
					}
				}
				floats.Scale(floats.Sum(want)/(floats.Sum(got)+1e-300), got)
				if !floats.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) <= 1e-6*b }) {
					t.Fatalf("%s: the message to neighbour %d is %v, want %v", r, j, got, want)
				}
			}
		})
	}
}

// A node of a colouring is frozen if frozen neighbours show all other colours.
func TestFreezingOfColourings(t *testing.T) {
	for r, frozen := range map[rule.Rule]bool{"colouring:3@5": false, "colouring:3@7": true, "colouring:4@9": false, "colouring:4@12": true} {
		tree, m, _ := treeOf(r, 0, 0)
		covered := func(x float64, neighbours int) (p float64) {
			for j := range m.States {
				p += math.Pow(-1, float64(j)) * float64(combin.Binomial(m.States-1, j)) * math.Pow(1-float64(j)*x/float64(m.States-1), float64(neighbours))
			}
			return p
		}
		x := 1.0
		for range 1000 {
			x = covered(x, m.Degree-1)
		}
		f, ok := tree.ExactFreezing()
		if !ok || (f.Nodes > 0) != frozen || math.Abs(f.Messages-x) > 1e-9 || math.Abs(f.Nodes-covered(x, m.Degree)) > 1e-9 {
			t.Errorf("%s: %+v, want %v of the messages and %v of the nodes", r, f, x, covered(x, m.Degree))
		}
	}
}

// The zeros of a population's messages must be those that the recursion on supports gives.
func TestSampledFreezing(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	frozen := 0
	for _, r := range slices.DeleteFunc(testRules(rng), func(r rule.Rule) bool { return r.Degree() > 4 }) {
		tree, _, _ := treeOf(r, 0, 0)
		if tree == nil {
			continue
		}
		want, ok := tree.ExactFreezing()
		if !ok || want.Nodes == 0 {
			continue
		}
		p, nodes := NewPlanted(tree, 2048, rng), 0.0
		for step := range 60 {
			if p.Step(); step >= 40 {
				_, share := p.Sample(4)
				nodes += share / 20
			}
		}
		if frozen++; math.Abs(nodes-want.Nodes) > 0.04 {
			t.Errorf("%s: %v of the sampled nodes are frozen, want %v", r, nodes, want.Nodes)
		}
	}
	if frozen < 3 {
		t.Errorf("only %d rules are frozen", frozen)
	}
}

func TestRotationsAreFoundWithoutNames(t *testing.T) {
	// Each state bears one neighbour of its own and two of the next, so no two states can be swapped.
	cyclic := must(rule.New(3, 4, func(own int, counts []int) int { return (own + min(counts[(own+1)%3]/3+counts[own]/2, 1)) % 3 }))
	// A colouring in which the state 0 also bears at most two neighbours in the state 1.
	uneven := must(rule.New(3, 4, func(own int, counts []int) int {
		if counts[own] > 0 || own == 0 && counts[1] > 2 {
			return (own + 1) % 3
		}
		return own
	}))
	for _, c := range []struct {
		rule rule.Rule
		mu   float64
		want int
	}{{"colouring:5@6", 0, 5}, {"colouring:5@6", 1, 4}, {"domatic:4@5", 0, 4}, {"distance-dominating:2@3", 0, 1}, {cyclic, 0, 3}, {uneven, 0, 1}} {
		if tree, _, _ := treeOf(c.rule, 0, c.mu); len(tree.rotations) != c.want {
			t.Errorf("%s at μ = %v has %d rotations, want %d", c.rule, c.mu, len(tree.rotations), c.want)
		}
	}
}

// The proposal and the edges' control must give the means over independent members.
func TestObserveAgainstIndependentDraws(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 3))
	for _, r := range testRules(rng)[3:10] {
		tree, _, _ := treeOf(r, 0, 0.5)
		if tree == nil {
			continue
		}
		const m, batches = 0.4, 1000
		p := NewReweighted(tree, m, Batch, 0.5, 0, rng)
		for i := range p.Size() {
			a := make([]float64, len(tree.kinds))
			for k := range a {
				a[k] = max(0, 3*rng.Float64()-0.3)
			}
			tree.place(p.pool, i, a)
		}
		var got Sums
		for range 20 {
			s := p.Observe(batches / 20)
			got.Node, got.Edge = got.Node+s.Node/20, got.Edge+s.Edge/20
		}
		node, edge, n := 0.0, 0.0, p.pool.size()
		for range batches {
			p.drawInputs(p.degree)
			p.weigh(p.pool)
			for _, z := range p.node {
				node += math.Pow(z, m) / (batches * Batch)
			}
		}
		for i := range n * n {
			beliefs := floats.MulTo(tree.shares(), tree.shares(), p.pool.message(i/n))
			edge += math.Pow(floats.Dot(beliefs, p.pool.received(i%n)), m) / float64(n*n)
		}
		if math.Abs(got.Node/node-1) > 0.02 || math.Abs(got.Edge/edge-1) > 0.005 {
			t.Errorf("%s: the means are %v and %v, want %v and %v", r, got.Node, got.Edge, node, edge)
		}
	}
}

func TestVectorArithmeticIsThePortableOne(t *testing.T) {
	was := vectorised
	defer func() { vectorised = was }()
	for _, r := range []rule.Rule{"colouring:4@5", "colouring:5@15", "domatic:3@3"} {
		tree, _, _ := treeOf(r, 0, 0)
		var members [2][]float64
		for i, on := range []bool{was, false} {
			vectorised = on
			p := NewPlanted(tree, Batch, rand.New(rand.NewPCG(1, 4))).Blurred(1e-30, rand.New(rand.NewPCG(1, 5)))
			for range 4 {
				p.Step()
			}
			members[i] = p.pool.sent
		}
		if !floats.Equal(members[0], members[1]) {
			t.Errorf("%s: the populations differ", r)
		}
	}
}
