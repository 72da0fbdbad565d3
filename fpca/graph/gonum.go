package graph

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	gonum "gonum.org/v1/gonum/graph"
	"gonum.org/v1/gonum/graph/encoding/digraph6"
	"gonum.org/v1/gonum/graph/encoding/graph6"
	"gonum.org/v1/gonum/graph/simple"

	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
)

// FromGonum copies any gonum graph, dropping directions, weights and parallel
// edges. Nodes come in the order of their IDs. Each is named by its DOTID or
// String method, or else by its ID. A self-loop is refused.
func FromGonum(source gonum.Graph) (*Graph, error) {
	valid := source != nil
	switch s := source.(type) { // These act as the empty graph when invalid.
	case graph6.Graph:
		valid = graph6.IsValid(s)
	case digraph6.Graph:
		valid = digraph6.IsValid(s)
	}
	if !valid {
		return nil, input.Errorf("%s is not a valid gonum graph: check how it was made", excerpt(fmt.Sprint(source)))
	}
	nodes := gonum.NodesOf(source.Nodes())
	slices.SortFunc(nodes, func(a, b gonum.Node) int { return cmp.Compare(a.ID(), b.ID()) })
	index, names, numbered := make(map[int64]int32, len(nodes)), make([]string, len(nodes)), true
	for i, node := range nodes {
		index[node.ID()], names[i] = int32(i), gonumName(node)
		numbered = numbered && names[i] == strconv.Itoa(i)
	}
	var b builder
	for i, node := range nodes {
		for to := source.From(node.ID()); to.Next(); {
			if to.Node().ID() == node.ID() {
				return nil, input.Errorf("node %s has an edge to itself: remove it", excerpt(names[i]))
			}
			b.edges = append(b.edges, fileEdge{from: int32(i), to: index[to.Node().ID()]})
		}
	}
	g, err := FromEdges(len(nodes), b.distinctEdges())
	if err != nil || numbered {
		return g, err
	}
	return g.WithNames(names)
}

func gonumName(node gonum.Node) string {
	name := ""
	switch n := node.(type) {
	case interface{ DOTID() string }:
		name = n.DOTID()
	case fmt.Stringer:
		name = n.String()
	}
	return cmp.Or(name, strconv.FormatInt(node.ID(), 10))
}

// Gonum returns a copy for gonum's algorithms and encoders. Node i has the ID i,
// and its name as its DOTID.
func (g *Graph) Gonum() *simple.UndirectedGraph {
	copied := simple.NewUndirectedGraph()
	for i := range g.nodes {
		copied.AddNode(gonumNode{simple.Node(i), g.Name(i)})
	}
	for i, j := range g.AllEdges() {
		copied.SetEdge(simple.Edge{F: copied.Node(int64(i)), T: copied.Node(int64(j))})
	}
	return copied
}

type gonumNode struct {
	simple.Node
	name string
}

func (n gonumNode) DOTID() string { return n.name }
