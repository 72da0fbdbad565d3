package figure

import (
	"errors"
	"io"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/fixedpoints/fixedpoints/fpca"
	"github.com/fixedpoints/fixedpoints/fpca/graph"
	"github.com/fixedpoints/fixedpoints/fpca/internal/seed"
	"github.com/fixedpoints/fixedpoints/fpca/occupation"
	"github.com/fixedpoints/fixedpoints/fpca/rule"
	"github.com/fixedpoints/fixedpoints/widgets"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func tetrahedron() *graph.Graph {
	return must(graph.FromEdges(4, [][2]int32{{0, 1}, {0, 2}, {0, 3}, {1, 2}, {1, 3}, {2, 3}}))
}

func count(d *widgets.Drawing, legend string) (n int) {
	for _, node := range d.Nodes {
		if node.Legend == legend {
			n++
		}
	}
	return n
}

func TestEveryChartDraws(t *testing.T) {
	for _, c := range []*widgets.Chart{
		FactorGraphs(), Cavity(), Phases(), Condensation(),
		must(Hierarchy("--00", "++00")),
		must(Solutions()),
		must(Steps(t.Context(), "0011", AutomatonSettings{Steps: 1})),
		must(Reconstruction([]fpca.Rule{"1+-00", "0000"}, TreeSettings{Depth: 3})),
	} {
		if err := c.Write(io.Discard, widgets.SVG); err != nil {
			t.Errorf("%v: %v", c, err)
		}
	}
}

func TestConfigurationMarksViolations(t *testing.T) {
	d := must(Configuration("independent-set", tetrahedron(), fpca.Configuration{1, 1, 1, 0})).Drawing
	if got := [2]int{count(d, "occupied"), count(d, "violated")}; got != [2]int{3, 3} {
		t.Errorf("occupied and violated nodes: %v, want 3 of each", got)
	}
}

func TestMirror(t *testing.T) {
	negative := must(Mirror(&fpca.Solution{Rule: "1000", Graph: tetrahedron(), States: fpca.Configuration{1, 0, 0, 0}})).Panels[1]
	if nodes := negative.Drawing.Nodes; !strings.HasSuffix(negative.Title, "1110") || nodes[0].Color != widgets.Hollow || nodes[1].Color != widgets.Blue {
		t.Errorf("%q has the nodes %v", negative.Title, nodes)
	}
}

func TestBetweenIsEveryRuleBetween(t *testing.T) {
	const strict, loose = "-0-1", "+01+"
	var want []fpca.Rule
	for _, r := range must(rule.All(3)) {
		for _, r := range slices.Compact([]fpca.Rule{r, r.Mirror()}) {
			if fpca.Rule(strict).Implies(r) && r.Implies(loose) {
				want = append(want, r)
			}
		}
	}
	got := slices.Concat(must(between(strict, loose))...)
	slices.Sort(got)
	if slices.Sort(want); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestDynamics(t *testing.T) {
	c := must(Dynamics(t.Context(), []fpca.Rule{"0000", "----"}, AutomatonSettings{Nodes: 1000, Steps: 2}))
	if emptied := c.Series[0].Y; math.Abs(emptied[0]-0.5) > 0.07 || emptied[1] != 0 {
		t.Errorf("0000 should empty half the nodes in one step: %v", emptied)
	}
	if flipped := c.Series[1].Y; !slices.Equal(flipped, []float64{1, 1, 1}) {
		t.Errorf("---- should flip every node for ever: %v", flipped)
	}
}

func TestPlantedTrees(t *testing.T) {
	// In +000 a node is occupied with the chance λx³/(1+λx³), where x = 1/(1+λx²) and λ = 1.
	const x = 0.6823278038
	var nodes, occupied float64
	for r, wantKnown := range map[fpca.Rule]bool{"1010": true, "1+-0": true, "++++": false, "+000": false} {
		for try := range 10 {
			root := must(plantTree(r, 7, seed.Rand(1, try))).root
			if r != "+000" && root.known() != wantKnown {
				t.Errorf("%s: the root is known: %v", r, root.known())
			}
			var visit func(b *branch, parent int)
			visit = func(b *branch, parent int) {
				k := parent
				for _, child := range b.children {
					k += child.state
					visit(child, b.state)
				}
				if !b.possible[b.state][parent] || len(b.children) > 0 && !r.Allows(uint8(b.state), k) {
					t.Fatalf("%s: a node in state %d with %d occupied neighbours has %v", r, b.state, k, b.possible)
				}
				if r == "+000" {
					nodes, occupied = nodes+1, occupied+float64(b.state)
				}
			}
			visit(root, 0)
		}
	}
	if want := x * x * x / (1 + x*x*x); math.Abs(occupied/nodes-want) > 0.025 {
		t.Errorf("density of independent sets %.3f, want %.3f", occupied/nodes, want)
	}
}

func TestTables(t *testing.T) {
	matches := must(occupation.SolveAll(t.Context(), 3))
	for want, table := range map[string]*widgets.Table{
		"2 1 must be occupied becomes occupied":           must(Rule("[-+10]")),
		"maximal-independent-set 10000 both of the above": must(Classics(4)),
		"++++ 0.69314718 0.69314718 yes yes":              OccupationEntropies(matches),
		"0.69315 0.2500 0.2500 0.2500 0.2500 yes yes yes": OccupationPoints(matches[0]),
		"3 10 15 15 9 3": OccupationCensus(matches),
	} {
		if got := strings.Join(strings.Fields(table.String()), " "); !strings.Contains(got, want) {
			t.Errorf("no row %q in\n%s", want, table)
		}
	}
}

func TestBadInput(t *testing.T) {
	second := func(_ any, err error) error { return err }
	for name, err := range map[string]error{
		"symbol":         second(Rule("0x10")),
		"degree":         second(Classics(0)),
		"unrelated":      second(Hierarchy("1000", "0+++")),
		"vast hierarchy": second(Hierarchy("------------", "++++++++++++")),
		"nil graph":      second(Configuration("1000", nil, nil)),
		"few states":     second(Configuration("1000", tetrahedron(), fpca.Configuration{1})),
		"nil solution":   second(Mirror(nil)),
		"large drawing":  second(Steps(t.Context(), "1000", AutomatonSettings{Nodes: 1000})),
		"odd N·d":        second(Dynamics(t.Context(), []fpca.Rule{"1000"}, AutomatonSettings{Nodes: 11})),
		"deep tree":      second(Reconstruction([]fpca.Rule{"1000"}, TreeSettings{Depth: 11})),
		"contradictory":  second(Reconstruction([]fpca.Rule{"----"}, TreeSettings{})),
	} {
		if !errors.Is(err, fpca.ErrInput) {
			t.Errorf("%s: %v", name, err)
		}
	}
}
