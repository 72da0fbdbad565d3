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
		})
	}
}

// These are too hard for an integer programming solver, but known.
func TestDefaultsReachKnownDominationNumbers(t *testing.T) {
	type known struct {
		g       named
		problem string
		want    int
	}
	const dominating, independent = "dominating-set", "maximal-independent-set"
	cases := []known{{hypercube(7), dominating, 16}, {hypercube(8), dominating, 32}, {petersen(500, 2), dominating, 300}}
	// Gonçalves, Pinlou, Rao and Thomassé (2011), for grids of at least 16 by 16.
	// Independent dominating sets are no larger there: Crevals and Östergård (2015).
	onGrid := func(rows, columns int, problem string) known {
		return known{grid(rows, columns), problem, (rows+2)*(columns+2)/5 - 4}
	}
	cases = append(cases, onGrid(16, 16, dominating), onGrid(30, 30, dominating), onGrid(20, 20, independent))
	for _, c := range cases {
		if got := find(c.g, c.problem, Settings{Smallest: true}); got.Size != c.want {
			t.Errorf("%s on %s: got %d, want %d", c.problem, c.g.name, got.Size, c.want)
		}
	}
}
