package bp

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/fixedpoints/fixedpoints/fpca/graph"
	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
)

// checkSearch compares a search's account of itself with the rule.
func checkSearch(t *testing.T, g *graph.Graph, text string, s SearchSettings) *Search {
	t.Helper()
	search := must(Reinforce(t.Context(), g, problem(text), s))
	iterations := 0
	for _, try := range search.Tries {
		iterations += try.Iterations
	}
	violated := len(must(problem(text).Violated(g, search.States)))
	if violated != search.Violated || violated != slices.Min(search.Trace) || iterations != search.Iterations {
		t.Errorf("%s: %d nodes are violated, but the search says %d, its trace %d, and its tries %+v",
			text, violated, search.Violated, slices.Min(search.Trace), search.Tries)
	}
	return search
}

func TestReinforceOnIrregularGraphs(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	var edges [][2]int32
	for i := range int32(300) {
		for j := range i {
			if rng.Float64() < 0.008 || j == 0 && i%2 == 0 {
				edges = append(edges, [2]int32{i, j})
			}
		}
	}
	for _, g := range []*graph.Graph{must(graph.FromEdges(310, edges)), must(graph.FromEdges(3, nil))} {
		for _, text := range []string{"maximal-independent-set", "dominating-set", "disassortative"} {
			if search := checkSearch(t, g, text, DefaultSearchSettings()); search.Violated != 0 {
				t.Errorf("%s on %d nodes: %d are left violated", text, g.Nodes(), search.Violated)
			}
		}
		s := DefaultSearchSettings()
		s.MaxIterations = 20
		if search := checkSearch(t, g, "assortative:1", s); search.Violated < min(g.Nodes(), 10) {
			t.Errorf("nodes without neighbours count as satisfied: %d violated", search.Violated)
		}
	}
}

func TestReinforceReportsItsBestWhenItFails(t *testing.T) {
	s := DefaultSearchSettings()
	s.MaxIterations = 150
	for _, text := range []string{"1010", "----", "--1-"} {
		if search := checkSearch(t, regular(t, 500, 3), text, s); search.Violated == 0 {
			t.Errorf("%s was solved", text)
		}
	}
}

func TestExhaustiveScheduleDropsNothing(t *testing.T) {
	g, s := regular(t, 2000, 3), DefaultSearchSettings()
	quick := checkSearch(t, g, "-1+0", s)
	s.Exhaustive, s.Retries = true, 0
	full := checkSearch(t, g, "-1+0", s)
	for i, try := range full.Tries {
		if try.Stop == Stalled || try.Pi != s.Pis[i] {
			t.Errorf("try %d is %+v", i, try)
		}
	}
	if full.Violated != 0 || !slices.Equal(quick.States, full.States) || quick.Iterations >= full.Iterations {
		t.Errorf("the default took %+v\nand the exhaustive schedule %+v", quick.Tries, full.Tries)
	}
}

func TestReinforceRefusesBadSettings(t *testing.T) {
	for i, spoil := range []func(*SearchSettings){
		func(s *SearchSettings) { s.Pis = nil },
		func(s *SearchSettings) { s.Pis[3] = 0.6 },
		func(s *SearchSettings) { s.Gamma = math.NaN() },
		func(s *SearchSettings) { s.Damping = 1 },
		func(s *SearchSettings) { s.MaxIterations = 0 },
	} {
		s := DefaultSearchSettings()
		spoil(&s)
		if _, err := Reinforce(t.Context(), regular(t, 10, 3), problem("1000"), s); !errors.Is(err, input.Err) {
			t.Errorf("case %d: %v", i, err)
		}
	}
}
