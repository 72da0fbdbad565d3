package dynamics

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/fixedpoints/fixedpoints/fpca/graph"
	"github.com/fixedpoints/fixedpoints/fpca/internal/model"
	"github.com/fixedpoints/fixedpoints/fpca/internal/trajectory"
	"github.com/fixedpoints/fixedpoints/fpca/rs"
	"github.com/fixedpoints/fixedpoints/fpca/rule"
)

func basin(r rule.Rule, g goal, densities ...float64) Basin {
	return must(Attractors(context.Background(), r, BasinSettings{Transient: g.transient, Period: g.period, End: g.end, Densities: densities, Effort: 1, MaxCost: 1e7}))
}

// entropyOf is NaN for a point that did not converge.
func entropyOf(p BasinPoint) float64 {
	switch {
	case !p.Converged:
		return math.NaN()
	case p.Entropy == nil:
		return math.Inf(-1)
	}
	return *p.Entropy
}

func near(a, b, tolerance float64) bool { return a == b || math.Abs(a-b) <= tolerance }

func majority(degree int) rule.Rule {
	return rule.Rule(strings.Repeat("0", (degree+1)/2) + strings.Repeat("+", 1-degree%2) + strings.Repeat("1", (degree+1)/2))
}

func TestKnownBasins(t *testing.T) {
	for _, c := range []struct {
		rule rule.Rule
		goal
		want, tolerance float64
	}{
		{"11+00", goal{1, 1, Any}, 0.60160619, 1e-8},
		{"000111", goal{1, 2, Any}, 0.5991911, 1e-7},
		{"1-0+", goal{2, 1, Any}, 0.511, 1e-3}, // Plain iteration finds 0.024.
		{"1111", goal{1, 1, Ones}, math.Ln2, 1e-9},
		{"1111", goal{1, 1, Zeros}, math.Inf(-1), 0},
		{"----", goal{0, 2, Rattling}, math.Ln2, 1e-9},
		{"----", goal{0, 3, Any}, math.Inf(-1), 0},
	} {
		if got := entropyOf(basin(c.rule, c.goal).Rows[0]); !near(got, c.want, c.tolerance) {
			t.Errorf("%s, %v: got %v, want %v", c.rule, c.goal, got, c.want)
		}
	}
}

func TestLeastDensity(t *testing.T) {
	for _, c := range []struct {
		rule rule.Rule
		goal
		want float64
	}{
		{"0011", goal{1, 1, Ones}, 0.684258},
		{"0011", goal{0, 1, Ones}, 1},
		{"0011", goal{1, 1, Zeros}, 0},
		{"0011", goal{0, 1, Any}, 0},
		{"1010", goal{0, 1, Any}, 0.5},         // The entropy only touches zero.
		{"10", goal{0, 1, Any}, 0.5},           // One node of each edge: no other density is possible.
		{"1+", goal{0, 1, Any}, 0.5},           // The entropy is positive up to the edge of the possible.
		{"0100", goal{0, 2, Ones}, math.NaN()}, // There is no such start.
	} {
		b := basin(c.rule, c.goal)
		if !b.LeastConverged || (b.LeastDensity == nil) != math.IsNaN(c.want) || b.LeastDensity != nil && !near(*b.LeastDensity, c.want, 1e-6) {
			t.Errorf("%s, %v: got %+v, want %v", c.rule, c.goal, b, c.want)
		}
	}
}

func TestFixedPointsAreCountedAsByPhiRS(t *testing.T) {
	for _, r := range must(rule.All(3)) {
		want := math.Inf(-1)
		if points := must(must(rs.NewModel(r, 0)).FixedPoints(rs.DefaultIteration())); len(points) > 0 {
			want = points[0].Phi
		}
		if got := entropyOf(basin(r, goal{0, 1, Any}).Rows[0]); !near(got, want, 1e-6) {
			t.Errorf("%s: got %v, want %v", r, got, want)
		}
	}
}

// meets runs a start with plain steps, and reports whether it counts.
func meets(g *graph.Graph, p rule.Problem, aim goal, start []uint8) bool {
	run := [][]uint8{start}
	for step := range aim.steps() {
		run = append(run, must(p.Step(g, run[step])))
	}
	for i := range start {
		occupied := 0
		for _, states := range run[aim.transient:aim.steps()] {
			occupied += int(states[i])
		}
		if aim.end == Ones && occupied < aim.period || aim.end == Zeros && occupied > 0 || aim.end == Rattling && occupied%aim.period == 0 {
			return false
		}
	}
	return slices.Equal(run[aim.transient], run[aim.steps()])
}

