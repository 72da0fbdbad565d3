package optimum

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/fixedpoints/fixedpoints/fpca/graph"
	"github.com/fixedpoints/fixedpoints/fpca/rule"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// A named graph, for the names of tests and benchmarks.
type named struct {
	name string
	*graph.Graph
}

// build calls edges for each node, which joins it to others.
func build(name string, nodes int, edges func(i int, join func(j int))) named {
	var all [][2]int32
	for i := range nodes {
		edges(i, func(j int) { all = append(all, [2]int32{int32(i), int32(j)}) })
	}
	return named{name, must(graph.FromEdges(nodes, all))}
}

func regular(nodes, degree int) named {
	return named{fmt.Sprintf("regular-%d-%d", degree, nodes), must(graph.RandomRegular(context.Background(), nodes, degree, 1))}
}

func grid(rows, columns int) named {
	return build(fmt.Sprintf("grid-%dx%d", rows, columns), rows*columns, func(i int, join func(int)) {
		if (i+1)%columns != 0 {
			join(i + 1)
		}
		if i+columns < rows*columns {
			join(i + columns)
		}
	})
}

// torus is a square lattice that wraps around, or with a diagonal a triangular one.
func torus(side int, diagonal bool) named {
	name := map[bool]string{false: "square", true: "triangular"}[diagonal]
	return build(fmt.Sprintf("%s-torus-%d", name, side), side*side, func(i int, join func(int)) {
		right := i - i%side + (i+1)%side
		join(right)
		if join((i + side) % (side * side)); diagonal {
			join((right + side) % (side * side))
		}
	})
}

func hypercube(dimension int) named {
	return build(fmt.Sprint("hypercube-", dimension), 1<<dimension, func(i int, join func(int)) {
		for k := range dimension {
			if i>>k&1 == 0 {
				join(i | 1<<k)
			}
		}
	})
}

func petersen(n, k int) named {
	return build(fmt.Sprintf("petersen-%d-%d", n, k), 2*n, func(i int, join func(int)) {
		if i < n {
			join((i + 1) % n)
			join(n + i)
		} else {
			join(n + (i+k)%n)
		}
	})
}

// hubs grows by preferential attachment, with so many edges for each new node.
func hubs(nodes, edges int) named {
	rng, ends := rand.New(rand.NewPCG(1, 1)), []int{0}
	return build(fmt.Sprintf("hubs-%d-%d", edges, nodes), nodes, func(i int, join func(int)) {
		var chosen []int
		for len(chosen) < min(i, edges) {
			if j := ends[rng.IntN(len(ends))]; !slices.Contains(chosen, j) {
				chosen = append(chosen, j)
			}
		}
		for _, j := range chosen {
			join(j)
			ends = append(ends, i, j)
		}
	})
}

// sparse joins each pair of nodes with the probability that gives this mean degree.
func sparse(nodes int, degree float64, rng *rand.Rand) named {
	return build("sparse", nodes, func(i int, join func(int)) {
		for j := range i {
			if rng.Float64()*float64(nodes) < degree {
				join(j)
			}
		}
	})
}

// find runs Find with the sweeps that Optimize gives it by default, unless others are given.
func find(g named, problem string, s Settings) *Result {
	if s.Sweeps == 0 {
		s.Sweeps = DefaultSweeps(float64(g.Nodes()), float64(g.Edges()))
	}
	return must(Find(context.Background(), g.Graph, must(rule.ParseProblem(problem)), s))
}
