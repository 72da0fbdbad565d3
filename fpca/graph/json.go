package graph

import (
	"encoding/json"

	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
)

// stored is a graph in JSON. Its keys are part of the saved format.
type stored[Edge any] struct {
	Nodes int      `json:"nodes"`
	Edges []Edge   `json:"edges"`
	Names []string `json:"names,omitempty"`
}

// MarshalJSON returns {"nodes": 3, "edges": [[0, 1], [1, 2]]}, with "names" if
// the nodes have any.
func (g *Graph) MarshalJSON() ([]byte, error) {
	edges := make([][2]int32, 0, g.Edges())
	for i, j := range g.AllEdges() {
		edges = append(edges, [2]int32{int32(i), int32(j)})
	}
	return json.Marshal(stored[[2]int32]{g.nodes, edges, g.names})
}

// UnmarshalJSON reads what MarshalJSON returns, and checks it as FromEdges does.
func (g *Graph) UnmarshalJSON(data []byte) error {
	var s stored[[]int32] // An array would hide an edge with one end or three.
	if err := json.Unmarshal(data, &s); err != nil {
		return input.Errorf("the graph is damaged: %w", err)
	}
	edges := make([][2]int32, len(s.Edges))
	for i, e := range s.Edges {
		if len(e) != 2 {
			return input.Errorf("edge %d has %d ends: give it two", i, len(e))
		}
		edges[i] = [2]int32(e)
	}
	read, err := FromEdges(s.Nodes, edges)
	if err == nil && s.Names != nil {
		read, err = read.WithNames(s.Names)
	}
	if err == nil {
		*g = *read
	}
	return err
}