// enumerate counts the starts that meet a goal, by their occupied nodes.
func enumerate(g *graph.Graph, p rule.Problem, aim goal) []float64 {
	counts := make([]float64, g.Nodes()+1)
	for code := range 1 << g.Nodes() {
		start, occupied := make([]uint8, g.Nodes()), 0
		for i := range start {
			start[i] = uint8(code >> i & 1)
			occupied += int(start[i])
		}
		if meets(g, p, aim, start) {
			counts[occupied]++
		}
	}
	return counts
}

var someGoals = []goal{{1, 1, Any}, {2, 1, Any}, {1, 2, Any}, {0, 3, Any}, {2, 1, Ones}, {1, 1, Zeros}, {1, 2, Rattling}}

// The pairs that are left must hold every run on a graph with cycles, too.
func TestPairsCountTheStartsOnSmallGraphs(t *testing.T) {
	rng, total := rand.New(rand.NewPCG(5, 6)), 0.0
	for try := range 42 {
		r, aim := randomRule(rng, 3), someGoals[try%len(someGoals)]
		g, p := must(graph.RandomRegular(t.Context(), 4+2*(try%2), 3, rng.Uint64())), newPairs(r, aim)
		m, states := must(model.Trajectories(r, aim.transient, aim.period)), make([]int, g.Nodes())
		var count func(i int) float64
		count = func(i int) (n float64) {
			if i == len(states) {
				for i, x := range states {
					var around []uint8
					for _, j := range g.Neighbors(i) {
						around = append(around, uint8(p.states[states[j]]))
					}
					if !m.Allows(p.states[x], around) {
						return 0
					}
				}
				return 1
			}
			for x := range p.states {
				if states[i] = x; !slices.ContainsFunc(g.Neighbors(i), func(j int32) bool { return int(j) < i && !slices.Contains(p.beside[x], states[j]) }) {
					n += count(i + 1)
				}
			}
			return n
		}
		got, want := count(0), floats.Sum(enumerate(g, r.Problem(), aim))
		if total += want; got != want {
			t.Errorf("%s, %v: got %v starts, want %v", r, aim, got, want)
		}
	}
	if total < 100 {
		t.Errorf("the cases have only %v starts", total)
	}
}

// On a tree the update is exact. Here a root has three children, and each of those two leaves.
func TestTheUpdateCountsTheStartsOnATree(t *testing.T) {
	tree := must(graph.FromEdges(10, [][2]int32{{0, 1}, {0, 2}, {0, 3}, {1, 4}, {1, 5}, {2, 6}, {2, 7}, {3, 8}, {3, 9}}))
	for _, name := range []string{"assortative", "disassortative:1", "maximal-independent-set", "dominating-set"} {
		problem := must(rule.ParseProblem(name))
		rules := must(problem.Rules(tree))
		for _, aim := range someGoals {
			states := aim.states()
			q, all := len(states), make([]int, len(states))
			for x := range all {
				all[x] = x
			}
			send := func(r rule.Rule, in [][]float64) [][]float64 { // Both are by receiver, then sender.
				kernel, out, row := trajectory.New(r, aim.transient, aim.period, states), model.Rows(q, q), make([]float64, q)
				for x := range q {
					kernel.Sum(row, x, all, in[x])
					for y, v := range row {
						out[y][x] = v
					}
				}
				return out
			}
			toRoot := send(rules[3], send(rules[1], model.Rows(q, q)))
			fromRoot, got := send(rules[3], toRoot), 0.0
			for x := range q {
				for y := range q {
					got += toRoot[x][y] * fromRoot[y][x]
				}
			}
			if want := floats.Sum(enumerate(tree, problem, aim)); got != want {
				t.Errorf("%s, %v: got %v starts, want %v", name, aim, got, want)
			}
		}
	}
}

