package solve

import (
	"bytes"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/fixedpoints/fixedpoints/fpca/graph"
	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
	"github.com/fixedpoints/fixedpoints/fpca/rule"
)

func randomThreeStates(rng *rand.Rand, degree int) rule.Problem {
	return must(rule.New(3, degree, func(own int, _ []int) int { return (own + rng.IntN(2)) % 3 })).Problem()
}

// threeStateSolutions returns the solutions as the bits of their variables in a formula.
func threeStateSolutions(g *graph.Graph, p rule.Problem) map[int]int {
	solutions, states := map[int]int{}, make([]uint8, g.Nodes())
	var extend func(i, bits int)
	extend = func(i, bits int) {
		if i == len(states) {
			if solves(g, p, states) {
				solutions[bits] = 1
			}
			return
		}
		for s := range uint8(3) {
			states[i] = s
			extend(i+1, bits|1<<(3*i+int(s)))
		}
	}
	extend(0, 0)
	return solutions
}

func TestMoreStatesAgainstBruteForce(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for trial := range uint64(24) {
		g, p := regular(t, 6, 3, trial), randomThreeStates(rng, 3)
		if trial%2 == 0 {
			g, p = irregular(6, 0.6, trial), problem([]string{"colouring:3", "domatic:3", "distance-dominating:2"}[trial%3])
		}
		want := threeStateSolutions(g, p)
		if found := must(Auto.Run(t.Context(), g, p, budget(300))); found.Solved() != (len(want) > 0) {
			t.Errorf("%v: solved is %v with %d solutions", p, found.Solved(), len(want))
		}
		var formula bytes.Buffer
		if err := WriteCNF(&formula, g, p); err != nil {
			t.Fatal(err)
		}
		if got, _ := models(t, formula.String(), 3*g.Nodes()); fmt.Sprint(got) != fmt.Sprint(want) {
			t.Errorf("%v: the models are %v, want %v", p, got, want)
		}
	}
}

func TestEverySearchWithMoreStates(t *testing.T) {
	g := irregular(60, 0.08, 1)
	for _, name := range []string{"colouring:4", "colouring:12", "distance-dominating:1", "distance-dominating:7"} {
		for _, method := range []Method{Auto, Reinforcement, Steering, Greedy, Metropolis, Annealing} {
			if found := must(method.Run(t.Context(), g, problem(name), budget(2000))); !found.Solved() || !solves(g, problem(name), found.States) {
				t.Errorf("%s by %s: %d violated", name, method, found.Violated)
			}
		}
	}
	if _, err := Elimination.Run(t.Context(), g, problem("colouring:3"), budget(1)); !errors.Is(err, input.Err) {
		t.Errorf("elimination gave %v", err)
	}
}

func TestAnswerWithMoreStates(t *testing.T) {
	g := star(1)
	if got := must(ReadAnswer(strings.NewReader("s SATISFIABLE\nv -1 -2 3 4 -5 -6 0\n"), g, problem("colouring:3"))); !slices.Equal(got, []uint8{2, 0}) {
		t.Errorf("got %v", got)
	}
	for _, bad := range []string{"1 -2 -3 4 -5 -6 0", "-1 2 -3 4"} {
		if _, err := ReadAnswer(strings.NewReader(bad), g, problem("colouring:3")); !errors.Is(err, input.Err) {
			t.Errorf("%q: got %v", bad, err)
		}
	}
}

// Five colours at degree 13 are just short of clustering, and beyond a short local search.
func TestSteeringColoursNearTheThreshold(t *testing.T) {
	if found := must(Auto.Run(t.Context(), regular(t, 1000, 13, 1), problem("colouring:5"), DefaultSettings())); !found.Solved() {
		t.Errorf("%d violated", found.Violated)
	}
}

// Each new node joins three earlier ones, hubs by preference, so four colours suffice.
func TestGreedyColoursNetworksWithHubs(t *testing.T) {
	rng, edges := rand.New(rand.NewPCG(3, 4)), [][2]int32{{0, 1}}
	for i := int32(2); i < 3000; i++ {
		var chosen []int32
		for range 3 {
			chosen = append(chosen, edges[rng.IntN(len(edges))][rng.IntN(2)])
		}
		for _, j := range slices.Compact(slices.Sorted(slices.Values(chosen))) {
			edges = append(edges, [2]int32{j, i})
		}
	}
	if found := must(Greedy.Run(t.Context(), must(graph.FromEdges(3000, edges)), problem("colouring:4"), budget(1))); !found.Solved() {
		t.Errorf("%d violated", found.Violated)
	}
}
