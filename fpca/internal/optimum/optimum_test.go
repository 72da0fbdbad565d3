package optimum

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/fixedpoints/fixedpoints/fpca/exact"
	"github.com/fixedpoints/fixedpoints/fpca/internal/model"
	"github.com/fixedpoints/fixedpoints/fpca/internal/seed"
	"github.com/fixedpoints/fixedpoints/fpca/rule"
)

// bruteForce returns the smallest and the largest size, or −1 for both.
func bruteForce(g named, p rule.Problem) (sizes map[bool]int) {
	sizes = map[bool]int{true: -1, false: -1}
	models, occupied := must(model.OnGraph(g.Graph, p)), p.Occupied()
	states := make([]uint8, g.Nodes())
	var around []uint8
	for {
		size, ok := 0, true
		for i := 0; ok && i < len(states); i++ {
			around = around[:0]
			for _, j := range g.Neighbors(i) {
				around = append(around, states[j])
			}
			if ok = models[len(around)].Allows(int(states[i]), around); occupied[states[i]] {
				size++
			}
		}
		if ok && (sizes[true] < 0 || size < sizes[true]) {
			sizes[true] = size
		}
		if ok {
			sizes[false] = max(sizes[false], size)
		}
		i := slices.IndexFunc(states, func(s uint8) bool { return int(s)+1 < len(occupied) })
		if i < 0 {
			return sizes
		}
		clear(states[:i])
		states[i]++
	}
}

func TestSmallGraphsAgreeWithBruteForce(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	check := func(g named, problem string) {
		for smallest, want := range bruteForce(g, must(rule.ParseProblem(problem))) {
			got := find(g, problem, Settings{Smallest: smallest, Sweeps: 1000})
			if got.Impossible != (want < 0) || want >= 0 && (got.Size != want || got.Bound != want) {
				t.Fatalf("%s on %d nodes and %d edges, smallest %v: got %+v, want %d", problem, g.Nodes(), g.Edges(), smallest, got, want)
			}
		}
	}
	for range 40 {
		for _, problem := range rule.ProblemNames() {
			check(sparse(1+rng.IntN(11), 5*rng.Float64(), rng), problem)
		}
		for _, problem := range []string{"colouring:3", "domatic:3", "distance-dominating:2"} {
			check(sparse(1+rng.IntN(7), 5*rng.Float64(), rng), problem)
		}
	}
	for _, r := range must(rule.All(3)) {
		check(regular(10, 3), string(r))
	}
}

// Reductions act on graphs that brute force cannot reach, but elimination can.
func TestReductionsAndMatchingKeepTheOptimum(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	shrunk := 0
	for k := range 100 {
		g := sparse(45, 1.5+2*rng.Float64(), rng)
		if k%3 == 0 {
			g = build("bipartite", 40, func(i int, join func(int)) {
				for j := 1 - i%2; j < i; j += 2 {
					if rng.IntN(5) == 0 {
						join(j)
					}
				}
			})
		}
		for problem, smallest := range map[string]bool{"independent-set": false, "dominating-set": true} {
			whole := must(newInstance(g.Graph, must(rule.ParseProblem(problem)), false))
			best := must(exact.Best(t.Context(), g.Graph, whole.rules, exact.BestSettings{Smallest: smallest}))
			want := len(slices.DeleteFunc(best, func(s uint8) bool { return s == 0 }))
			got := find(g, problem, Settings{Smallest: smallest})
			if got.Size != want || got.Bound != want {
				t.Fatalf("%s on graph %d: got %d with the bound %d, want %d", problem, k, got.Size, got.Bound, want)
			}
			if 0 < got.Kernel && got.Kernel < g.Nodes() {
				shrunk++
			}
		}
	}
	if shrunk < 20 {
		t.Errorf("only %d graphs left a smaller kernel", shrunk)
	}
}

// Each tactic alone must find what elimination proves, and no bound may be below it.
func TestEachTacticReachesTheOptimum(t *testing.T) {
	g := regular(40, 3)
	for problem, smallest := range map[string]bool{"+000": false, "1+++": true, "1000": true, "++00": false, "-+00": false} {
		want := find(g, problem, Settings{Smallest: smallest})
		p := must(rule.ParseProblem(problem))
		in := must(newInstance(g.Graph, p, smallest))
		for _, tactic := range tactics(in) {
			r := &run{Settings: Settings{Smallest: smallest, Sweeps: 1}, problem: p, worth: []int{0, 1}, order: g.Nodes(), missing: 1, sweepSteps: 1}
			whole := &piece{part: part{instance: in}, size: -1, bound: in.countingBound()}
			s := &search{walker: newWalker(in, seed.Rand(1)), run: r, part: whole, sweep: int64(ends(g.Graph)), budget: 1e9}
			for range 4 {
				if err := s.try(t.Context(), &tactic, 4000*s.sweep); err != nil {
					t.Fatal(err)
				}
			}
			if want.Size != want.Bound || r.shown(whole.size) != want.Size || whole.bound < whole.size {
				t.Errorf("%s by %+v: got %d with the bound %d, want %d", problem, tactic, r.shown(whole.size), r.shown(whole.bound), want.Size)
			}
		}
	}
}