// At degree 1 a graph is separate edges, so the entropy is half the logarithm of one edge's count.
func TestEntropyOfSeparateEdges(t *testing.T) {
	edge := must(graph.FromEdges(2, [][2]int32{{0, 1}}))
	for _, r := range must(rule.All(1)) {
		for _, aim := range someGoals {
			want := math.Log(floats.Sum(enumerate(edge, r.Problem(), aim))) / 2
			if got := entropyOf(basin(r, aim).Rows[0]); !near(got, want, 1e-6) {
				t.Errorf("%s, %v: got %v, want %v", r, aim, got, want)
			}
		}
	}
}

// Under the majority rule, a start reaches all ones in one step if no node has two empty
// neighbours. Pairing the ends of the edges at random gives the chance of that.
func TestEntropyInOneStepHasAClosedForm(t *testing.T) {
	for _, density := range []float64{0.67, 0.75, 0.93} {
		b := 3 * (1 - density) // The share of the nodes with an empty neighbour.
		h := func(p float64) float64 { return stat.Entropy([]float64{p, 1 - p}) }
		want := math.Inf(-1)
		for i := range 20_001 { // e is the share of the nodes that are empty and beside an empty one.
			e := (1 - density) * float64(i) / 20_000
			if across := b - e; across <= density {
				stars := h(density) + (1-density)*h(e/(1-density)) + density*h(across/density) + b*math.Log(3)
				want = max(want, stars-1.5*stat.Entropy([]float64{e / 3, across / 3, across / 3, density - across/3}))
			}
		}
		if got := entropyOf(basin("0011", goal{1, 1, Ones}, density).Rows[0]); !near(got, want, 1e-5) {
			t.Errorf("at %v: got %v, want %v", density, got, want)
		}
	}
}

// checkOrder tests that more steps count more starts, and never more than all.
func checkOrder(t *testing.T, r rule.Rule, goals []goal, densities ...float64) (failed int) {
	t.Helper()
	before := slices.Repeat([]float64{math.Inf(-1)}, len(densities))
	for _, aim := range goals {
		for k, row := range basin(r, aim, densities...).Rows {
			if !row.Converged {
				failed++
				continue
			}
			s := entropyOf(row)
			if s < before[k]-1e-6 || s > stat.Entropy([]float64{densities[k], 1 - densities[k]})+1e-6 {
				t.Errorf("%s, %v: the entropy at %v is %v, after %v", r, aim, densities[k], s, before[k])
			}
			before[k] = s
		}
	}
	return failed
}

func TestEntropyGrowsWithTheGoal(t *testing.T) {
	if failed := checkOrder(t, "-01+", []goal{{0, 1, Any}, {1, 1, Any}, {1, 2, Any}}, 0, 0.13, 0.5, 0.77); failed > 0 {
		t.Errorf("%d rows did not converge", failed)
	}
}

func TestMirrorRulesHaveMirrorBasins(t *testing.T) {
	const r = rule.Rule("0+-11")
	a, b := basin(r, goal{2, 1, Ones}, 0.62).Rows[0], basin(r.Mirror(), goal{2, 1, Zeros}, 0.38).Rows[0]
	if !near(*a.Entropy, *b.Entropy, 1e-7) || *b.DensityEnd != 0 {
		t.Errorf("got %v and %v", *a.Entropy, *b.Entropy)
	}
}

func TestARowDoesNotDependOnTheOthers(t *testing.T) {
	alone, among := basin("1+-0", goal{1, 1, Any}, 0.43), basin("1+-0", goal{1, 1, Any}, 0.9, 0.41, 0.43)
	if !reflect.DeepEqual(alone.Rows[0], among.Rows[2]) || *alone.LeastDensity != *among.LeastDensity {
		t.Errorf("got %v and %v", *alone.Rows[0].Entropy, *among.Rows[2].Entropy)
	}
}

func TestAPointBelowANarrowerGoalIsNoAnswer(t *testing.T) {
	low, high := &point{entropy: 0.1, converged: true}, &point{entropy: 0.2, converged: true}
	if row := unlessBelow(low, high).row(); row.Converged || row.Entropy != nil || !strings.Contains(row.Reason, "lower") || unlessBelow(high, low) != high {
		t.Errorf("got %+v", row)
	}
}

func TestAttractorsStops(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	s := BasinSettings{Transient: 1, Period: 1, End: Any, Effort: 1, MaxCost: 1e7, Progress: func(int, int) { cancel() }}
	if _, err := Attractors(ctx, "0011", s); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
