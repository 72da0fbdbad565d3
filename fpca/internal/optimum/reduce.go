package optimum

import (
	"bytes"
	"slices"

	"github.com/fixedpoints/fixedpoints/fpca/graph"
	"github.com/fixedpoints/fixedpoints/fpca/rule"
)

// A reduction leaves a kernel, whose largest solutions lift to largest
// solutions of the whole.
type reduction struct {
	kernel instance // Its graph is nil if no node is left.
	nodes  []int32  // the number that each node of the kernel has in the whole
	states []uint8  // of the whole, where they are decided
	folds  []fold
}

// A fold merged the two neighbours of a middle node into the kept one. If that
// ends up occupied both are, and otherwise the middle one is.
type fold struct{ middle, kept, merged int32 }

// reductionEffort bounds the steps of a reduction, for each node and edge end.
const reductionEffort = 40

func (in instance) reduce() (*reduction, error) {
	switch in.kind {
	case packing:
		return reducePacking(in.g)
	case covering:
		return reduceCovering(in.g)
	}
	r := &reduction{kernel: in, states: make([]uint8, in.g.Nodes())}
	for i := range int32(in.g.Nodes()) {
		r.nodes = append(r.nodes, i)
	}
	return r, nil
}

// gained returns what lifting adds to the size of a solution.
func (r *reduction) gained() int { return bytes.Count(r.states, []byte{1}) + len(r.folds) }

// lift returns the solution of the whole for one of the kernel.
func (r *reduction) lift(kernel []uint8) []uint8 {
	states := slices.Clone(r.states)
	for k, i := range r.nodes {
		states[i] = kernel[k]
	}
	for _, f := range slices.Backward(r.folds) {
		states[f.merged], states[f.middle] = states[f.kept], 1-states[f.kept]
	}
	return states
}

// keep builds the kernel from the nodes that are left, their neighbours there,
// and their rules.
func (r *reduction) keep(k kind, left func(i int32) bool, neighbours func(i int32) []int32, ruleOf func(i int32, degree int) rule.Rule) (err error) {
	number := make([]int32, len(r.states))
	for i := range int32(len(r.states)) {
		if left(i) {
			number[i], r.nodes = int32(len(r.nodes)), append(r.nodes, i)
		}
	}
	if len(r.nodes) == 0 {
		return nil
	}
	var edges [][2]int32
	r.kernel = instance{kind: k, rules: make([]rule.Rule, len(r.nodes))}
	shared := map[rule.Rule]rule.Rule{}
	for _, i := range r.nodes {
		list := neighbours(i)
		own := ruleOf(i, len(list))
		if shared[own] == "" {
			shared[own] = own
		}
		r.kernel.rules[number[i]] = shared[own]
		for _, j := range list {
			if i < j {
				edges = append(edges, [2]int32{number[i], number[j]})
			}
		}
	}
	r.kernel.g, err = graph.FromEdges(len(r.nodes), edges)
	return err
}
