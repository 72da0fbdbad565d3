package rsb

import (
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/fixedpoints/fixedpoints/fpca/internal/popkernel"
	"github.com/fixedpoints/fixedpoints/fpca/rule"
)

// BenchmarkUpdate times a whole step: drawing, updating, weighting and resampling.
func BenchmarkUpdate(b *testing.B) {
	defer func() { popkernel.Portable = false }()
	for _, zeros := range []int{2, 7, 19} {
		r := rule.Rule("+-" + strings.Repeat("0", zeros))
		for _, by := range []string{"vector", "portable"} {
			b.Run("rule="+string(r)+"/by="+by, func(b *testing.B) {
				popkernel.Portable = by == "portable"
				p := newPopulation(newTree(dominantMixed(b, r)), 0.5, 1<<13, 0.8, 0, rand.New(rand.NewPCG(1, 2)))
				for b.Loop() {
					p.step()
				}
				b.ReportMetric(float64(b.Elapsed())/float64(b.N*len(p.fresh)), "ns/update")
			})
		}
	}
}

// BenchmarkInternalEntropy times φ_int at m = 1, from hard fields to an error of 0.0002.
func BenchmarkInternalEntropy(b *testing.B) {
	const precision = 2e-4
	for _, r := range []rule.Rule{"0100", "+-00", "10+0"} {
		t := newTree(dominant(b, r, 0))
		t.exactFreezing()
		b.Run("rule="+string(r)+"/by=reconstruction", func(b *testing.B) {
			rng := rand.New(rand.NewPCG(1, 2))
			for b.Loop() {
				a := analysis{TypicalSettings: TypicalSettings{Precision: precision}.withDefaults(), tree: t, rng: rng}
				p, c := a.hardFields(), Clusters{SmallNoise: &Run{}}
				if _, err := a.fromHardFields(b.Context(), p); err != nil {
					b.Fatal(err)
				}
				if err := a.measure(b.Context(), p, t.exactFreezing(), &c); err != nil {
					b.Fatal(err)
				}
			}
		})
		b.Run("rule="+string(r)+"/by=reweighting", func(b *testing.B) {
			rng := rand.New(rand.NewPCG(1, 2))
			for b.Loop() {
				asPrinted(t, 1<<16, precision, rng)
			}
		})
	}
}

// asPrinted returns φ_int at m = 1 by the paper's population and its estimator,
//
//	E[Z_n ln Z_n]/E[Z_n] − (d/2) E[Z_e ln Z_e]/E[Z_e],
//
// with independent draws for the estimator.
func asPrinted(t *tree, size int, precision float64, rng *rand.Rand) Estimate {
	p := newPopulation(t, 1, size, 0.8, 0, rng)
	p.gauge = t.plainGauge()
	draw := func(dst []uint32) {
		for i := range dst {
			dst[i] = rng.Uint32N(uint32(size))
		}
	}
	for i := range p.pool {
		p.pool[i] = message{}
		p.pool[i][pick(t.mean[:], rng.Float64())] = 1
	}
	for range minGenerations {
		p.generation()
	}
	var out [batch]message
	var norms, logs [batch]float64
	var last, other [batch]uint32
	weightedLog := func(fill func()) float64 {
		sum, total := 0.0, 0.0
		for range 2 * size / batch {
			draw(last[:])
			fill()
			popkernel.Log(logs[:], norms[:])
			sum, total = sum+floats.Dot(norms[:], logs[:]), total+floats.Sum(norms[:])
		}
		return sum / total
	}
	var values series
	for {
		p.generation()
		node := weightedLog(func() {
			draw(p.inputs)
			popkernel.Cavity(out[:], norms[:], p.pool, p.inputs, p.weights)
			for i := range norms {
				norms[i] *= p.edgeNorm(&out[i], &p.pool[last[i]])
			}
		})
		edge := weightedLog(func() {
			draw(other[:])
			for i := range norms {
				norms[i] = p.edgeNorm(&p.pool[other[i]], &p.pool[last[i]])
			}
		})
		if values = append(values, node-float64(t.degree)/2*edge); len(values)%minGenerations == 0 {
			if e, _ := values.estimate(); e.Err <= precision {
				return e
			}
		}
	}
}
