package solve

import (
	"bytes"
	"errors"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/fixedpoints/fixedpoints/fpca/graph"
	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
	"github.com/fixedpoints/fixedpoints/fpca/rule"
)

// models returns how many models a formula has for each state of the nodes.
func models(t *testing.T, text string, nodes int) (byStates map[int]int, variables int) {
	lines := strings.Split(strings.TrimSpace(text), "\n")
	header := strings.Fields(lines[1])
	variables = must(strconv.Atoi(header[2]))
	if want := strconv.Itoa(len(lines) - 2); header[3] != want {
		t.Errorf("the header announces %s clauses, but there are %s", header[3], want)
	}
	byLast := make([][][]int, variables+1)
	for _, line := range lines[2:] {
		var clause []int
		last := 0
		for word := range strings.FieldsSeq(strings.TrimSuffix(line, "0")) {
			l := must(strconv.Atoi(word))
			clause, last = append(clause, l), max(last, l, -l)
		}
		byLast[last] = append(byLast[last], clause)
	}
	byStates = make(map[int]int)
	value := make([]bool, variables+1)
	var extend func(v, bits int)
	extend = func(v, bits int) {
		for _, clause := range byLast[v] {
			if !slices.ContainsFunc(clause, func(l int) bool { return value[max(l, -l)] == (l > 0) }) {
				return
			}
		}
		if v == variables {
			byStates[bits]++
			return
		}
		value[v+1] = false
		extend(v+1, bits)
		if value[v+1] = true; v < nodes {
			bits |= 1 << v
		}
		extend(v+1, bits)
	}
	extend(0, 0)
	return byStates, variables
}

func star(leaves int32) *graph.Graph {
	var edges [][2]int32
	for i := range leaves {
		edges = append(edges, [2]int32{0, i + 1})
	}
	return must(graph.FromEdges(int(leaves)+1, edges))
}

func TestModelsAreOneToOneWithSolutions(t *testing.T) {
	counters := 0
	check := func(g *graph.Graph, p rule.Problem) {
		var text strings.Builder
		if err := WriteCNF(&text, g, p); err != nil {
			t.Fatal(err)
		}
		got, variables := models(t, text.String(), g.Nodes())
		if !maps.EqualFunc(got, bruteForce(g, p), func(count int, _ bool) bool { return count == 1 }) {
			t.Errorf("%v on %d nodes: the models are not the solutions", p, g.Nodes())
		}
		if variables > g.Nodes() {
			counters++
		}
	}
	for d := 2; d <= 4; d++ {
		g := regular(t, 8, d, 1)
		for _, r := range must(rule.All(d)) {
			check(g, r.Problem())
		}
	}
	for _, name := range append(rule.ProblemNames(), "lattice-glass:5", "disassortative:1") {
		check(irregular(10, 0.3, 1), problem(name))
		check(star(12), problem(name))
	}
	check(regular(t, 12, 11, 1), problem("+-+-0++01+-1"))
	if counters < 3 {
		t.Errorf("only %d formulas had counters", counters)
	}
}

func TestHugeFormulaIsRefused(t *testing.T) {
	if err := WriteCNF(io.Discard, star(20_000), problem("assortative")); !errors.Is(err, input.Err) {
		t.Errorf("got %v, want a refusal", err)
	}
}

func TestReadAnswer(t *testing.T) {
	g, p := star(3), problem("maximal-independent-set")
	const clean = "c banner\ns SATISFIABLE\nv -1 2\nv 3 4 0\nc statistics\n"
	for _, text := range []string{
		clean,
		"\ufeff" + strings.ReplaceAll(clean, "\n", "\r\n"),
		strings.ReplaceAll(clean, "\n", "\r"),
		must(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(clean)),
		"SAT\n-1 2 3 4 -5 6 0\n",
		"-1\t2\t3\t4",
		"=====[ Statistics ]=====\n------\nrestarts : 1\ns SATISFIABLE\nv 4 3 2 0\n",
	} {
		if got, err := ReadAnswer(strings.NewReader(text), g, p); err != nil || !bytes.Equal(got, []uint8{0, 1, 1, 1}) {
			t.Errorf("%q: got %v, %v", text, got, err)
		}
	}
	for text, want := range map[string]string{
		"s UNSATISFIABLE\n":       ErrUnsatisfiable.Error(),
		"UNSAT\n":                 ErrUnsatisfiable.Error(),
		"c UNKNOWN\n":             ErrUnknown.Error(),
		"s UNKNOWN\n":             ErrUnknown.Error(),
		"":                        "no values",
		"s SATISFIABLE\n":         "no values",
		"s SATISFIABLE\nv 1 -2":   "breaks off after 2 of 4",
		"v 1 2 3 4 0":             "violates maximal-independent-set at 4",
		"c\nv 1 -1 0":             "line 2",
		"v 1 x 0":                 `"x" is not a literal`,
		"v 99999999999999999999":  "not a literal",
		"p cnf 4 1\n-1 2 3 4 0\n": "this is a formula",
	} {
		if _, err := ReadAnswer(strings.NewReader(text), g, p); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}

func FuzzReadAnswer(f *testing.F) {
	f.Add("s SATISFIABLE\nv -1 2\nv 3 4 0\n")
	g, p := star(3), problem("maximal-independent-set")
	f.Fuzz(func(t *testing.T, text string) {
		if states, err := ReadAnswer(strings.NewReader(text), g, p); err == nil && !solves(g, p, states) {
			t.Errorf("%v is no solution", states)
		}
	})
}
