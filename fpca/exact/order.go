package exact

import (
	"cmp"
	"container/heap"
	"slices"
)

// maxBoundary is the longest boundary that the greedy order may reach. No
// tuning brings such a table within any memory, so the search ends there.
const maxBoundary = 64

// eliminate completes the tree greedily: it takes the node whose elimination
// leaves the smallest table, and joins the parts that hold its edges. It
// reports false if a boundary grows past maxBoundary.
func (t *tree) eliminate() bool {
	holders := make([][]int32, len(t.constraints)) // the parts with each node on their boundary
	var closed []int32                             // parts with no boundary
	for i := range int32(len(t.leaves)) {
		if len(t.parts[i].boundary) == 0 {
			closed = append(closed, i)
		}
		for _, e := range t.parts[i].boundary {
			holders[e.node] = append(holders[e.node], i)
		}
	}
	var queue candidates
	scores := make([]float64, len(holders))
	inside := make([]int32, len(holders))
	rate := func(v int32) {
		scores[v] = t.entriesOfUnion(holders[v], inside)
		heap.Push(&queue, candidate{v, scores[v]})
	}
	for v := range int32(len(holders)) {
		rate(v)
	}
	for len(queue) > 0 {
		next := heap.Pop(&queue).(candidate)
		group := slices.Clone(holders[next.node])
		if len(group) == 0 || next.entries != scores[next.node] {
			continue
		}
		slices.SortStableFunc(group, func(a, b int32) int { return cmp.Compare(t.parts[a].entries, t.parts[b].entries) })
		for _, i := range group {
			for _, e := range t.parts[i].boundary {
				holders[e.node] = slices.DeleteFunc(holders[e.node], func(j int32) bool { return j == i })
			}
		}
		joined := t.joinAll(group)
		boundary := t.parts[joined].boundary
		if len(boundary) > maxBoundary {
			return false
		}
		if len(boundary) == 0 {
			closed = append(closed, joined)
		}
		for _, e := range boundary {
			holders[e.node] = append(holders[e.node], joined)
			rate(e.node)
		}
	}
	t.joinAll(closed)
	return true
}

func (t *tree) joinAll(parts []int32) int32 {
	joined := parts[0]
	for _, i := range parts[1:] {
		joined = t.join(joined, i)
	}
	return joined
}

// entriesOfUnion returns the size of the table of the parts taken together.
// The buffer inside is all zeros before and after.
func (t *tree) entriesOfUnion(parts, inside []int32) float64 {
	for _, i := range parts {
		for _, e := range t.parts[i].boundary {
			inside[e.node] += e.edges
		}
	}
	entries := 1.0
	for _, i := range parts {
		for _, e := range t.parts[i].boundary {
			if k := inside[e.node]; k > 0 {
				entries *= float64(t.constraints[e.node].views(int(k)))
				inside[e.node] = 0
			}
		}
	}
	return entries
}

type candidate struct {
	node    int32
	entries float64
}

// candidates is a heap with the smallest table on top.
type candidates []candidate

func (q candidates) Len() int      { return len(q) }
func (q candidates) Swap(i, j int) { q[i], q[j] = q[j], q[i] }
func (q *candidates) Push(c any)   { *q = append(*q, c.(candidate)) }

func (q candidates) Less(i, j int) bool {
	return cmp.Or(cmp.Compare(q[i].entries, q[j].entries), cmp.Compare(q[i].node, q[j].node)) < 0
}

func (q *candidates) Pop() any {
	last := (*q)[len(*q)-1]
	*q = (*q)[:len(*q)-1]
	return last
}
