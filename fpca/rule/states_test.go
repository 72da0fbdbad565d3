package rule

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/fixedpoints/fixedpoints/fpca/graph"
	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
)

func TestNewWithTwoStatesGivesThePapersNotation(t *testing.T) {
	got, err := New(2, 3, func(own int, counts []int) int { return []int{1, own, 1 - own, 0}[counts[1]] })
	if got != "1+-0" || err != nil {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestNewKeepsTheFunction(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for _, size := range [][2]int{{3, 1}, {3, 4}, {5, 3}, {12, 2}, {32, 2}, {4, 9}} {
		q, d := size[0], size[1]
		next := func(own int, counts []int) int {
			for s, n := range counts {
				own = (7*own + n*n + s*n) % 1009
			}
			clear(counts) // which must do no harm
			return own % q
		}
		r, err := New(q, d, next)
		if err != nil {
			t.Fatal(err)
		}
		for _, text := range []string{string(r), "[" + string(r) + "]", " '" + strings.ToUpper(string(r)) + "'\n"} {
			if again, err := ParseAny(text); again != r || err != nil {
				t.Fatalf("%.30q is read as %.30q, %v", text, again, err)
			}
		}
		if r.States() != q || r.Degree() != d || !r.Multistate() || r.Canonical() != r || len(r.Short()) > 40 {
			t.Errorf("%s: %d states and degree %d, want %d and %d", r.Short(), r.States(), r.Degree(), q, d)
		}
		g, _ := graph.RandomRegular(t.Context(), 200, d, 1)
		states := make([]uint8, g.Nodes())
		for i := range states {
			states[i] = uint8(rng.IntN(q))
		}
		after, err := r.Problem().Step(g, states)
		violated, _ := r.Problem().Violated(g, states)
		if err != nil {
			t.Fatal(err)
		}
		for i, own := range states {
			counts := make([]int, q)
			for _, j := range g.Neighbors(i) {
				counts[states[j]]++
			}
			if want := uint8(next(int(own), counts)); after[i] != want || slices.Contains(violated, i) != (want != own) {
				t.Fatalf("%s: node %d goes to %d, want %d", r.Short(), i, after[i], want)
			}
		}
	}
}

func TestNamesWithMoreStates(t *testing.T) {
	for text, want := range map[string]Rule{ // At degree 3.
		"Coloring: 5":           "colouring:5@3",
		"[colouring:32]":        "colouring:32@3",
		"coloring:3@3":          "colouring:3@3",
		"colouring:2":           "1--0",
		"domatic:2":             "1++0",
		"domatic:8":             "domatic:8@3",
		"distance dominating:1": "distance-dominating:1@3",
		"independent-set@3":     "+000",
		"q2d3:1010.1100":        "1+-0",
	} {
		p, err := ParseProblem(text)
		again, _ := ParseProblem(p.String())
		if got, _ := p.ForDegree(3); got != want || err != nil || again != p || got.Degree() != 3 || p.Multistate() != got.Multistate() {
			t.Errorf("%s: got %s, %v; want %s", text, got, err, want)
		}
	}
	if p, _ := ParseProblem("distance-dominating:2"); !slices.Equal(p.Occupied(), []bool{true, false, false}) {
		t.Errorf("the occupied states are %v", p.Occupied())
	}
}

func TestLimitsOnStates(t *testing.T) {
	stay := func(own int, _ []int) int { return own }
	for q, d := range map[int]int{3: 128, 4: 54, 5: 25, 6: 15, 8: 9} { // As New states them.
		if _, err := New(q, d, stay); err != nil {
			t.Error(err)
		}
		if _, err := New(q, d+1, nil); !errors.Is(err, input.Err) || strings.Contains(err.Error(), "nil") {
			t.Errorf("%d states at degree %d: got %v", q, d+1, err)
		}
	}
	refused := func(_ Rule, err error) {
		t.Helper()
		if !errors.Is(err, input.Err) || len(err.Error()) > 400 || strings.Contains(err.Error(), "%!") {
			t.Errorf("got %v", err)
		}
	}
	refused(New(1, 3, stay))
	refused(New(1<<30, 1<<30, stay))
	refused(New(3, 0, stay))
	refused(New(3, 3, nil))
	refused(New(3, 3, func(int, []int) int { return 3 }))
	long, _ := New(4, 9, stay)
	for _, text := range []string{
		"colouring:1@3", "colouring:33@3", "colouring:x@3", "colouring@3", "domatic:11@3", "distance-dominating:0@3", "colouring:3", "colouring:3@0", "colouring:3@129",
		"q3", "q3d", "q3d1", "q3d1:000.111.22", "q3d1:000.111.223", "q3d1:000.111.222@1", "q99d99:0", "q3d1x:000.111.222", long.Short(),
	} {
		refused(ParseAny(text))
		refused(Parse(text))
	}
	refused(Parse("colouring:3@3"))
	refused(Parse(string(long)))
	g, _ := graph.FromEdges(2, [][2]int32{{0, 1}})
	_, err := Rule("colouring:3@1").Problem().Rules(g)
	refused("", err)
	for _, r := range []Rule{"colouring:3@1", "colouring:4@2", "q4d1:0"} {
		_, err = r.Problem().Violated(g, []uint8{0, 3})
		refused("", err)
	}
}

func ExampleNew() {
	// Rock, paper, scissors on an edge: a node gives way to the state that beats it.
	r, _ := New(3, 1, func(own int, counts []int) int {
		if beats := (own + 1) % 3; counts[beats] > 0 {
			return beats
		}
		return own
	})
	fmt.Println(r)
	// Output: q3d1:010.112.022
}
