//go:build long

package optimum

import (
	"cmp"
	"os"
	"strconv"
	"strings"
	"testing"

	"github.com/fixedpoints/fixedpoints/fpca/graph"
	"github.com/fixedpoints/fixedpoints/fpca/rule"
)

func karate() named {
	file := must(os.Open("testdata/karate.edges"))
	defer func() { _ = file.Close() }() // It was only read.
	g, _, err := graph.Read(file, graph.ReadOptions{})
	return named{"karate", must(g, err)}
}

func TestDefaultsReachWhatHiGHSProves(t *testing.T) {
	interpreter := cmp.Or(os.Getenv("FPCA_PYTHON"), "../../../.venv/bin/python")
	searched := 0
	for _, c := range []struct {
		g        named
		problem  string
		smallest bool
	}{
		{karate(), "independent-set", false},
		{karate(), "dominating-set", true},
		{karate(), "maximal-independent-set", true},
		{karate(), "lattice-glass:2", false},
		{karate(), "disassortative", true},
		{grid(31, 33), "independent-set", false},
		{grid(10, 10), "dominating-set", true},
		{grid(6, 8), "lattice-glass:1", false},
		{hypercube(9), "independent-set", false},
		{hypercube(5), "dominating-set", true},
		{petersen(101, 3), "independent-set", false},
		{petersen(151, 14), "independent-set", false},
		{petersen(40, 7), "dominating-set", true},
		{petersen(12, 5), "1+-0", false},
		{hubs(400, 3), "independent-set", false},
		{hubs(300, 3), "dominating-set", true},
	} {
		t.Run(c.problem+"/"+c.g.name, func(t *testing.T) {
			rules := must(newInstance(c.g.Graph, must(rule.ParseProblem(c.problem)), false)).rules
			out, err := python(t, interpreter, "with_highs.py", c.g, map[string]any{"rules": rules, "smallest": c.smallest})
			if missing := os.IsNotExist(err) || strings.Contains(out, "ModuleNotFoundError"); missing && os.Getenv("CI") != "true" {
				t.Skip("set FPCA_PYTHON to a Python that has the packages of .ci/requirements-test.txt")
			}
			if err != nil {
				t.Fatalf("%v: %s", err, out)
			}
			want, got := must(strconv.Atoi(strings.TrimSpace(out))), find(c.g, c.problem, Settings{Smallest: c.smallest})
			if got.Size != want {
				t.Errorf("got %d with the bound %d, want %d", got.Size, got.Bound, want)
			}
			if got.Sweeps > 0 {
				searched++
			}
			t.Log(got.Size, got.Bound, got.Sweeps)
		})
	}
	t.Log(searched, "cases were beyond exact methods")
}

// These are too hard for an integer programming solver, but known.
func TestDefaultsReachKnownDominationNumbers(t *testing.T) {
	type known struct {
		g    named
		want int
	}
	cases := []known{{hypercube(7), 16}, {hypercube(8), 32}, {petersen(500, 2), 300}}
	// Gonçalves, Pinlou, Rao and Thomassé (2011), for grids of at least 16 by 16.
	for _, sides := range [][2]int{{16, 16}, {20, 25}, {30, 30}} {
		cases = append(cases, known{grid(sides[0], sides[1]), (sides[0]+2)*(sides[1]+2)/5 - 4})
	}
	for _, c := range cases {
		if got := find(c.g, "dominating-set", Settings{Smallest: true}); got.Size != c.want {
			t.Errorf("%s: got %d, want %d", c.g.name, got.Size, c.want)
		}
	}
}
