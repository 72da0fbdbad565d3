package kernel

import "github.com/fixedpoints/fixedpoints/fpca/internal/pages"

// Buffers holds the messages of a graph, by sender: those of a node are
// adjacent.
type Buffers struct {
	Old, New []Message
	Reverse  []int32 // Reverse[e] is where the message that answers e lies
	Marks    []uint8 // by node; Reinforce copies the marks of Old here
}

// NewBuffers returns zeroed buffers for a graph with the given numbers of nodes
// and of directed edges.
func NewBuffers(nodes, edges int) *Buffers {
	messages := pages.Make[Message](2 * edges)
	return &Buffers{
		Old:     messages[:edges:edges],
		New:     messages[edges:],
		Reverse: make([]int32, edges, edges+lookahead),
		Marks:   make([]uint8, nodes),
	}
}

// Swap makes the new messages the old ones.
func (b *Buffers) Swap() { b.Old, b.New = b.New, b.Old }
