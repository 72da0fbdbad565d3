package optimum

import (
	"math"
	"slices"
	"strings"

	"github.com/fixedpoints/fixedpoints/fpca/graph"
	"github.com/fixedpoints/fixedpoints/fpca/rule"
)

// An instance asks for the most occupied nodes on a graph with a rule for each node.
type instance struct {
	g     *graph.Graph
	rules []rule.Rule
	kind  kind
}

// A kind is a form of the rules that has reductions and methods of its own.
type kind int

const (
	general kind = iota
	// packing: no two occupied nodes are neighbours. The largest such set is
	// maximal, so the rules may ask for that too.
	packing
	// covering: a node or one of its neighbours is empty. The empty nodes are a
	// dominating set.
	covering
	// multistate: the rules have more than two states, and are not mirrored.
	multistate
)

// newInstance gives each node its rule, which with two states is mirrored if so asked.
func newInstance(g *graph.Graph, p rule.Problem, mirrored bool) (instance, error) {
	if err := p.Fits(g); err != nil {
		return instance{}, err
	}
	in := instance{g, make([]rule.Rule, g.Nodes()), multistate}
	byDegree := map[int]rule.Rule{}
	for i := range in.rules {
		d := g.Degree(i)
		if byDegree[d] == "" {
			if byDegree[d], _ = p.ForDegree(d); mirrored && !p.Multistate() {
				byDegree[d] = byDegree[d].Mirror()
			}
		}
		in.rules[i] = byDegree[d]
	}
	if !p.Multistate() {
		in.kind = kindOf(byDegree)
	}
	return in, nil
}

// kindOf tells the kind from the rules.
func kindOf(byDegree map[int]rule.Rule) kind {
	packs, covers := true, true
	for d, r := range byDegree {
		packs = packs && r.Allows(1, 0) && strings.Count(string(r[1:]), "0") == d
		covers = covers && r == coverRule(d, true, true)
	}
	switch {
	case packs:
		return packing
	case covers:
		return covering
	}
	return general
}

func packRule(degree int) rule.Rule { return rule.Rule("+" + strings.Repeat("0", degree)) }

// coverRule returns the rule of a node that may be empty if it is free, and that
// needs an empty node beside it or in its place if it is needy.
func coverRule(degree int, free, needy bool) rule.Rule {
	usual, last := "+", "+"
	switch {
	case free && needy:
		last = "0"
	case needy:
		usual, last = "1", "-"
	}
	return rule.Rule(strings.Repeat(usual, degree) + last)
}

// dominates reports whether the empty nodes of every solution are a dominating set.
func (in instance) dominates() bool {
	return !slices.ContainsFunc(in.rules, func(r rule.Rule) bool { return r.Allows(1, r.Degree()) })
}

// A part is a connected component, with the numbers that its nodes have in the whole.
type part struct {
	instance
	nodes []int32
}

// components splits the instance.
func (in instance) components() ([]part, error) {
	n := in.g.Nodes()
	number, seen := make([]int32, n), make([]bool, n)
	var parts []part
	for first := range int32(n) {
		if seen[first] {
			continue
		}
		seen[first] = true
		nodes := []int32{first}
		for k := 0; k < len(nodes); k++ {
			number[nodes[k]] = int32(k)
			for _, j := range in.g.Neighbors(int(nodes[k])) {
				if !seen[j] {
					seen[j], nodes = true, append(nodes, j)
				}
			}
		}
		p := part{instance{kind: in.kind, rules: make([]rule.Rule, len(nodes))}, nodes}
		var edges [][2]int32
		for k, i := range nodes {
			p.rules[k] = in.rules[i]
			for _, j := range in.g.Neighbors(int(i)) {
				if i < j {
					edges = append(edges, [2]int32{number[i], number[j]})
				}
			}
		}
		var err error
		if p.g, err = graph.FromEdges(len(nodes), edges); err != nil {
			return nil, err
		}
		parts = append(parts, p)
	}
	return parts, nil
}

// ends returns the nodes and the edge ends together, to which a sweep's work is proportional.
func ends(g *graph.Graph) int { return g.Nodes() + 2*g.Edges() }

// countingBound returns a size that no solution exceeds; a negative one proves
// that there is none. With k_i the occupied neighbours, Σ k_i = Σ d_i s_i, so for any λ
//
//	Σ s_i ≤ Σ max { s + λ (k − d_i s) : node i allows s beside k }.
func (in instance) countingBound() int {
	if in.kind == multistate {
		return len(in.rules)
	}
	nodes := map[rule.Rule]int{}
	var rules []rule.Rule
	for _, r := range in.rules {
		if nodes[r]++; nodes[r] == 1 {
			rules = append(rules, r)
		}
	}
	bound := func(lambda float64) (sum float64) {
		for _, r := range rules {
			best := math.Inf(-1)
			for k := range len(r) {
				for s := range 2 {
					if r.Allows(uint8(s), k) {
						best = max(best, float64(s)+lambda*float64(k-r.Degree()*s))
					}
				}
			}
			sum += float64(nodes[r]) * best
		}
		return sum
	}
	low, high := -2.0, 2.0
	for range 80 { // The bound is convex in λ.
		if a, b := (2*low+high)/3, (low+2*high)/3; bound(a) < bound(b) {
			high = b
		} else {
			low = a
		}
	}
	return int(max(-1, math.Floor(bound(low)+1e-4)))
}

// arcs numbers the directed edges: those from node i start at first[i], in the
// order of its neighbours, and opposite[e] runs against e.
func arcs(g *graph.Graph) (first, opposite []int32) {
	first = make([]int32, g.Nodes()+1)
	for i := range g.Nodes() {
		first[i+1] = first[i] + int32(g.Degree(i))
	}
	next := append([]int32(nil), first...)
	opposite = make([]int32, 0, 2*g.Edges())
	for i := range g.Nodes() {
		for _, j := range g.Neighbors(i) { // Lists ascend, so i is the next in that of j.
			opposite = append(opposite, next[j])
			next[j]++
		}
	}
	return first, opposite
}
