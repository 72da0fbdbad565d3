package fpca

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/fixedpoints/fixedpoints/fpca/graph"
)

// avoidOwn is colouring written as a function.
func avoidOwn(states, degree int) Rule {
	return Must(NewRule(states, degree, func(own int, counts []int) int { return (own + min(counts[own], 1)) % states }))
}

func TestConfigurationsWithMoreStates(t *testing.T) {
	for text, want := range map[string]Configuration{
		"0120": {0, 1, 2, 0}, "12": {1, 2}, "10 11\n": {1, 0, 1, 1}, "012 210": {0, 1, 2, 2, 1, 0},
		"10\r\n2\r\n31\r\n": {10, 2, 31}, "10,": {10}, "1, 0,11": {1, 0, 11},
	} {
		var got, again Configuration
		if err := errors.Join(got.UnmarshalText([]byte(text)), again.UnmarshalText(Must(want.MarshalText()))); err != nil || !slices.Equal(got, want) || !slices.Equal(again, want) {
			t.Errorf("%q: got %v and %v, %v; want %v", text, got, again, err, want)
		}
	}
	for _, text := range []string{"01x", "2\n32\n", "1,-1", "1 2,3", "0.5"} {
		if err := new(Configuration).UnmarshalText([]byte(text)); !errors.Is(err, ErrInput) {
			t.Errorf("%q: got %v", text, err)
		}
	}
}

// A function and the name of its problem share no code before the model.
func TestAFunctionAgreesWithItsName(t *testing.T) {
	table, s := avoidOwn(3, 3), CountSettings{Nodes: 10, Samples: 1, NoCache: true}
	byTable, byName := Must(Count(t.Context(), table, s)), Must(Count(t.Context(), "coloring:3", s))
	if fmt.Sprint(byTable.BySize) != fmt.Sprint(byName.BySize) || byName.Total.Sign() == 0 {
		t.Errorf("got %v and %v", byTable.BySize, byName.BySize)
	}
	for _, r := range []Rule{table, "colouring:3"} {
		p := Must(Propagate(t.Context(), r, PropagateSettings{Sizes: []int{300}, NoCache: true}))
		want := math.Log(3) + 1.5*math.Log(2.0/3)
		if row := p.Rows[0]; !row.Converged || math.Abs(*row.Phi-want) > 1e-5 || math.Abs(*p.PhiRS-want) > 1e-8 || math.Abs(*row.Density-2.0/3) > 1e-4 {
			t.Errorf("got %v, want φ = %v", p, want)
		}
	}
}

func TestSolutionsWithMoreStatesAreKept(t *testing.T) {
	for _, r := range []Rule{avoidOwn(4, 3), "colouring:12", "domatic:3", "distance-dominating:3"} {
		search := Must(Reinforce(t.Context(), r, ReinforceSettings{Nodes: 60, NoCache: true}))
		sol, dir := Must(search.Solution()), t.TempDir()
		if err := errors.Join(search.SaveSolutions(t.Context(), dir), Save(filepath.Join(dir, "search.json"), search)); err != nil {
			t.Fatal(err)
		}
		var lines Configuration
		if err := lines.UnmarshalText(Must(os.ReadFile(filepath.Join(dir, "solution-0.txt")))); err != nil || !slices.Equal(lines, sol.States) {
			t.Errorf("%s: solution-0.txt holds %v, %v", r.Short(), lines, err)
		}
		if loaded := Must(Must(Load[Search](filepath.Join(dir, "search.json"))).Solution()); loaded.Rule != r || !slices.Equal(loaded.States, sol.States) {
			t.Errorf("%s: loaded %v", r.Short(), loaded)
		}
		looks := map[[2]int]bool{}
		for _, node := range sol.Plot().Drawing.Nodes {
			looks[[2]int{int(node.Color), int(node.Shape)}] = true
		}
		if used := len(slices.Compact(slices.Sorted(slices.Values(sol.States)))); len(looks) != used {
			t.Errorf("%s: %d states are drawn in %d ways", r.Short(), used, len(looks))
		}
		if title := search.Table().Title; len(title) > 100 {
			t.Errorf("the title is %q", title)
		}
	}
}

