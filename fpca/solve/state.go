package solve

import (
	"math/rand/v2"

	"github.com/fixedpoints/fixedpoints/fpca/graph"
	"github.com/fixedpoints/fixedpoints/fpca/rule"
)

// A state is a configuration that keeps track of its violated nodes as it is
// flipped, at the cost of one table look-up for each node that a flip touches.
type state struct {
	g *graph.Graph
	// forbids is 1 at offset + 2·occupiedNeighbours + state where the rule
	// is broken. Each degree has an even offset of its own.
	forbids []int8
	entry   []int32 // each node's index into forbids; its low bit is the node's state
	broken  []int32 // the violated nodes, in no order
	place   []int32 // a violated node's index in broken
}

func newState(g *graph.Graph, p rule.Problem, states []uint8) (*state, error) {
	rules, err := p.Rules(g)
	if err != nil {
		return nil, err
	}
	n := g.Nodes()
	s := &state{g: g, entry: make([]int32, n), place: make([]int32, n)}
	offsets := make(map[int]int)
	for i := range n {
		d := g.Degree(i)
		offset, ok := offsets[d]
		if !ok {
			offset = len(s.forbids)
			offsets[d] = offset
			s.forbids = append(s.forbids, make([]int8, 2*d+2)...)
			for e := range 2*d + 2 {
				if !rules[d].Allows(uint8(e&1), e/2) {
					s.forbids[offset+e] = 1
				}
			}
		}
		s.entry[i] = int32(offset) + int32(states[i])
		for _, j := range g.Neighbors(i) {
			s.entry[i] += 2 * int32(states[j])
		}
		s.relist(int32(i), 0)
	}
	return s, nil
}

func randomStates(n int, rng *rand.Rand) []uint8 {
	states := make([]uint8, n)
	for i := range states {
		states[i] = uint8(rng.Uint64() & 1)
	}
	return states
}

// states returns a copy of the configuration.
func (s *state) states() []uint8 {
	states := make([]uint8, len(s.entry))
	for i, e := range s.entry {
		states[i] = uint8(e & 1)
	}
	return states
}

func (s *state) violated(i int32) bool { return s.forbids[s.entry[i]] != 0 }

// shift is what flipping i adds to the entry of each of its neighbours.
func (s *state) shift(i int32) int32 { return 2 - 4*(s.entry[i]&1) }

// cost returns the change in the number of violated nodes if i were flipped.
func (s *state) cost(i int32) int {
	e, shift := s.entry[i], s.shift(i)
	cost := int(s.forbids[e^1] - s.forbids[e])
	for _, j := range s.g.Neighbors(int(i)) {
		e := s.entry[j]
		cost += int(s.forbids[e+shift] - s.forbids[e])
	}
	return cost
}

func (s *state) flip(i int32) {
	shift, was := s.shift(i), s.forbids[s.entry[i]]
	s.entry[i] ^= 1
	s.relist(i, was)
	for _, j := range s.g.Neighbors(int(i)) {
		was := s.forbids[s.entry[j]]
		s.entry[j] += shift
		s.relist(j, was)
	}
}

// try flips i and leaves the list of violated nodes stale until a second call
// takes the flip back.
func (s *state) try(i int32) {
	shift := s.shift(i)
	s.entry[i] ^= 1
	for _, j := range s.g.Neighbors(int(i)) {
		s.entry[j] += shift
	}
}

// relist brings broken up to date for a node whose value of forbids was was.
func (s *state) relist(i int32, was int8) {
	switch s.forbids[s.entry[i]] - was {
	case 1:
		s.place[i] = int32(len(s.broken))
		s.broken = append(s.broken, i)
	case -1:
		last := s.broken[len(s.broken)-1]
		s.broken[s.place[i]], s.place[last] = last, s.place[i]
		s.broken = s.broken[:len(s.broken)-1]
	}
}
