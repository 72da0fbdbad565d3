package exact

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/fixedpoints/fixedpoints/fpca/graph"
	"github.com/fixedpoints/fixedpoints/fpca/rule"
)

// checkAgainstFunction counts, by every method, the configurations in which
// allows holds at each node, and compares that with trying them all.
func checkAgainstFunction(t *testing.T, g *graph.Graph, text string, allows func(own int, counts []int) bool) {
	t.Helper()
	p := must(rule.ParseProblem(text))
	q, n, occupied := p.States(), g.Nodes(), p.Occupied()
	want, states, counts := make([]int64, n+1), make([]int, n), make([]int, q)
next:
	for code := range int(math.Pow(float64(q), float64(n)) + 0.5) {
		size := 0
		for i := range states {
			if states[i], code = code%q, code/q; occupied[states[i]] {
				size++
			}
		}
		for i, own := range states {
			clear(counts)
			for _, j := range g.Neighbors(i) {
				counts[states[j]]++
			}
			if !allows(own, counts) {
				continue next
			}
		}
		want[size]++
	}
	backtracked := count(g, "independent-set", Settings{}) // for counts of the right length
	for _, c := range append(backtracked.BySize, backtracked.Total) {
		c.SetInt64(0)
	}
	if err := enumerate(t.Context(), newBacktracking(g, must(constraintsOf(g, p))), n, Settings{Samples: 3}, backtracked); err != nil {
		t.Fatal(err)
	}
	for method, got := range map[string]*Result{
		"primes":       count(g, text, Settings{alwaysEliminate: true, Samples: 3}),
		"integers":     count(g, text, Settings{alwaysEliminate: true, alwaysIntegers: true}),
		"backtracking": backtracked,
	} {
		if fmt.Sprint(got.BySize) != fmt.Sprint(want) {
			t.Fatalf("%s by %s: got %v, want %v", rule.Rule(text).Short(), method, got.BySize, want)
		}
		for _, sample := range got.Samples {
			if violated := must(p.Violated(g, sample)); len(violated) > 0 {
				t.Fatalf("%s by %s: the sample %v is no solution", rule.Rule(text).Short(), method, sample)
			}
		}
	}
}

func TestRandomRulesWithMoreStates(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for trial := range 18 {
		size := [][3]int{{3, 1, 6}, {3, 2, 8}, {3, 3, 6}, {3, 3, 6}, {4, 3, 4}, {3, 3, 8}}[trial%6]
		if trial == 0 {
			size = [3]int{3, 4, 5}
		}
		q, d, n := size[0], size[1], size[2]
		keeps := map[[5]int]bool{}
		key := func(own int, counts []int) [5]int { return [5]int{own, counts[0], counts[1], counts[2], counts[q-1]} }
		r := must(rule.New(q, d, func(own int, counts []int) int {
			if rng.IntN(2) == 0 {
				own = (own + 1 + rng.IntN(q-1)) % q
			} else {
				keeps[key(own, counts)] = true
			}
			return own
		}))
		checkAgainstFunction(t, regular(n, d, uint64(trial)), string(r), func(own int, counts []int) bool { return keeps[key(own, counts)] })
	}
}

func TestNamedProblemsWithMoreStates(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for trial := range 8 {
		g := graphWhere(8, func(int, int) bool { return rng.IntN(10) <= trial })
		checkAgainstFunction(t, g, "colouring:3", func(own int, counts []int) bool { return counts[own] == 0 })
		checkAgainstFunction(t, g, "domatic:3", func(own int, counts []int) bool { return counts[(own+1)%3]*counts[(own+2)%3] > 0 })
		checkAgainstFunction(t, g, "distance-dominating:2", func(own int, counts []int) bool {
			return own == 0 || own == 1 && counts[0] > 0 || own == 2 && counts[0] == 0 && counts[1] > 0
		})
		// Within distance 1 is plain domination, set for set.
		if got, want := count(g, "distance-dominating:1", Settings{}), count(g, "dominating-set", Settings{}); fmt.Sprint(got.BySize) != fmt.Sprint(want.BySize) {
			t.Errorf("got %v dominating sets, want %v", got.BySize, want.BySize)
		}
	}
}

func TestKnownNumbersOfColourings(t *testing.T) {
	power := func(base, n int64) *big.Int { return new(big.Int).Exp(big.NewInt(base), big.NewInt(n), nil) }
	ring := func(n int) *graph.Graph {
		return graphWhere(n, func(i, j int) bool { return (i+1)%n == j || (j+1)%n == i })
	}
	queens := graphWhere(25, func(i, j int) bool { return i/5 == j/5 || i%5 == j%5 || i/5-j/5 == i%5-j%5 || i/5-j/5 == j%5-i%5 })
	for _, c := range []struct {
		g       *graph.Graph
		problem string
		want    *big.Int
	}{
		{petersen(), "colouring:2", big.NewInt(0)},
		{petersen(), "colouring:3", big.NewInt(120)},
		{petersen(), "colouring:4", big.NewInt(12960)},
		{queens, "colouring:5", big.NewInt(240)}, // The two cyclic squares, in 5! orders.
		{graphWhere(8, func(int, int) bool { return true }), "colouring:8", big.NewInt(40320)},
		// A ring has (q−1)^N + (−1)^N (q−1).
		{ring(50), "colouring:8", new(big.Int).Add(power(7, 50), big.NewInt(7))},
		{ring(301), "colouring:12", new(big.Int).Sub(power(11, 301), big.NewInt(11))},
	} {
		for _, s := range []Settings{{TotalOnly: true}, {TotalOnly: true, Samples: 1}} {
			if got := count(c.g, c.problem, s).Total; got.Cmp(c.want) != 0 {
				t.Errorf("%s on %d nodes: got %v, want %v", c.problem, c.g.Nodes(), got, c.want)
			}
		}
	}
}

func TestTooManyColouringsAreRefused(t *testing.T) {
	_, err := Count(t.Context(), regular(60, 9, 1), must(rule.ParseProblem("colouring:8")), Settings{})
	if !errors.Is(err, ErrTooLarge) {
		t.Errorf("got %v", err)
	}
}

func TestBacktrackingStops(t *testing.T) {
	g := regular(40, 3, 1)
	ctx, cancel := context.WithTimeout(t.Context(), 10*time.Millisecond)
	defer cancel()
	b := newBacktracking(g, must(constraintsOf(g, must(rule.ParseProblem("colouring:8")))))
	if err := enumerate(ctx, b, g.Nodes(), Settings{TotalOnly: true}, &Result{Total: new(big.Int)}); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("got %v", err)
	}
}
