// Package qrule defines rules with q states, by name or by a table. Package
// rule gives them to users, and package model turns them into automata.
package qrule

import (
	"math/bits"
	"strings"
)

const (
	// MaxStates lets a set of states fit a uint32, and a state one digit.
	MaxStates = 32
	// AnyDegree is the Degree of a problem that fits all.
	AnyDegree = -1
)

// Rule says which states a node may have beside its neighbours'.
type Rule struct {
	States, Degree int
	// Conditions holds, for each state of a named problem, what it asks of the
	// neighbours. It is nil for a table.
	Conditions []Condition

	name string  // With its number, or a table's heading.
	full bool    // State 0 is the occupied one, not the empty one.
	next []uint8 // The table, by own state and rank of the tally.
	ways [][]int // ways[n][k] is the number of tallies of n neighbours in k states.
}

// Condition holds two sets of states, as bits.
type Condition struct {
	Forbidden uint32 // No neighbour has one of these.
	Needed    uint32 // Each of these is some neighbour's.
}

// Met reports whether neighbours with this set of states meet the condition.
func (c Condition) Met(seen uint32) bool { return seen&c.Forbidden == 0 && c.Needed&^seen == 0 }

// Meant reports whether text begins as a named problem or a table does.
func Meant(text string) bool {
	name, _, _ := strings.Cut(text, ":")
	_, named := familyNamed(name)
	return named || len(text) > 1 && text[0] == 'q' && '0' <= text[1] && text[1] <= '9'
}

// Parse reads a named problem or a table, in lower case.
func Parse(text string) (*Rule, error) {
	name, number, _ := strings.Cut(text, ":")
	if f, ok := familyNamed(name); ok {
		return f.parse(number)
	}
	return parseTable(name, number)
}

// String returns the text that Parse reads as r.
func (r *Rule) String() string {
	if r.Conditions != nil {
		return r.name
	}
	return r.formatTable()
}

// Occupied reports whether a state counts towards the density.
func (r *Rule) Occupied(state int) bool { return (state == 0) == r.full }

// Binary reports whether the paper's notation can write the rule.
func (r *Rule) Binary() bool { return r.States == 2 && r.Occupied(1) }

// MessageSize bounds the distinct numbers in a message: for each own state, the
// neighbour's states that it tells apart.
func (r *Rule) MessageSize() (size int) {
	if r.Conditions == nil {
		return r.States * r.States
	}
	for _, c := range r.Conditions {
		size += 1 + bits.OnesCount32(c.Needed)
	}
	return size
}

// ArcsPerNeighbour bounds the arcs in one layer of a named problem's automata:
// a node's tally is a set of needed states.
func (r *Rule) ArcsPerNeighbour() (arcs int) {
	for _, c := range r.Conditions {
		arcs += r.States << bits.OnesCount32(c.Needed)
	}
	return arcs
}

// Next returns the state that a node takes when counts[s] of its neighbours are
// in the state s. It keeps its state exactly if that is allowed. Under a named
// problem it otherwise takes the highest state that is, or else the following one.
func (r *Rule) Next(own int, counts []int) int {
	if r.Conditions == nil {
		return int(r.next[own*r.Tallies()+r.Rank(counts)])
	}
	var seen uint32
	for s, n := range counts {
		if n > 0 {
			seen |= 1 << s
		}
	}
	if r.Conditions[own].Met(seen) {
		return own
	}
	for s := r.States - 1; s >= 0; s-- {
		if r.Conditions[s].Met(seen) {
			return s
		}
	}
	return (own + 1) % r.States
}

// Allows reports whether a node may be in the state own.
func (r *Rule) Allows(own int, counts []int) bool { return r.Next(own, counts) == own }
