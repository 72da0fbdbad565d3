package rsb

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/fixedpoints/fixedpoints/fpca/internal/model"
	"github.com/fixedpoints/fixedpoints/fpca/rs"
	"github.com/fixedpoints/fixedpoints/fpca/rule"
)

// eachMultiset calls visit for each multiset of n supports, with its probability under law.
func eachMultiset(law *[16]float64, n int, visit func(in [][]float64, p float64)) {
	in := model.Rows(n, 4)
	var fill func(j, least, repeats int, p float64)
	fill = func(j, least, repeats int, p float64) {
		if j == n {
			visit(in, p)
			return
		}
		for s := least; s < 16; s, repeats = s+1, 0 {
			for a := range 4 {
				in[j][a] = float64(s >> a & 1)
			}
			if law[s] > 1e-12 {
				fill(j+1, s, repeats+1, p*law[s]*float64(j+1)/float64(repeats+1))
			}
		}
	}
	fill(0, 1, 0, 1)
}

// surveyPropagation returns Σ and the frozen share at m = 0 with no sampling. There
// only the supports count, and they follow the plain update over (or, and).
func surveyPropagation(t *testing.T, r rule.Rule, start rs.Message) (sigma, frozen float64, converged bool) {
	m, err := model.FromRule(r)
	if err != nil {
		t.Fatal(err)
	}
	cavity, d, out := model.NewCavity(m, model.OrAnd), r.Degree(), make([]float64, 4)
	law := [16]float64{1: start[0][0], 2: start[0][1], 4: start[1][0], 8: start[1][1]}
	for step := 0; step < 400 && !converged; step++ {
		var next [16]float64
		total, change := 0.0, 0.0
		eachMultiset(&law, d-1, func(in [][]float64, p float64) {
			if !math.IsInf(cavity.Message(out, in, nil), -1) {
				next[supportOf((*message)(out), 0)] += p
				total += p
			}
		})
		for s := range law {
			change += math.Abs(next[s]/total - law[s])
			law[s] += (next[s]/total - law[s]) / 4
		}
		converged = change < 1e-6
	}
	var node, edge float64
	eachMultiset(&law, d, func(in [][]float64, p float64) {
		if !math.IsInf(cavity.Node(in, nil), -1) {
			if node += p; slices.Contains(cavity.Marginal, 0) {
				frozen += p
			}
		}
	})
	eachMultiset(&law, 2, func(in [][]float64, p float64) {
		edge += p * max(in[0][0]*in[1][0], in[0][1]*in[1][2], in[0][2]*in[1][1], in[0][3]*in[1][3])
	})
	return math.Log(node) - float64(d)/2*math.Log(edge), frozen / node, converged
}

func TestZeroParisiAgainstSurveyPropagation(t *testing.T) {
	for _, r := range []rule.Rule{"+-00", "0100", "+-000"} {
		_, point := dominant(t, r, 0)
		sigma, frozen, converged := surveyPropagation(t, r, point.Message)
		p := curve(t, r, 1, CurveSettings{Parisi: []float64{0}, Precision: 1e-3})[0]
		if !converged || !p.Converged() {
			t.Fatalf("%s: %v, %s", r, converged, p.Doubt)
		}
		agree(t, string(r)+": Σ", p.Sigma, Estimate{Value: sigma})
		agree(t, string(r)+": the frozen share", p.Frozen, Estimate{Value: frozen})
	}
}

// compareRoutes draws rules with clusters, μ, m, sizes and seeds. It compares each point
// with reconstruction at m = 1, with survey propagation at m = 0, and else with its mirror image.
func compareRoutes(t *testing.T, seed uint64, maxDegree, cases int) {
	rng, compared := rand.New(rand.NewPCG(seed, 1)), 0
	for done := 0; done < cases; {
		symbols := make([]byte, 4+rng.IntN(maxDegree-2))
		for k := range symbols {
			symbols[k] = "01+-"[rng.IntN(4)]
		}
		r, mu := rule.Rule(symbols), math.Round(float64(rng.IntN(3))*rng.NormFloat64()*100)/100
		s := CurveSettings{
			Parisi: []float64{[]float64{0, 0, 1, 1, 0.2, 0.6, 1.4}[rng.IntN(7)]}, Population: []int{0, 0, 1 << 15}[rng.IntN(3)],
			Damping: max(0.8, 1-1/float64(r.Degree())), Precision: 2e-3 * max(1, math.Abs(mu)), Seed: rng.Uint64N(100),
		}
		m, _ := rs.NewModel(r, mu)
		if points, _ := m.FixedPoints(rs.Iteration{}); len(points) == 0 || points[0].Homogeneous {
			continue
		}
		done++
		t.Run(fmt.Sprintf("%s,μ=%v,m=%v,M=%d,seed=%d", r, mu, s.Parisi[0], s.Population, s.Seed), func(t *testing.T) {
			if compareRoute(t, r, mu, s) {
				compared++
			}
		})
	}
	if t.Logf("%d of %d cases had two answers to compare", compared, cases); 2*compared < cases {
		t.Error("too few cases converged")
	}
}

func compareRoute(t *testing.T, r rule.Rule, mu float64, s CurveSettings) bool {
	solve := func(r rule.Rule, mu float64) Point {
		m, point := dominant(t, r, mu)
		points, err := Curve(t.Context(), m, point, s)
		if err != nil {
			t.Fatal(err)
		}
		if !points[0].Converged() {
			t.Log(points[0].Doubt)
		}
		return points[0]
	}
	p := solve(r, mu)
	if !p.Converged() {
		return false
	}
	m, point := dominant(t, r, mu)
	switch p.M {
	case 1:
		c, err := Typical(t.Context(), m, point, TypicalSettings{Population: 1 << 13, Precision: 1e-3, Seed: s.Seed})
		if err != nil || !c.Converged() || c.Found && c.TypeII.Outcome == Departs {
			t.Log("reconstruction: ", c.Doubt, err)
			return false
		}
		agree(t, "Σ", p.Sigma, c.Sigma)
		return true
	case 0:
		if _, start := dominantMixed(t, r); p.Clustered {
			if sigma, frozen, converged := surveyPropagation(t, r, start.Message); converged {
				agree(t, "Σ", p.Sigma, Estimate{sigma, 1e-6})
				agree(t, "the frozen share", p.Frozen, Estimate{frozen, 1e-4})
				return true
			}
		}
	}
	mirrored := solve(r.Mirror(), -mu)
	if mirrored.Converged() {
		agree(t, "Σ", p.Sigma, mirrored.Sigma)
		agree(t, "φ_int", p.PhiInt, Estimate{mirrored.PhiInt.Value + mu, mirrored.PhiInt.Err})
		agree(t, "the frozen share", p.Frozen, mirrored.Frozen)
	}
	return mirrored.Converged()
}

func TestRoutesAgree(t *testing.T) { compareRoutes(t, 1, 4, 10) }
