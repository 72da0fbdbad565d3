package optimum

import (
	"slices"

	"github.com/fixedpoints/fixedpoints/fpca/graph"
	"github.com/fixedpoints/fixedpoints/fpca/rule"
)

// A packer shrinks a graph without changing its largest independent set.
type packer struct {
	reduction
	lists         [][]int32 // They may still hold nodes that are gone.
	gone, waiting []bool
	degree        []int32
	queue         []int32
	steps         int // left for the search for dominated nodes
}

// reducePacking takes isolated nodes, drops a node that has all the neighbours
// of a neighbour, and folds nodes of degree 2, until none is left.
func reducePacking(g *graph.Graph) (*reduction, error) {
	n := g.Nodes()
	p := &packer{lists: make([][]int32, n), gone: make([]bool, n), waiting: make([]bool, n), degree: make([]int32, n), steps: reductionEffort * ends(g)}
	p.states = make([]uint8, n)
	all := make([]int32, 0, 2*g.Edges())
	for i := range n {
		all = append(all, g.Neighbors(i)...)
		p.lists[i], p.degree[i] = all[len(all)-g.Degree(i):len(all):len(all)], int32(g.Degree(i))
		p.wake(int32(i))
	}
	for len(p.queue) > 0 {
		i := p.queue[0]
		if p.queue, p.waiting[i] = p.queue[1:], false; !p.gone[i] {
			p.simplify(i)
		}
	}
	left := func(i int32) bool { return !p.gone[i] }
	return &p.reduction, p.keep(packing, left, p.neighbours, func(_ int32, degree int) rule.Rule { return packRule(degree) })
}

func (p *packer) wake(i int32) {
	if !p.waiting[i] {
		p.waiting[i], p.queue = true, append(p.queue, i)
	}
}

func (p *packer) neighbours(i int32) []int32 {
	if len(p.lists[i]) > int(p.degree[i]) {
		p.steps -= len(p.lists[i])
		p.lists[i] = slices.DeleteFunc(p.lists[i], func(j int32) bool { return p.gone[j] })
	}
	return p.lists[i]
}

func (p *packer) adjacent(i, j int32) bool {
	if p.degree[i] > p.degree[j] {
		i, j = j, i
	}
	p.steps -= int(p.degree[i])
	return slices.Contains(p.neighbours(i), j)
}

func (p *packer) remove(i int32) {
	list := p.neighbours(i)
	p.gone[i] = true
	for _, j := range list {
		p.degree[j]--
		p.wake(j)
	}
}

func (p *packer) simplify(i int32) {
	if p.degree[i] > 2 && p.steps < 0 {
		return
	}
	list := p.neighbours(i)
	// Wherever a neighbour j that has all the neighbours of i is occupied, i can be instead.
	for _, j := range list {
		if p.degree[j] >= p.degree[i] && !slices.ContainsFunc(list, func(k int32) bool { return k != j && !p.adjacent(j, k) }) {
			p.remove(j)
			return
		}
	}
	switch len(list) {
	case 0:
		p.states[i], p.gone[i] = 1, true
	case 2:
		p.fold(i, list[0], list[1])
	}
}

func (p *packer) fold(middle, kept, merged int32) {
	if p.degree[kept] < p.degree[merged] {
		kept, merged = merged, kept
	}
	p.folds = append(p.folds, fold{middle, kept, merged})
	p.remove(middle)
	p.remove(merged)
	for _, j := range p.lists[merged] {
		if !p.adjacent(kept, j) {
			p.lists[kept], p.lists[j] = append(p.lists[kept], j), append(p.lists[j], kept)
			p.degree[kept]++
			p.degree[j]++
		}
	}
}
