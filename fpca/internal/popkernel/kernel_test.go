package popkernel

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"os"
	"regexp"
	"slices"
	"testing"

	"github.com/fixedpoints/fixedpoints/fpca/rule"
)

// twins returns what f gives with the assembly allowed, and fails if the portable code differs.
func twins[T comparable](t *testing.T, f func() []T) []T {
	t.Helper()
	defer func() { Portable = false }()
	vector := f()
	Portable = true
	if portable := f(); !slices.Equal(vector, portable) {
		t.Fatalf("the twins differ:\n%v\n%v", vector, portable)
	}
	return vector
}

// enumerate sums the cavity equation over all states of the neighbours.
func enumerate(r rule.Rule, mu float64, inputs []Message) (psi Message) {
	for a := range psi {
		for states := range 1 << len(inputs) {
			if r.Allows(uint8(a/2), bits.OnesCount(uint(states))+a%2) {
				weight := math.Exp(mu * float64(a/2))
				for j, in := range inputs {
					weight *= in[2*(states>>j&1)+a/2]
				}
				psi[a] += weight
			}
		}
	}
	return psi
}

func TestCavityAgainstEnumeration(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for trial := range 120 {
		symbols := make([]byte, 2+trial%12)
		for k := range symbols {
			symbols[k] = "01+-"[rng.IntN(4)]
		}
		r, mu, n := rule.Rule(symbols), rng.NormFloat64(), 1+rng.IntN(9)
		pool, inputs := make([]Message, 20), make([]uint32, (r.Degree()-1)*n)
		for i := range 4 * len(pool) {
			pool[i/4][i%4] = []float64{0, 1e-25, 1, 1, 1}[rng.IntN(5)] * rng.Float64()
		}
		for i := range inputs {
			inputs[i] = rng.Uint32N(20)
		}
		got := twins(t, func() []Message {
			out, z := make([]Message, n), make([]float64, n)
			Cavity(out, z, pool, inputs, NewWeights(r.Degree(), func(k, s, t int) float64 {
				if !r.Allows(uint8(s), k+t) {
					return 0
				}
				return math.Exp(mu * float64(s))
			}))
			for _, sum := range z {
				out = append(out, Message{sum})
			}
			return out
		})
		for i := range n {
			var set []Message
			for j := i; j < len(inputs); j += n {
				set = append(set, pool[inputs[j]])
			}
			z := got[n+i][0]
			for a, want := range enumerate(r, mu, set) {
				if !(math.Abs(got[i][a]*z-want) <= 1e-12*want+floor*z+1e3*partialFloor) || (want == 0) != (got[i][a] == 0) {
					t.Fatalf("%s: component %d is %g × %g, want %g", r, a, got[i][a], z, want)
				}
			}
		}
	}
}

func TestPowerAgainstMath(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	x := []float64{0, 1, 0.5, math.Sqrt2, 1e-300}
	for range 2001 {
		x = append(x, math.Exp(rng.NormFloat64()*[]float64{1e-3, 1, 30}[rng.IntN(3)]))
	}
	logs := twins(t, func() []float64 { dst := make([]float64, len(x)); Log(dst, x); return dst })
	for _, m := range []float64{0, 0.03, 0.5, 1, 2} {
		powers := twins(t, func() []float64 { dst := make([]float64, len(x)); Power(dst, x, m); return dst })
		if powers[0] != 0 || x[0]*logs[0] != 0 {
			t.Errorf("0^%v = %v, 0 ln 0 = %v", m, powers[0], x[0]*logs[0])
		}
		for i := 1; i < len(x); i++ {
			want := math.Pow(x[i], m)
			if !(math.Abs(logs[i]-math.Log(x[i])) <= 1e-12 && math.Abs(powers[i]-want) <= 1e-12*want+1e-300) {
				t.Fatalf("x = %v: ln x = %v, x^%v = %v", x[i], logs[i], m, powers[i])
			}
		}
	}
}

// avo hands out Y16 to Y31 without a word, and only AVX-512 has them.
func TestAssemblyNeedsOnlyAVX2(t *testing.T) {
	assembly, err := os.ReadFile("vector_amd64.s")
	if wide := regexp.MustCompile(`\b[XY](1[6-9]|[23]\d)\b|AVX512`).Find(assembly); err != nil || wide != nil {
		t.Errorf("found %q, %v", wide, err)
	}
}
