package model

import (
	"errors"
	"fmt"
	"iter"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
	"github.com/fixedpoints/fixedpoints/fpca/rule"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// configurations yields all ways to give n nodes one of q states.
func configurations(q, n int) iter.Seq[[]uint8] {
	return func(yield func([]uint8) bool) {
		states := make([]uint8, n)
		for code := range int(math.Pow(float64(q), float64(n)) + 0.5) {
			for k := range states {
				states[k], code = uint8(code%q), code/q
			}
			if !yield(states) {
				return
			}
		}
	}
}

// example is a model beside an independent statement of what it allows.
type example struct {
	name   string
	model  *Model
	allows func(own int, neighbours []uint8) bool
}

func occupiedAt(bit int, neighbours []uint8) (n int) {
	for _, s := range neighbours {
		n += int(s >> bit & 1)
	}
	return n
}

func examples() []example {
	rng := rand.New(rand.NewPCG(1, 2))
	var all []example
	for _, r := range []rule.Rule{"1+-0", "+-00", "0100", "----", "-+", "+", "0", "10+-01+"} {
		all = append(all, example{string(r), must(FromRule(r)), func(own int, n []uint8) bool { return r.Allows(uint8(own), occupiedAt(0, n)) }})
	}
	for trial := range 12 {
		q, d := 3+trial%2, 1+trial%4
		table := map[string]bool{}
		allows := func(own int, counts []int) bool {
			key := fmt.Sprint(own, counts)
			if _, ok := table[key]; !ok {
				table[key] = rng.IntN(3) == 0
			}
			return table[key]
		}
		all = append(all, example{fmt.Sprint("random ", trial), must(FromCounts(q, d, allows)), func(own int, n []uint8) bool {
			counts := make([]int, q)
			for _, s := range n {
				counts[s]++
			}
			return allows(own, counts)
		}})
	}
	for text, allows := range map[string]func(own uint8, n []uint8) bool{
		"colouring:3@3": func(own uint8, n []uint8) bool { return !slices.Contains(n, own) },
		"domatic:3@3": func(own uint8, n []uint8) bool {
			return len(slices.Compact(slices.Sorted(slices.Values(append([]uint8{own}, n...))))) == 3
		},
		"distance-dominating:3@3": func(own uint8, n []uint8) bool { return own == 0 || own == slices.Min(n)+1 },
		string(must(rule.New(3, 3, func(own int, counts []int) int { return (counts[1] + 2*counts[2] + own*own) % 3 }))): func(own uint8, n []uint8) bool {
			return (n[0]+n[1]+n[2]+own*own)%3 == own
		},
	} {
		all = append(all, example{text, must(FromRule(must(rule.ParseAny(text)))), func(own int, n []uint8) bool { return allows(uint8(own), n) }})
	}
	slices.SortFunc(all, func(a, b example) int { return strings.Compare(a.name, b.name) })
	a, b := rule.Rule("1+-0"), rule.Rule("+010")
	all = append(all, example{"pair", must(Product(must(FromRule(a)), must(FromRule(b)))), func(own int, n []uint8) bool {
		return a.Allows(uint8(own>>1), occupiedAt(1, n)) && b.Allows(uint8(own&1), occupiedAt(0, n))
	}})
	return append(all, example{"trajectory", must(Trajectories(a, 1, 2)), func(own int, n []uint8) bool {
		for step, next := range []int{1, 2, 1} {
			now := own >> step & 1
			if own>>next&1 != map[byte]int{'0': 0, '1': 1, '+': now, '-': 1 - now}[a[occupiedAt(step, n)]] {
				return false
			}
		}
		return true
	}})
}

func TestAutomataAcceptWhatTheRuleAllows(t *testing.T) {
	for _, e := range examples() {
		for states := range configurations(e.model.States, e.model.Degree+1) {
			if own := int(states[0]); e.model.Allows(own, states[1:]) != e.allows(own, states[1:]) {
				t.Fatalf("%s: wrong about %v", e.name, states)
			}
		}
	}
}

func near(a, b float64) bool { return a == b || math.Abs(a-b) < 1e-11*max(1, math.Abs(b)) }

// randomMessages returns n messages with some zeros.
func randomMessages(rng *rand.Rand, ring *Semiring, n, q int) [][]float64 {
	in := Rows(n, q*q)
	for _, psi := range in {
		for k := range psi {
			if psi[k] = ring.Exp(3 * rng.NormFloat64()); rng.IntN(4) == 0 {
				psi[k] = ring.Zero
			}
		}
	}
	return in
}

func TestUpdateAgainstBruteForce(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for name, ring := range map[string]*Semiring{"sum": SumProduct, "log": LogSumProduct, "or": OrAnd, "max": MaxPlus} {
		for _, e := range examples() {
			q, d := e.model.States, e.model.Degree
			c := NewCavity(e.model, ring)
			for trial := range 4 {
				in, field := randomMessages(rng, ring, d, q), e.model.Field(rng.NormFloat64())
				if trial == 0 {
					field[0] = math.Inf(-1)
				}
				want := Rows(d+1, q*q) // The last row starts with the marginal.
				for _, row := range want {
					ring.clear(row)
				}
				for states := range configurations(q, d+1) {
					s, neighbours := int(states[0]), states[1:]
					if !e.allows(s, neighbours) {
						continue
					}
					for j := range want {
						weight, at := ring.Exp(field[s]), s
						for k, u := range neighbours {
							if k == j {
								at = s*q + int(u)
							} else {
								weight = ring.Mul(weight, in[k][int(u)*q+s])
							}
						}
						want[j][at] = ring.Add(want[j][at], weight)
					}
				}
				check := func(what string, got []float64, lnZ float64, want []float64) {
					t.Helper()
					if ring == OrAnd && !math.IsInf(lnZ, -1) {
						lnZ = 0 // A support has no scale.
					}
					ok := near(lnZ, ring.Ln(ring.Sum(want)))
					for k := range got {
						ok = ok && near(ring.Ln(got[k])+lnZ, ring.Ln(want[k]))
					}
					if !ok {
						t.Fatalf("%s, %s, %s: got %v with ln Z = %v, want %v", name, e.name, what, got, lnZ, want)
					}
				}
				out := Rows(d, q*q)
				check("marginal", c.Marginal, c.Update(out, in, field), want[d][:q])
				for j := range d {
					check("update", out[j], c.LnZ[j], want[j])
					check("message", out[j], c.Message(out[j], slices.Delete(slices.Clone(in), j, j+1), field), want[j])
				}
				check("node", c.Marginal, c.Node(in, field), want[d][:q])
			}
		}
	}
}

func colouring(q, d int) *Model {
	return must(New(q, d, func(own int) (*Automaton, error) {
		return NewAutomaton(q, d, Tally[bool]{
			Add:    func(clash bool, _, state int) (bool, bool) { return clash || state == own, true },
			Accept: func(clash bool) bool { return !clash },
		})
	}))
}

// The Bethe entropy of colourings is ln q + (d/2) ln(1 − 1/q). At d = 5000 the
// node's weight is far below the least float64.
func TestThreeColourings(t *testing.T) {
	const q = 3
	for _, d := range []int{1, 3, 5, 5000} {
		m := colouring(q, d)
		c, psi, out := NewCavity(m, SumProduct), make([]float64, q*q), Rows(d, q*q)
		c.Message(psi, slices.Repeat([][]float64{slices.Repeat([]float64{1}, q*q)}, d-1), nil)
		lnNode, edge := c.Update(out, slices.Repeat([][]float64{psi}, d), nil), 0.0
		for k := range psi {
			edge += psi[k] * psi[k%q*q+k/q]
			if !near(out[d/2][k], psi[k]) {
				t.Fatalf("d = %d: %v is no fixed point: it gives %v", d, psi, out[d/2])
			}
		}
		got, want := lnNode-float64(d)/2*math.Log(edge), math.Log(q)+float64(d)/2*math.Log(1-1.0/q)
		if !near(got, want) || m.Width() != 1 {
			t.Errorf("d = %d: entropy %v, want %v; width %d, want 1", d, got, want, m.Width())
		}
	}
}

func TestTalliesMerge(t *testing.T) {
	for r, want := range map[string]int{
		"+" + strings.Repeat("0", 3000): 1, // independent sets
		"1" + strings.Repeat("+", 3000): 2, // dominating sets
		"0101010101010101":              2, // parity
		"colouring:8@100":               1,
		"distance-dominating:7@100":     2,
		"domatic:4@20":                  8,
		"00000001111111":                7,
	} {
		if got := must(FromRule(rule.Rule(r))).Width(); got != want {
			t.Errorf("%.16s has the width %d, want %d", r, got, want)
		}
	}
}

func TestSampleFollowsTheWeights(t *testing.T) {
	const q, d, own, draws = 3, 3, 1, 20000
	rng := rand.New(rand.NewPCG(5, 6))
	m := must(FromCounts(q, d, func(own int, counts []int) bool { return counts[own] == 1 || counts[0] == d }))
	in := [][]float64{{0, 1, 0, 0, 2, 0, 0, 3, 0}, {0, 2, 0, 0, 1, 0, 0, 0, 0}, {0, 1, 0, 0, 1, 0, 0, 4, 0}}
	c, seen := NewCavity(m, SumProduct), map[[d]uint8]float64{}
	for range draws {
		var states [d]uint8
		c.Sample(rng, states[:], own, in)
		seen[states]++
	}
	total := math.Exp(c.Node(in, nil))
	for states := range configurations(q, d) {
		want := 0.0
		if m.Allows(own, states) {
			want = draws / total * in[0][states[0]*q+own] * in[1][states[1]*q+own] * in[2][states[2]*q+own]
		}
		if got := seen[[d]uint8(states)]; math.Abs(got-want) > 5*math.Sqrt(want) {
			t.Errorf("%v was drawn %v times, want about %.0f", states, got, want)
		}
	}
	if c.Sample(rng, make([]uint8, d), 0, in) || NewCavity(m.Restrict(func(int) bool { return false }), SumProduct).Sample(rng, make([]uint8, d), own, in) {
		t.Error("drew from weights that are all zero")
	}
}

func TestLimits(t *testing.T) {
	_, long := Trajectories("1+-0", 8, 1)
	_, many := FromCounts(33, 2, nil)
	if !errors.Is(long, input.Err) || !errors.Is(many, input.Err) {
		t.Errorf("got %v and %v, want bad input", long, many)
	}
}
