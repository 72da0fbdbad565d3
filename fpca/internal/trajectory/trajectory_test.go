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
		d, steps := 1+try%7, 1+try%3
		if try%10 == 0 {
			d, steps = 3, 4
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

func BenchmarkUpdate(b *testing.B) {
	for _, c := range []struct{ degree, transient int }{{3, 4}, {4, 3}, {9, 3}, {15, 2}, {127, 1}} {
		r := rule.Rule(strings.Repeat("0", (c.degree+1)/2) + strings.Repeat("+", 1-c.degree%2) + strings.Repeat("1", (c.degree+1)/2))
		q, name := 2<<c.transient, fmt.Sprintf("d=%d/p=%d/by=", c.degree, c.transient)
		psi, out := make([]float64, q*q), make([]float64, q*q)
		floats.AddConst(1/float64(q), psi)
		b.Run(name+"kernel", func(b *testing.B) {
			states := upTo(q)
			k := New(r, c.transient, 1, states)
			for b.Loop() {
				for own := range q {
					k.Sum(out[own*q:], own, states, psi[own*q:])
				}
			}
		})
		b.Run(name+"plain", func(b *testing.B) {
			cavity, others := plain(b, r, c.transient, 1, model.SumProduct), slices.Repeat([][]float64{psi}, c.degree-1)
			for b.Loop() {
				cavity.Message(out, others, nil)
			}
		})
	}
}
