// Package graph holds compact simple undirected graphs, draws random regular
// ones, and reads and writes graph files.
package graph

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"iter"
	"math"
	"slices"
	"strconv"

	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
)

// maxEnds bounds the nodes and the edge ends, which are counted in int32.
const maxEnds = math.MaxInt32

// Graph is a simple undirected graph on the nodes 0 to Nodes()−1.
// It never changes, so it is safe for concurrent use.
type Graph struct {
	nodes     int
	degree    int      // Of every node, if offsets is nil.
	offsets   []int32  // Node i's neighbours start at offsets[i]; nil in a regular graph.
	neighbors []int32  // Node by node, each list ascending.
	names     []string // Nil if nodes are known by number.
}

// FromEdges returns the graph with the given edges on the nodes 0 to nodes−1.
// It refuses a self-loop and an edge given twice, in either direction.
func FromEdges(nodes int, edges [][2]int32) (*Graph, error) {
	if err := input.Count("the number of nodes", nodes, 1, maxEnds-1); err != nil {
		return nil, err
	}
	if err := input.Count("the number of edges", len(edges), 0, maxEnds/2); err != nil {
		return nil, err
	}
	if err := input.Memory(8*float64(nodes)+8*float64(len(edges)), fmt.Sprintf("a graph of %d nodes", nodes), "use a smaller one"); err != nil {
		return nil, err
	}
	g := &Graph{nodes: nodes, offsets: make([]int32, nodes+1), neighbors: make([]int32, 2*len(edges))}
	for _, e := range edges {
		if min(e[0], e[1]) < 0 || int(max(e[0], e[1])) >= nodes {
			return nil, input.Errorf("the edge %d–%d leaves the graph: number the nodes from 0 to %d", e[0], e[1], nodes-1)
		}
		if e[0] == e[1] {
			return nil, input.Errorf("node %d has an edge to itself: remove it", e[0])
		}
		g.offsets[e[0]+1]++
		g.offsets[e[1]+1]++
	}
	regular := slices.Min(g.offsets[1:]) == slices.Max(g.offsets[1:])
	for i := range nodes {
		g.offsets[i+1] += g.offsets[i]
	}
	free := slices.Clone(g.offsets)
	for _, e := range edges {
		for side, i := range e {
			g.neighbors[free[i]] = e[1-side]
			free[i]++
		}
	}
	for i := range nodes {
		list := g.Neighbors(i)
		slices.Sort(list)
		for k := 1; k < len(list); k++ {
			if list[k] == list[k-1] {
				return nil, input.Errorf("the edge %d–%d is given twice: give it once", i, list[k])
			}
		}
	}
	if regular {
		g.degree, g.offsets = int(g.offsets[1]), nil
	}
	return g, nil
}

// WithNames returns the same graph with one name for each node.
func (g *Graph) WithNames(names []string) (*Graph, error) {
	if len(names) != g.nodes {
		return nil, input.Errorf("there are %d names for %d nodes: give one for each", len(names), g.nodes)
	}
	named := *g
	named.names = slices.Clone(names)
	return &named, nil
}

// Nodes returns the number of nodes.
func (g *Graph) Nodes() int { return g.nodes }

// Edges returns the number of edges.
func (g *Graph) Edges() int { return len(g.neighbors) / 2 }

// Degree returns the number of neighbours of node i.
func (g *Graph) Degree(i int) int { return len(g.Neighbors(i)) }

// Neighbors returns the neighbours of node i in ascending order.
// The slice belongs to the graph and must not be changed.
func (g *Graph) Neighbors(i int) []int32 {
	from, to := i*g.degree, (i+1)*g.degree
	if g.offsets != nil {
		from, to = int(g.offsets[i]), int(g.offsets[i+1])
	}
	return g.neighbors[from:to:to]
}

// Regular returns the degree of the nodes, and whether they all have the same.
func (g *Graph) Regular() (degree int, ok bool) { return g.degree, g.offsets == nil }

// Name returns the name of node i, which is its number unless names were given.
func (g *Graph) Name(i int) string {
	if g.names == nil {
		return strconv.Itoa(i)
	}
	return g.names[i]
}

// AllEdges yields every edge once, as i < j, in ascending order.
func (g *Graph) AllEdges() iter.Seq2[int, int] {
	return func(yield func(i, j int) bool) {
		for i := range g.nodes {
			for _, j := range g.Neighbors(i) {
				if i < int(j) && !yield(i, int(j)) {
					return
				}
			}
		}
	}
}

// Fingerprint returns a hash of the numbered nodes and their edges.
// Names are not part of it.
func (g *Graph) Fingerprint() string {
	hash := sha256.New()
	var list []byte
	for i := range g.nodes {
		list = binary.LittleEndian.AppendUint32(list[:0], uint32(g.Degree(i)))
		for _, j := range g.Neighbors(i) {
			list = binary.LittleEndian.AppendUint32(list, uint32(j))
		}
		hash.Write(list)
	}
	return fmt.Sprintf("%x", hash.Sum(nil))
}
