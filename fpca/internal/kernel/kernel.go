// Package kernel updates the belief-propagation messages of a two-state model
// on one graph.
//
// Every node carries a mark, 0 or 1, and a Step weighs each node's states by
// its mark. One update therefore serves a chemical potential (all marks 0,
// the paper's eq. 36), local entropy (the marks are the reference solution,
// eq. 63) and reinforcement (the marks are the preferred states, eq. 23):
//
//	ψ[i→j](s_i, s_j) ∝ Σ f(s_i, s_j + Σ_k s_k) Π_k Weight[mark_k][s_k] ψ[k→i](s_k, s_i)
//
// where k runs over the neighbours of i other than j.
//
// Up to degree 8, a node sums its neighbours out of the rule's table in float32
// (cavity.go). Above it, the node goes through the merged tallies of package
// model in float64 (automaton.go), in blocks that may mix degrees (part.go).
//
// The Go code defines the arithmetic. The assembly performs the same operations
// in the same order and fuses none, so both give the same bits.
package kernel

import (
	"math"

	"github.com/fixedpoints/fixedpoints/fpca/rule"
)

//go:generate go run -C gen . -out ../sweep_amd64.s
//go:generate go run -C gen . -avx512 -out ../answer_avx512_amd64.s

const (
	// Unit is the sum of a message's components. It is large so that products
	// of small components stay clear of the denormal numbers, which are slow.
	Unit = 0x1p14
	// Floor is the share of a message that each component keeps at least.
	Floor = 0x1p-40

	lanes     = 8       // nodes that the assembly updates at once
	maxNarrow = 8       // the largest degree whose products fit a float32
	tiny      = 0x1p-80 // added to divisors, which a contradiction makes zero
	maxOdds   = 0x1p40  // keeps a product of odds finite and normal
	lookahead = 256     // spare capacity of Buffers.Reverse, which the assembly reads to prefetch
	signBit   = 1 << 31
)

// Message holds ψ(sender's state, receiver's state) at 2·sender + receiver.
// The sign of its first component is the sender's mark, so that a single load
// brings all that the receiver needs.
type Message [4]float32

// Mark returns the sender's mark.
func (m *Message) Mark() uint32 { return math.Float32bits(m[0]) >> 31 }

// SetMark sets the sender's mark.
func (m *Message) SetMark(mark uint32) {
	m[0] = math.Float32frombits(math.Float32bits(abs(m[0])) | mark<<31)
}

// Weighted returns the components, each times the weight of the sender's state.
func (m *Message) Weighted(weight *[2][2]float64) [4]float64 {
	w := &weight[m.Mark()]
	return [4]float64{w[0] * float64(abs(m[0])), w[0] * float64(m[1]), w[1] * float64(m[2]), w[1] * float64(m[3])}
}

// Rule tabulates f: Rule[s][n] is 1 if a node in state s may have n occupied
// neighbours, and 0 if not.
type Rule [2][]float32

// Tabulate returns the table of a rule.
func Tabulate(r rule.Rule) (table Rule) {
	for s := range table {
		table[s] = make([]float32, r.Degree()+1)
		for n := range table[s] {
			if r.Allows(uint8(s), n) {
				table[s][n] = 1
			}
		}
	}
	return table
}

// Degree returns the number of neighbours that the rule is for.
func (r Rule) Degree() int { return len(r[0]) - 1 }

// Span is a run of nodes of one degree, at least 1. Tallies are summed in
// float32, so it should have no more than about PartEdges edges.
type Span struct {
	Rule      Rule
	FirstNode int
	FirstEdge int
	Nodes     int
}

// Mode says what a sweep does besides updating messages.
type Mode uint32

const (
	// Plain does nothing more.
	Plain Mode = iota
	// Measure tallies Change and Away.
	Measure
	// Reinforce tallies Violated, fills Buffers.Marks, and lets some nodes
	// take their more probable state as their new mark.
	Reinforce
)

// Step holds the parameters of one sweep.
type Step struct {
	Mode    Mode
	Weight  [2][2]float32 // by mark and state, each at most 1
	Damping float32       // the share of the old message that is kept
	Key     uint32        // random, fresh for each sweep: picks the nodes that may change mark
	Chance  int32         // the probability that a node is picked, times 2³¹
}

// Tally holds sums over the nodes of a part.
type Tally struct {
	Violated int     // nodes whose rule the old marks break
	Change   float64 // Σ |new − old| over all components, of messages that sum to 1
	Away     float64 // Σ P(state ≠ mark), from the old messages
}

// laneSums is a Tally in the making. Node i of a part adds to lane i mod lanes.
type laneSums struct {
	violated     [lanes]uint32
	change, away [lanes]float32
}

func (s *laneSums) total() Tally {
	var t Tally
	for l := range lanes {
		t.Violated += int(s.violated[l])
		t.Change += float64(s.change[l])
		t.Away += float64(s.away[l])
	}
	t.Change /= Unit
	return t
}

func abs(x float32) float32 { return math.Float32frombits(math.Float32bits(x) &^ signBit) }
