package solve

import (
	"testing"

	"github.com/fixedpoints/fixedpoints/fpca/graph"
	"github.com/fixedpoints/fixedpoints/fpca/internal/seed"
	"github.com/fixedpoints/fixedpoints/fpca/rule"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func problem(text string) rule.Problem { return must(rule.ParseProblem(text)) }

func regular(t testing.TB, nodes, degree int, seed uint64) *graph.Graph {
	return must(graph.RandomRegular(t.Context(), nodes, degree, seed))
}

// irregular joins each pair of nodes with the given probability.
func irregular(nodes int, density float64, graphSeed uint64) *graph.Graph {
	rng := seed.Rand(graphSeed)
	var edges [][2]int32
	for i := range int32(nodes) {
		for j := range i {
			if rng.Float64() < density {
				edges = append(edges, [2]int32{j, i})
			}
		}
	}
	return must(graph.FromEdges(nodes, edges))
}

func solves(g *graph.Graph, p rule.Problem, states []uint8) bool {
	return len(must(p.Violated(g, states))) == 0
}

// bruteForce returns the set of solutions, with node i as bit i.
func bruteForce(g *graph.Graph, p rule.Problem) map[int]bool {
	rules := must(p.Rules(g))
	solutions := make(map[int]bool)
next:
	for bits := range 1 << g.Nodes() {
		for i := range g.Nodes() {
			occupied := 0
			for _, j := range g.Neighbors(i) {
				occupied += bits >> j & 1
			}
			if !rules[g.Degree(i)].Allows(uint8(bits>>i&1), occupied) {
				continue next
			}
		}
		solutions[bits] = true
	}
	return solutions
}
