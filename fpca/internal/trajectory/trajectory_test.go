package trajectory

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/fixedpoints/fixedpoints/fpca/internal/model"
	"github.com/fixedpoints/fixedpoints/fpca/rule"
)

func upTo(n int) (all []int) {
	for i := range n {
		all = append(all, i)
	}
	return all
}

func plain(t testing.TB, r rule.Rule, transient, period int, ring *model.Semiring) *model.Cavity {
	m, err := model.Trajectories(r, transient, period)
	if err != nil {
		t.Fatal(err)
	}
	return model.NewCavity(m, ring)
}

func TestKernelAgreesWithThePlainUpdate(t *testing.T) {
	rng, compared := rand.New(rand.NewPCG(1, 2)), 0
	for try := range 120 {
		d, steps := 1+try%8, 1+try%3
		if try%10 == 0 {
			d, steps = 3, 4
		}
		if try%10 == 2 {
			d, steps = 20+try%3, 2
		}
		symbols := make([]byte, d+1)
		for k := range symbols {
			if symbols[k] = "01+-"[rng.IntN(4)]; k > 0 && try%2 == 0 && rng.IntN(3) > 0 {
				symbols[k] = symbols[k-1] // Such counts merge.
			}
		}
		r, transient, q := rule.Rule(symbols), rng.IntN(steps), 1<<steps
		states := upTo(q)
		if try%4 == 1 {
			states = states[q/2:] // All end occupied.
		}
		k := New(r, transient, steps-transient, states)
		for ring, update := range map[*model.Semiring]func([]float64, int, []int, []float64){model.SumProduct: k.Sum, model.MaxPlus: k.Max} {
			rng := rand.New(rand.NewPCG(uint64(try), 0))
			psi, want := slices.Repeat([]float64{ring.Zero}, q*q), make([]float64, q*q)
			for _, x := range states {
				for _, z := range states {
					psi[z*q+x] = math.Exp(-5 * rng.Float64())
				}
			}
			lnZ := plain(t, r, transient, steps-transient, ring).Message(want, slices.Repeat([][]float64{psi}, d-1), nil)
			got, weights := make([]float64, len(states)), make([]float64, len(states))
			for own, x := range states {
				for i, z := range states {
					weights[i] = psi[z*q+x]
				}
				update(got, own, upTo(len(states)), weights)
				for i, y := range states {
					exact := want[x*q+y] + lnZ
					if ring == model.SumProduct {
						exact = want[x*q+y] * math.Exp(lnZ)
					}
					if got[i] != exact && !(math.Abs(got[i]/exact-1) < 1e-11) {
						t.Fatalf("%s, transient %d of %d: (%d, %d) is %v, want %v", r, transient, steps, x, y, got[i], exact)
					}
					if exact != ring.Zero {
						compared++
					}
				}
			}
		}
	}
	if compared < 1000 {
		t.Errorf("only %d components were not zero", compared)
	}
}

// possible returns the uniform message on the pairs of trajectories that neighbours can have.
func possible(cavity *model.Cavity, degree, q int) []float64 {
	psi, out := slices.Repeat([]float64{1}, q*q), make([]float64, q*q)
	for before := 0.0; before != floats.Sum(psi); {
		before = floats.Sum(psi)
		cavity.Message(out, slices.Repeat([][]float64{psi}, degree-1), nil)
		for k, v := range out {
			if v == 0 {
				psi[k], psi[k%q*q+k/q] = 0, 0
			}
		}
	}
	return psi
}

// BenchmarkUpdate times one whole message of the majority rule, or of another one.
func BenchmarkUpdate(b *testing.B) {
	majority := func(degree int) rule.Rule {
		return rule.Rule(strings.Repeat("0", degree/2+1) + strings.Repeat("1", degree/2+1))
	}
	for _, c := range []struct {
		rule      rule.Rule
		transient int
	}{{"1-0+", 4}, {majority(3), 4}, {"1+-00", 3}, {majority(9), 3}, {majority(15), 2}, {majority(127), 1}} {
		d, q := c.rule.Degree(), 2<<c.transient
		name := fmt.Sprintf("rule=%.5s/d=%d/p=%d/by=", c.rule, d, c.transient)
		cavity := plain(b, c.rule, c.transient, 1, model.SumProduct)
		psi, out := possible(cavity, d, q), make([]float64, q*q)
		b.Run(name+"kernel", func(b *testing.B) {
			k, listed, weights := New(c.rule, c.transient, 1, upTo(q)), make([][]int, q), slices.Repeat([]float64{1}, q)
			for own := range q {
				listed[own] = slices.DeleteFunc(upTo(q), func(y int) bool { return psi[y*q+own] == 0 })
			}
			for b.Loop() {
				for own := range q {
					k.Sum(out[own*q:], own, listed[own], weights)
				}
			}
		})
		b.Run(name+"plain", func(b *testing.B) {
			others := slices.Repeat([][]float64{psi}, d-1)
			for b.Loop() {
				cavity.Message(out, others, nil)
			}
		})
	}
}
