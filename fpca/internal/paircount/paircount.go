// Package paircount counts the pairs of solutions of a two-state rule on a small
// regular graph by their distance, exactly: it lists the solutions and compares them all.
package paircount

import (
	"context"
	"math/bits"

	"github.com/fixedpoints/fixedpoints/fpca/graph"
	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
	"github.com/fixedpoints/fixedpoints/fpca/rule"
)

// MaxNodes is the size of the largest graph, whose configurations fit a word.
const MaxNodes = 64

// Each of these limits is about a second's work.
const (
	maxSolutions = 50_000
	maxSteps     = 50_000_000
)

// ByDistance returns the number of ordered pairs of solutions that differ on k nodes,
// for each k. If size is not negative, only solutions with that many occupied nodes count.
func ByDistance(ctx context.Context, g *graph.Graph, r rule.Rule, size int) ([]int, error) {
	s := newSearch(g, r, size)
	if !s.extend(0, 0, 0) {
		return nil, input.Errorf("%s has too many solutions, or takes too long a search, to list them on %d nodes: choose fewer nodes", r, g.Nodes())
	}
	pairs := make([]int, g.Nodes()+1)
	pairs[0] = len(s.found)
	for i, first := range s.found {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		for _, second := range s.found[:i] {
			pairs[bits.OnesCount64(first^second)] += 2
		}
	}
	return pairs, nil
}

// search lists solutions by backtracking. Sets of nodes are the bits of a word.
type search struct {
	size       int
	neighbours []uint64
	order      []int
	allowed    [2]uint64 // For each state, bit k says that k occupied neighbours are allowed.
	found      []uint64
	steps      int
}

func newSearch(g *graph.Graph, r rule.Rule, size int) *search {
	s := &search{size: size, neighbours: make([]uint64, g.Nodes())}
	for i, j := range g.AllEdges() {
		s.neighbours[i] |= 1 << j
		s.neighbours[j] |= 1 << i
	}
	for k := range r.Degree() + 1 {
		for state := range s.allowed {
			if r.Allows(uint8(state), k) {
				s.allowed[state] |= 1 << k
			}
		}
	}
	// Completing the fullest neighbourhood first brings its test to bear early.
	for set := uint64(0); len(s.order) < g.Nodes(); {
		fewest := ^uint64(0)
		for i, around := range s.neighbours {
			if open := (around | 1<<i) &^ set; open != 0 && bits.OnesCount64(open) <= bits.OnesCount64(fewest) {
				fewest = open
			}
		}
		next := bits.TrailingZeros64(fewest)
		s.order, set = append(s.order, next), set|1<<next
	}
	return s
}

// extend tries both states of the next node in the order. It returns false at a limit.
func (s *search) extend(depth int, set, occupied uint64) bool {
	if s.steps++; s.steps > maxSteps {
		return false
	}
	if depth == len(s.order) {
		if s.size < 0 || bits.OnesCount64(occupied) == s.size {
			s.found = append(s.found, occupied)
		}
		return len(s.found) <= maxSolutions
	}
	node := s.order[depth]
	set |= 1 << node
	for _, occupied := range [2]uint64{occupied, occupied | 1<<node} {
		if s.possible(s.neighbours[node]|1<<node, set, occupied) && !s.extend(depth+1, set, occupied) {
			return false
		}
	}
	return true
}

// possible reports whether each of the nodes can still be satisfied.
func (s *search) possible(nodes, set, occupied uint64) bool {
	for ; nodes != 0; nodes &= nodes - 1 {
		i := bits.TrailingZeros64(nodes)
		allowed := s.allowed[occupied>>i&1]
		if set>>i&1 == 0 {
			allowed |= s.allowed[1]
		}
		reachable := uint64(2)<<bits.OnesCount64(s.neighbours[i]&^set) - 1
		if allowed>>bits.OnesCount64(s.neighbours[i]&occupied)&reachable == 0 {
			return false
		}
	}
	return true
}