func TestWalkerKnowsWhatEachFlipCosts(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	for _, problem := range rule.ProblemNames() {
		g, p := sparse(20, 4, rng), must(rule.ParseProblem(problem))
		w := newWalker(must(newInstance(g.Graph, p, false)), rng)
		energy := func() (sum int64) {
			for _, at := range w.nodes {
				sum += int64(at.weight) * int64(w.faults[at.entry].size)
			}
			return sum
		}
		states := make([]uint8, g.Nodes())
		for step := range 300 {
			if step == 150 {
				w.useFaults(stressOccupied(w.faults, leniency))
			}
			w.reweigh(rng.Int32N(20), rng.Int32N(9))
			i := rng.Int32N(20)
			want := energy() + w.nodes[i].cost
			w.flip(i)
			states[i] ^= 1
			if violated := must(p.Violated(g.Graph, states)); energy() != want || len(violated) != len(w.violated.nodes) {
				t.Fatalf("%s: the energy is %d with %d violated nodes, want %d with %d", problem, energy(), len(w.violated.nodes), want, len(violated))
			}
		}
	}
}

func TestRuleMessagesAreThoseOfTheModel(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 4))
	for _, degree := range []int{1, 3, 6, 400} {
		for _, problem := range rule.ProblemNames() {
			star := build("star", degree+1, func(i int, join func(int)) {
				if i > 0 {
					join(0)
				}
			})
			m := must(newRuleMessages(must(newInstance(star.Graph, must(rule.ParseProblem(problem)), false))))
			in, want := model.Rows(degree, 4), model.Rows(degree, 4)
			for k := range in {
				for c := range 4 {
					in[k][c] = 0.02 + 0.01*rng.Float64()
				}
				m.in[k] = [4]float64(in[k])
			}
			cavity := model.NewCavity(m.models[0], model.SumProduct)
			cavity.Update(want, in, []float64{0, 1.5})
			odds := m.update(m.models[0], m.in, m.out, 1.5)
			if wantOdds := math.Log(cavity.Marginal[1] / cavity.Marginal[0]); math.Abs(odds-wantOdds) > 1e-9 {
				t.Errorf("%s at degree %d: the log-odds are %v, want %v", problem, degree, odds, wantOdds)
			}
			for k, p := range m.out {
				for c := range p {
					if got := p[c] / (p[0] + p[1] + p[2] + p[3]); !(math.Abs(got-want[k][c]) < 1e-9) {
						t.Fatalf("%s at degree %d: message %d is %v, want %v", problem, degree, k, p, want[k])
					}
				}
			}
		}
	}
}

// At μ = −ln 2 the rough exponential is exact, so the two kernels have one fixed point.
func TestPackingMessagesAreThoseOfTheRule(t *testing.T) {
	g := hubs(60, 2)
	quick, plain := newPackingMessages(g.Graph), must(newRuleMessages(must(newInstance(g.Graph, must(rule.ParseProblem("independent-set")), false))))
	for _, m := range []messages{quick, plain} {
		m.reset(seed.Rand(1))
		for range 300 {
			m.sweep(-math.Ln2, 0)
		}
	}
	for e, psi := range plain.sent {
		if want := psi[0] / (psi[0] + psi[2]); math.Abs(float64(quick.sent[e]-want)) > 1e-5 {
			t.Fatalf("message %d is %v, want %v", e, quick.sent[e], want)
		}
	}
}

func TestOneSeedGivesOneResult(t *testing.T) {
	g := regular(600, 3)
	for _, problem := range []string{"+000", "-+00", "colouring:3"} {
		first := find(g, problem, Settings{Sweeps: 300, Seed: 1})
		if again := find(g, problem, Settings{Sweeps: 300, Seed: 1}); !reflect.DeepEqual(first, again) {
			t.Errorf("%s: one seed gave the sizes %d and %d", problem, first.Size, again.Size)
		}
		if other := find(g, problem, Settings{Sweeps: 300, Seed: 2}); slices.Equal(first.States, other.States) {
			t.Errorf("%s: two seeds gave one solution", problem)
		}
		if first.Size == first.Bound || len(first.History) < 2 {
			t.Errorf("%s: the search took the history %v to the bound %d", problem, first.History, first.Bound)
		}
	}
}

func TestAnInterruptReturnsTheBestSoFar(t *testing.T) {
	g, p := regular(1000, 3), must(rule.ParseProblem("independent-set"))
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var seen Improvement
	got, err := Find(ctx, g.Graph, p, Settings{Sweeps: 1e9, Progress: func(sweeps int, history []Improvement) {
		if seen = history[len(history)-1]; sweeps > 200 {
			cancel()
		}
	}})
	if !errors.Is(err, context.Canceled) || got.Size != seen.Size || got.Size <= got.History[0].Size || len(must(p.Violated(g.Graph, got.States))) > 0 {
		t.Errorf("got the history %v and the error %v", got.History, err)
	}
}

func TestHubsAndLongPathsAreReduced(t *testing.T) {
	const n = 100_000
	star := build("star", n, func(i int, join func(int)) {
		if i > 0 {
			join(0)
		}
	})
	for _, c := range []struct {
		g                       named
		independent, dominating int
	}{{star, n - 1, 1}, {grid(1, n), n / 2, (n + 2) / 3}} {
		for problem, want := range map[string]int{"independent-set": c.independent, "dominating-set": c.dominating} {
			if got := find(c.g, problem, Settings{Smallest: problem == "dominating-set"}); got.Size != want || got.Bound != want {
				t.Errorf("%s on %s: got %d with the bound %d, want %d", problem, c.g.name, got.Size, got.Bound, want)
			}
		}
	}
}
