package solve

import (
	"context"
	"math/bits"
	"math/rand/v2"
	"slices"

	"github.com/fixedpoints/fixedpoints/fpca/graph"
	"github.com/fixedpoints/fixedpoints/fpca/internal/model"
	"github.com/fixedpoints/fixedpoints/fpca/internal/qrule"
	"github.com/fixedpoints/fixedpoints/fpca/internal/seed"
	"github.com/fixedpoints/fixedpoints/fpca/rule"
)

// A stateWalker is a walker for any number of states. Its energy sums the nodes'
// penalties. Under a table that is 1 for a violated node. Under a named problem
// it counts the forbidden neighbours and the missing states, which shows a
// violated node the way.
type stateWalker struct {
	metropolis
	g    *graph.Graph
	rule *qrule.Rule
	// pairwise says that the energy is the number of edges with equal ends.
	pairwise bool

	state  []uint8
	counts []int   // by node and state: the neighbours in it
	broken []int32 // the violated nodes, in no order
	place  []int32 // 1 + a node's index in broken, or 0
}

// newStateWalker starts from the given states, or from random ones if they are nil.
func newStateWalker(g *graph.Graph, p rule.Problem, states []uint8, rng *rand.Rand) (*stateWalker, error) {
	if err := p.Fits(g); err != nil {
		return nil, err
	}
	q, err := model.Definition(p)
	if err != nil {
		return nil, err
	}
	n := g.Nodes()
	w := &stateWalker{metropolis: metropolis{rng: rng}, g: g, rule: q, pairwise: q.Conditions != nil, state: slices.Clone(states), counts: make([]int, n*q.States), place: make([]int32, n)}
	for s, c := range q.Conditions {
		w.pairwise = w.pairwise && c == qrule.Condition{Forbidden: 1 << s}
	}
	for len(w.state) < n {
		w.state = append(w.state, uint8(rng.IntN(q.States)))
	}
	for i := range int32(n) {
		for _, j := range g.Neighbors(int(i)) {
			w.countsOf(i)[w.state[j]]++
		}
		w.relist(i)
	}
	return w, nil
}

func (w *stateWalker) states() []uint8 { return slices.Clone(w.state) }
func (w *stateWalker) violations() int { return len(w.broken) }

func (w *stateWalker) countsOf(i int32) []int { return w.counts[int(i)*w.rule.States:][:w.rule.States] }

// penalty returns what node i would add to the energy in the given state.
func (w *stateWalker) penalty(i int32, state uint8) (penalty int) {
	counts := w.countsOf(i)
	if w.rule.Conditions == nil {
		if w.rule.Allows(int(state), counts) {
			return 0
		}
		return 1
	}
	c := w.rule.Conditions[state]
	for set := c.Forbidden; set != 0; set &= set - 1 {
		penalty += counts[bits.TrailingZeros32(set)]
	}
	for set := c.Needed; set != 0; set &= set - 1 {
		penalty += 1 - min(counts[bits.TrailingZeros32(set)], 1)
	}
	return penalty
}

// cost returns the change in energy if node i took the state to.
func (w *stateWalker) cost(i int32, to uint8) int {
	from := w.state[i]
	cost := w.penalty(i, to) - w.penalty(i, from)
	if w.pairwise {
		return cost
	}
	for _, j := range w.g.Neighbors(int(i)) {
		counts := w.countsOf(j)
		cost -= w.penalty(j, w.state[j])
		counts[from], counts[to] = counts[from]-1, counts[to]+1
		cost += w.penalty(j, w.state[j])
		counts[from], counts[to] = counts[from]+1, counts[to]-1
	}
	return cost
}

func (w *stateWalker) move(i int32, to uint8) {
	from := w.state[i]
	w.state[i] = to
	w.relist(i)
	for _, j := range w.g.Neighbors(int(i)) {
		w.countsOf(j)[from]--
		w.countsOf(j)[to]++
		w.relist(j)
	}
}

// relist brings broken up to date for one node.
func (w *stateWalker) relist(i int32) {
	switch violated, place := w.penalty(i, w.state[i]) > 0, w.place[i]; {
	case violated && place == 0:
		w.broken = append(w.broken, i)
		w.place[i] = int32(len(w.broken))
	case !violated && place > 0:
		last := w.broken[len(w.broken)-1]
		w.broken[place-1], w.place[last] = last, place
		w.broken, w.place[i] = w.broken[:len(w.broken)-1], 0
	}
}

// consider offers node i one of its other states.
func (w *stateWalker) consider(i int32) {
	to := uint8(w.rng.IntN(w.rule.States - 1))
	if to >= w.state[i] {
		to++
	}
	if w.takes(w.cost(i, to)) {
		w.move(i, to)
	}
}

func (w *stateWalker) focusedSweep() {
	for n := len(w.state); n > 0 && len(w.broken) > 0; n-- {
		if w.pairwise { // Only its ends can mend an edge.
			w.consider(w.broken[w.rng.IntN(len(w.broken))])
		} else {
			w.consider(w.near(w.g, w.broken))
		}
	}
}

func (w *stateWalker) plainSweep() {
	for i := int32(0); int(i) < len(w.state) && len(w.broken) > 0; i++ {
		w.consider(i)
	}
}

// greedySweep lets each violated node in turn take a step of the automaton.
func (w *stateWalker) greedySweep() {
	order := slices.Clone(w.broken)
	w.rng.Shuffle(len(order), func(i, j int) { order[i], order[j] = order[j], order[i] })
	for _, i := range order {
		w.steps++
		w.move(i, uint8(w.rule.Next(int(w.state[i]), w.countsOf(i))))
	}
}

// stateGreedy is greedy for a multistate problem. A colouring starts from the
// classic greedy one.
func stateGreedy(ctx context.Context, g *graph.Graph, p rule.Problem, s Settings) (*Result, error) {
	w, err := newStateWalker(g, p, nil, seed.Rand(s.Seed, "greedy"))
	if err != nil {
		return nil, err
	}
	if w.pairwise {
		w.colourSmallestLast()
	}
	return walk{sweep: func(sweeper) { w.greedySweep() }}.cool(ctx, g, p, w, s)
}

// stateRepair is Repair for a multistate problem: a focused search, too cold to
// lose what was found.
func stateRepair(ctx context.Context, g *graph.Graph, p rule.Problem, states []uint8, s Settings) (*Result, error) {
	w, err := newStateWalker(g, p, states, seed.Rand(s.Seed, "repair"))
	if err != nil {
		return nil, err
	}
	s.Temperature, s.Progress = 0, nil
	return walk{sweeper.focusedSweep, 6, 8}.cool(ctx, g, p, w, s)
}

// messageCost returns the steps that Auto counts for updating a node's messages:
// 1 up to the size of a small rule, and more in proportion to the automata.
func messageCost(p rule.Problem) float64 {
	const smallRule = 100 // arcs for each neighbour
	q, err := model.Definition(p)
	if err != nil {
		return 1 // The first stage reports it.
	}
	arcs := q.ArcsPerNeighbour()
	if r, _ := p.Plain(); q.Conditions == nil {
		if m, err := model.FromRule(r); err == nil {
			arcs = m.Arcs() / m.Degree
		}
	}
	return max(float64(arcs)/smallRule, 1)
}
