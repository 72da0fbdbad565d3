package statepop

import (
	"math"
	"math/rand/v2"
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
	for _, r := range testRules(rng) {
		tree, _, _ := treeOf(r, 0, 0)
		if tree == nil {
			continue
		}
		want, ok := tree.ExactFreezing()
		if !ok || want.Nodes == 0 {
			continue
		}
		p, nodes := NewPlanted(tree, 4096, rng), 0.0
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
