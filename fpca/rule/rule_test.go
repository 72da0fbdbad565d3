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

func TestParseReadsPastedRules(t *testing.T) {
	for _, text := range []string{"1+-0", "[1+-0]", "['1', '+', '-', '0']", "1 + − 0", "“1+–0”", "\ufeff1,+,-,0\r\n"} {
		if got, err := Parse(text); got != "1+-0" || err != nil {
			t.Errorf("%q: got %q, %v", text, got, err)
		}
	}
	if r, err := Parse(strings.Repeat("+", 129)); err != nil || r.Degree() != MaxDegree {
		t.Errorf("degree 128: %v", err)
	}
}

func TestBadTextIsRefused(t *testing.T) {
	for text, want := range map[string]string{
		"1+x0": "'x'", "x+-0": "'x'", "1+20": "'2'", "": "too short", "[+]": "too short", strings.Repeat("0", 130): "too long",
		"1—0": "'—'", "matching": "independent-set", "perfect-code:2": "no number", "assortative:-1": "whole number",
	} {
		if _, err := ParseProblem(text); !errors.Is(err, input.Err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want bad input with %q", text, err, want)
		}
	}
	for _, degree := range []int{-1, 0, 10, 1 << 40} {
		if _, err := All(degree); !errors.Is(err, input.Err) {
			t.Errorf("All(%d): %v", degree, err)
		}
	}
}

// By Burnside's lemma there are (4^(d+1) + 2^(d+1))/2 rules up to the mirror.
func TestAllCountsMirrorPairs(t *testing.T) {
	for degree, want := range map[int]int{1: 10, 2: 36, 3: 136, 4: 528, 5: 2080} {
		rules, err := All(degree)
		if len(rules) != want || err != nil || !slices.IsSortedFunc(rules, Compare) {
			t.Errorf("degree %d: %d rules, %v; want %d, sorted", degree, len(rules), err, want)
		}
	}
}

func TestMirrorAndHierarchyOnConfigurations(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	coin := func(int) bool { return rng.IntN(2) == 0 }
	for seed := range uint64(300) {
		d := 1 + rng.IntN(6)
		g, err := graph.RandomRegular(t.Context(), 12, d, seed)
		if err != nil {
			t.Fatal(err)
		}
		states, flipped := make([]uint8, 12), make([]uint8, 12)
		for i := range states {
			states[i] = uint8(rng.IntN(2))
			flipped[i] = 1 - states[i]
		}
		r := tabulate(d, coin, coin)
		violated, _ := r.Problem().Violated(g, states)
		if mirrored, _ := r.Mirror().Problem().Violated(g, flipped); !slices.Equal(violated, mirrored) {
			t.Errorf("%s violates %v, its mirror %v", r, violated, mirrored)
		}
		looser := tabulate(d,
			func(k int) bool { return r.Allows(0, k) || coin(k) },
			func(k int) bool { return r.Allows(1, k) || coin(k) })
		if !r.Implies(looser) || looser.Implies(r) != (looser == r) {
			t.Errorf("%s and the looser %s are ordered wrongly", r, looser)
		}
	}
}

func TestNamedProblems(t *testing.T) {
	for name, want := range map[string][3]Rule{ // At the degrees 0, 3 and 4.
		"independent-set":         {"+", "+000", "+0000"},
		"Maximal independent_set": {"1", "1000", "10000"},
		"dominating-set":          {"1", "1+++", "1++++"},
		"perfect-code":            {"1", "10--", "10---"},
		"lattice-glass":           {"+", "++00", "++000"},
		"lattice-glass:2":         {"+", "+++0", "+++00"},
		"assortative":             {"+", "0011", "00+11"},
		"assortative:3":           {"-", "0--1", "00-11"},
		"disassortative":          {"+", "1100", "11+00"},
	} {
		p, err := ParseProblem(name)
		if again, _ := ParseProblem(p.String()); err != nil || again != p {
			t.Errorf("%s: read as %v, then as %v; %v", name, p, again, err)
		}
		for i, d := range []int{0, 3, 4} {
			if got, _ := p.ForDegree(d); got != want[i] {
				t.Errorf("%s at degree %d: got %s, want %s", name, d, got, want[i])
			}
		}
	}
}

func TestMisfitIsNamed(t *testing.T) {
	path, _ := graph.FromEdges(3, [][2]int32{{0, 1}, {1, 2}})
	path, _ = path.WithNames([]string{"left", "middle", "right"})
	if _, err := Rule("+0").Problem().Rules(path); !errors.Is(err, input.Err) || !strings.Contains(err.Error(), `"middle" has degree 2`) {
		t.Errorf("got %v", err)
	}
}

func ExampleProblem_Step() {
	ring, _ := graph.FromEdges(4, [][2]int32{{0, 1}, {1, 2}, {2, 3}, {3, 0}})
	states := []uint8{1, 0, 0, 0}
	for range 2 {
		states, _ = Rule("100").Problem().Step(ring, states)
		fmt.Printf("%d\n", states)
	}
	// Output:
	// [1 0 1 0]
	// [1 0 1 0]
}