func TestDensityOfADominatingSet(t *testing.T) {
	path := Must(graph.FromEdges(5, [][2]int32{{0, 1}, {1, 2}, {2, 3}, {3, 4}}))
	sol := Solution{Rule: "distance-dominating:2", Graph: path, States: Configuration{2, 1, 0, 1, 2}}
	if err := sol.Check(); err != nil || sol.Density() != 0.2 {
		t.Errorf("the density is %v, %v", sol.Density(), err)
	}
	if counts := Must(Count(t.Context(), sol.Rule, CountSettings{Graph: path, NoCache: true})); counts.BySize[1].Int64() != 1 || counts.BySize[5].Int64() != 1 {
		t.Errorf("the sets by size are %v", counts.BySize)
	}
}

func TestPhasesWithMoreStatesAreShownAndKept(t *testing.T) {
	rules := []Rule{"colouring:3@4", avoidOwn(3, 6), "colouring:3@6", "distance-dominating:2", "1000"}
	c := Must(Classify(t.Context(), rules, ClassifySettings{Population: 1024, Precision: 0.01, NoCache: true}))
	for i, want := range []Phase{RS, UNSAT, UNSAT, RS, RS} {
		if c.Rows[i].Phase != want {
			t.Errorf("%s is %q, want %s", rules[i].Short(), c.Rows[i].Phase, want)
		}
	}
	if byTable, byName := c.Rows[1].Clusters, c.Rows[2].Clusters; math.Abs(byTable.FrozenNodes.Value-byName.FrozenNodes.Value) > 1e-9 || byName.FrozenNodes.Value == 0 {
		t.Errorf("the frozen shares are %v and %v", byTable.FrozenNodes, byName.FrozenNodes)
	}
	curve := Must(Complexity(t.Context(), "colouring:3@6", ComplexitySettings{Points: 2, Population: 2048, Precision: 0.02, NoCache: true}))
	if !strings.Contains(curve.Note, "no cluster exists") {
		t.Errorf("the note is %q", curve.Note)
	}
	phasesFile, curveFile := filepath.Join(t.TempDir(), "phases.json"), filepath.Join(t.TempDir(), "curve.json")
	if err := errors.Join(Save(phasesFile, c), Save(curveFile, curve)); err != nil {
		t.Fatal(err)
	}
	if loaded := Must(Load[Classification](phasesFile)); !reflect.DeepEqual(loaded.Rows, c.Rows) {
		t.Errorf("loaded %v, want %v", loaded, c)
	}
	if loaded := Must(Load[ComplexityCurve](curveFile)); loaded.String() != curve.String() {
		t.Errorf("loaded %v, want %v", loaded, curve)
	}
	if text := c.FixedPointTable().String(); !strings.Contains(text, "0.333 0.333 0.333") {
		t.Errorf("the shares of the colours are missing from %s", text)
	}
	if len(c.OverlapPlot().Panels) != len(rules) || curve.Histograms(1).Empty == "" {
		t.Error("a chart is missing, or does not say why it is empty")
	}
}

func TestCallsForTwoStatesRefuseMore(t *testing.T) {
	for _, r := range []Rule{"colouring:3", "distance-dominating:1", avoidOwn(3, 3)} {
		_, err := Extremes(t.Context(), r, ExtremesSettings{NoCache: true})
		if !errors.Is(err, ErrInput) || !strings.Contains(err.Error(), "two states") {
			t.Errorf("%s: got %v", r.Short(), err)
		}
	}
}

func ExampleClassify_colourings() {
	c := Must(Classify(context.Background(), []Rule{"colouring:3@4", "colouring:3@6"}, ClassifySettings{}))
	for _, row := range c.Rows {
		fmt.Printf("%s %s %.4f\n", row.Rule, row.Phase, row.PhiRS())
	}
	// Output:
	// colouring:3@4 RS 0.2877
	// colouring:3@6 UNSAT -0.1178
}

func ExampleNewRule() {
	// A node that shares its state with a neighbour moves on to the next of three.
	r := Must(NewRule(3, 3, func(own int, counts []int) int {
		if counts[own] > 0 {
			return (own + 1) % 3
		}
		return own
	}))
	var edges [][2]int32 // of the Petersen graph
	for i := range int32(5) {
		edges = append(edges, [2]int32{i, (i + 1) % 5}, [2]int32{i, i + 5}, [2]int32{i + 5, (i+2)%5 + 5})
	}
	counts := Must(Count(context.Background(), r, CountSettings{Graph: Must(graph.FromEdges(10, edges)), NoCache: true}))
	fmt.Println(r, "has", counts.Total, "fixed points")
	// Output: q3d3:1111110000.1212212221.2202002000 has 120 fixed points
}
