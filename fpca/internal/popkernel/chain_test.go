package popkernel

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/fixedpoints/fixedpoints/fpca/internal/model"
	"github.com/fixedpoints/fixedpoints/fpca/rule"
)

// plainStar returns Z_n, the belief in being occupied, the Bethe entropy and the asymmetry by the plain update.
func plainStar(plain *model.Cavity, in [][]float64, mu float64) (z, occupied, entropy, asymmetry float64) {
	out := model.Rows(len(in), 4)
	lnZ := plain.Update(out, in, []float64{0, mu})
	entropy = lnZ - mu*plain.Marginal[1]
	for j, psi := range in {
		b := []float64{psi[0] * out[j][0], psi[1] * out[j][2], psi[2] * out[j][1], psi[3] * out[j][3]}
		floats.Scale(1/floats.Sum(b), b)
		entropy += stat.CrossEntropy(b, psi) - stat.Entropy(b)/2
		asymmetry += (stat.Entropy([]float64{b[0] + b[1], b[2] + b[3]}) - stat.Entropy(plain.Marginal)) / 2
	}
	return math.Exp(lnZ), plain.Marginal[1], entropy, asymmetry
}

func TestChainAgainstThePlainUpdate(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for trial := range 90 {
		symbols := make([]byte, 2+trial%15)
		for k := range symbols {
			if symbols[k] = "01+-"[rng.IntN(4)]; k > 0 && rng.IntN(3) < trial%3 { // Long runs merge.
				symbols[k] = symbols[k-1]
			}
		}
		r, mu := rule.Rule(symbols), rng.NormFloat64()
		d, scale := r.Degree(), Message{rng.Float64(), rng.Float64(), rng.Float64(), rng.Float64()}
		messages, pool, inputs := model.Rows(20, 4), make([]Message, 20), make([]uint32, d*BlockSets)
		for i := range 4 * len(pool) {
			messages[i/4][i%4] = float64(min(rng.IntN(6), 1)) * rng.Float64()
			pool[i/4][i%4] = messages[i/4][i%4] * scale[i%4]
		}
		for i := range inputs {
			inputs[i] = rng.Uint32N(20)
		}
		var stars Stars
		out, z, chain := make([]Message, BlockSets), make([]float64, BlockSets), NewChain(r, mu, scale)
		twins(t, func() []Message { chain.Cavity(out, z, pool, inputs); return slices.Clone(out) })
		twins(t, func() []Stars { chain.Stars(&stars, pool, inputs); return []Stars{stars} })
		m, err := model.FromRule(r)
		if err != nil {
			t.Fatal(err)
		}
		plain, near := model.NewCavity(m, model.SumProduct), func(got, want float64) bool { return math.Abs(got-want) <= 1e-11*want }
		for i := range BlockSets {
			in, psi := make([][]float64, d), make([]float64, 4)
			for j := range in {
				in[j] = messages[inputs[j*BlockSets+i]]
			}
			norm := math.Exp(plain.Message(psi, in[:d-1], []float64{0, mu}))
			for a := range psi {
				if !near(out[i][a]*z[i], psi[a]*norm*scale[a]) {
					t.Fatalf("%s: the update is %v × %v, want %v × %v × %v", r, out[i], z[i], psi, scale, norm)
				}
			}
			norm, occupied, entropy, asymmetry := plainStar(plain, in, mu)
			if norm > 0 && !(math.Abs(stars.Asymmetry[i]-asymmetry) < 1e-9) {
				t.Fatalf("%s: the asymmetry is %v, want %v", r, stars.Asymmetry[i], asymmetry)
			}
			frozen := slices.Contains(plain.Marginal, 0)
			if !near(stars.Norm[i], norm) || norm > 0 && (!near(stars.Occupied[i], occupied) || !(math.Abs(stars.Entropy[i]-entropy) < 1e-9) || (stars.Frozen[i] == 1) != frozen) {
				t.Fatalf("%s: Z = %v, b = %v, S = %v; want %v, %v, %v", r, stars.Norm[i], stars.Occupied[i], stars.Entropy[i], norm, occupied, entropy)
			}
		}
	}
}

// A node that needs all neighbours to take an unlikely state is not ruled out.
func TestUnderflowIsNoHardField(t *testing.T) {
	for _, d := range []int{3, 5, 6, 8, 10, 11, 40} {
		r := rule.Rule("+" + strings.Repeat("0", d))
		pool, inputs := []Message{{0.5, floor, 0.5, floor}}, make([]uint32, d*BlockSets)
		out, z := make([]Message, 2*BlockSets), make([]float64, BlockSets)
		NewChain(r, 0, Message{1, 1, 1, 1}).Cavity(out[:BlockSets], z, pool, inputs)
		Cavity(out[BlockSets:], z, pool, inputs, NewWeights(d, func(k, s, t int) float64 { return float64(min(1, max(0, 1-s*(k+t)))) }))
		if out[0][2] == 0 || out[BlockSets][2] == 0 {
			t.Errorf("d = %d: got %v and %v", d, out[0], out[BlockSets])
		}
	}
}

func TestKeysTellSupportsApart(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	members, keys := make([]Message, 500), make([]uint8, 500)
	for i := range 4 * len(members) {
		members[i/4][i%4] = float64(i/4>>(i%4)&1) * rng.Float64()
	}
	prior := Message{1, 2, 3, 4}
	moments := twins(t, func() []Message { sum, squares := Beliefs(keys, members, prior); return []Message{sum, squares} })
	twins(t, func() []uint8 { Beliefs(keys, members, prior); return slices.Clone(keys) })
	for i, key := range keys {
		if int(key)/levels != i%16 {
			t.Fatalf("%v has the key %d", members[i], key)
		}
	}
	if total := floats.Sum(moments[0][:]); math.Abs(total-(500-32)) > 1e-9 { // 32 members are all zero.
		t.Errorf("the beliefs sum to %v", total)
	}
}

// Independent draws would miss the volume of a box by 0.5% at this size.
func TestLatticeFillsBoxesEvenly(t *testing.T) {
	const sets, members = 4096, 1000
	rng, l := rand.New(rand.NewPCG(1, 2)), NewLattice(3)
	misses := make([]float64, 50)
	for trial := range misses {
		l.Shift(rng)
		var rows [3][sets]uint32
		for j := range rows {
			l.Draw(j, rows[j][:], members, members)
		}
		misses[trial] = -0.5 * 0.4 * 0.7
		for i := range sets {
			if rows[0][i] < 1500 && rows[1][i] >= 1600 && rows[2][i] < 1700 {
				misses[trial] += 1.0 / sets
			}
		}
	}
	if mean, std := stat.MeanStdDev(misses, nil); std > 0.0015 || math.Abs(mean) > 4*stat.StdErr(std, 50) {
		t.Errorf("the lattice misses by %v ± %v", mean, std)
	}
}
