package qrule

import "math/bits"

// Supports is the cavity update over (or, and) for a node in one state, tuned
// for a condition. in[k] is the set of states that neighbour k can have. It sets
// out[j] to the states of neighbour j with which the others can meet the
// condition, and reports whether all can meet it together.
//
// They can if each has a state that is not forbidden, and the needed states can
// be matched with different neighbours.
func (c Condition) Supports(out, in []uint32, states int) bool {
	free := uint32(1<<states-1) &^ c.Forbidden
	stuck := -1 // the neighbour that has only forbidden states
	clear(out)
	for k := range in {
		if in[k]&free == 0 {
			if stuck >= 0 {
				return false
			}
			stuck = k
		}
	}
	// offer grants a set of states to each neighbour without which the others supply the needed ones.
	offer := func(granted, needed uint32) bool {
		m := matching{in: in, without: -1}
		if !m.covers(needed) {
			return false
		}
		for j := range out {
			others := matching{in: in, without: j}
			if (stuck < 0 || stuck == j) && granted&^out[j] != 0 && (!m.uses(j) || others.covers(needed)) {
				out[j] |= granted
			}
		}
		return true
	}
	met := offer(free, c.Needed)
	for set := c.Needed; set != 0; set &= set - 1 {
		offer(set&-set, c.Needed&^(set&-set))
	}
	return met && stuck < 0
}

// matching gives states to different neighbours that can have them.
type matching struct {
	in      []uint32
	without int // a neighbour that takes none

	size      int
	neighbour [maxDomatic]int
	state     [maxDomatic]int
	tried     uint32 // the pairs that the present search has tried to rearrange
}

func (m *matching) pairOf(neighbour int) int {
	for pair := range m.size {
		if m.neighbour[pair] == neighbour {
			return pair
		}
	}
	return -1
}

func (m *matching) uses(neighbour int) bool { return m.pairOf(neighbour) >= 0 }

func (m *matching) covers(states uint32) bool {
	for ; states != 0; states &= states - 1 {
		if m.tried = 0; !m.place(bits.TrailingZeros32(states)) {
			return false
		}
	}
	return true
}

// place finds a neighbour for a state, and moves other states on if it must.
func (m *matching) place(state int) bool {
	for k, can := range m.in {
		if can>>state&1 == 1 && k != m.without && !m.uses(k) {
			m.neighbour[m.size], m.state[m.size] = k, state
			m.size++
			return true
		}
	}
	for pair := range m.size {
		if m.in[m.neighbour[pair]]>>state&1 == 1 && m.tried>>pair&1 == 0 {
			if m.tried |= 1 << pair; m.place(m.state[pair]) {
				m.state[pair] = state
				return true
			}
		}
	}
	return false
}
