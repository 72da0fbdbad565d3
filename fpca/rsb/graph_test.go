//go:build long

package rsb

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/fixedpoints/fixedpoints/fpca/bp"
	"github.com/fixedpoints/fixedpoints/fpca/graph"
	"github.com/fixedpoints/fixedpoints/fpca/rule"
)

// plant returns a random graph built around a typical solution, but for the
// few edge ends that find no partner or would repeat an edge.
func plant(t *tree, nodes int, rng *rand.Rand) (edges [][2]int32, states []int) {
	var ends [4][]int32
	apportion(nodes, slices.Concat(t.nodes[0], t.nodes[1]), rng.Float64(), func(nodeType, from, to int) {
		s, occupied := nodeType/(t.degree+1), nodeType%(t.degree+1)
		for i := int32(from); i < int32(to); i++ {
			states = append(states, s)
			ends[2*s] = append(ends[2*s], slices.Repeat([]int32{i}, t.degree-occupied)...)
			ends[2*s+1] = append(ends[2*s+1], slices.Repeat([]int32{i}, occupied)...)
		}
	})
	for _, list := range ends {
		rng.Shuffle(len(list), func(i, j int) { list[i], list[j] = list[j], list[i] })
	}
	seen := map[[2]int32]bool{}
	join := func(left, right []int32) {
		for k := range min(len(left), len(right)) {
			if e := [2]int32{min(left[k], right[k]), max(left[k], right[k])}; e[0] != e[1] && !seen[e] {
				seen[e], edges = true, append(edges, e)
			}
		}
	}
	join(ends[0][:len(ends[0])/2], ends[0][len(ends[0])/2:])
	join(ends[1], ends[2])
	join(ends[3][:len(ends[3])/2], ends[3][len(ends[3])/2:])
	return edges, states
}

// In 10+0 an occupied node is alone or lies on an occupied loop. Hard fields fix
// the loops and leave their neighbours empty, and on the rest of the graph the
// rule asks for a maximal independent set. Counting those sets on real graphs
// gives φ_int with no population at all.
func TestInternalEntropyOnPlantedGraphs(t *testing.T) {
	const nodes = 100_000
	model, point := dominant(t, "10+0", 0)
	problem, _ := rule.ParseProblem("maximal-independent-set")
	rng := rand.New(rand.NewPCG(1, 2))
	var entropies []float64
	for range 10 {
		edges, states := plant(newTree(model, point), nodes, rng)
		onLoop, fixed := make([]bool, nodes), make([]bool, nodes)
		for _, e := range edges {
			if states[e[0]]+states[e[1]] == 2 {
				onLoop[e[0]], onLoop[e[1]] = true, true
			}
		}
		for _, e := range edges {
			if onLoop[e[0]] || onLoop[e[1]] {
				fixed[e[0]], fixed[e[1]] = true, true
			}
		}
		// A fixed node is left isolated, where it has one state and adds no entropy.
		rest, err := graph.FromEdges(nodes, slices.DeleteFunc(edges, func(e [2]int32) bool { return fixed[e[0]] || fixed[e[1]] }))
		if err != nil {
			t.Fatal(err)
		}
		result, err := bp.Propagate(t.Context(), rest, problem, bp.DefaultSettings())
		if err != nil || !result.Converged {
			t.Fatalf("BP failed: %v", err)
		}
		entropies = append(entropies, result.FreeEntropy)
	}
	onGraphs := across(entropies, func(v float64) float64 { return v })
	t.Logf("φ_int on planted graphs: %.5f ± %.5f", onGraphs.Value, onGraphs.Err)
	agree(t, "φ_int", typical(t, "10+0", 0, TypicalSettings{}).PhiInt, onGraphs)
}
