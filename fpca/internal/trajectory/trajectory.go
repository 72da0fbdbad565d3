// Package trajectory is the cavity update for whole trajectories of a two-state
// automaton on a regular graph, when all incoming messages are equal. It is the
// tuned twin of [model.Cavity.Message] on [model.Trajectories].
//
// A tally is one count of occupied neighbours for each step. The update tallies
// only half of the neighbours, since the other half has the same weights, and joins
// the halves one step at a time, since each step has a test of its own. It only
// adds and multiplies, so small components are as precise as large ones.
package trajectory

import (
	"slices"

	"github.com/fixedpoints/fixedpoints/fpca/rule"
)

// A Kernel is not safe for concurrent use.
type Kernel struct {
	states    []int // Bit τ of a state is the node at step τ.
	transient int
	// The d − 1 other neighbours are split into first and second, which is no larger.
	first, second int
	counters      []*counter    // By step.
	joins         [][2][2][]sum // By step, and the node's state at that step and the next.
	// targets[j][s][k] is the tally that a neighbour in state s makes of the tally k of j neighbours.
	targets [][][]int32
	runs    []int // The targets of each j are consecutive in runs of this length.
	room    [3][]float64

	programs  []*program // By state, if the degree is low enough for them to pay.
	registers []float64
}

// Cost returns about how many multiplications it takes to call Sum for all states,
// and the bytes of the Kernel. It is quick at any size.
func Cost(r rule.Rule, steps int, states []int) (operations, bytes float64) {
	counters, second := newCounters(r, steps, states), (r.Degree()-1)/2
	q, tallies := float64(len(states)), 0.0
	for j := range second + 1 {
		tallies += size(counters, j)
	}
	joined := size(counters, second+1)
	return q * (q*(tallies+size(counters, second)) + 2*float64(steps)*joined), 4*q*tallies + 24*joined
}

func newCounters(r rule.Rule, steps int, states []int) (counters []*counter) {
	for step := range steps {
		var taken []int
		for bit := range 2 {
			if slices.ContainsFunc(states, func(s int) bool { return s>>step&1 == bit }) {
				taken = append(taken, bit)
			}
		}
		counters = append(counters, newCounter(string(r), (r.Degree()+1)/2, taken))
	}
	return counters
}

// size returns the number of tallies of j neighbours.
func size(counters []*counter, j int) float64 {
	n := 1.0
	for _, c := range counters {
		n *= float64(len(c.counts[j]))
	}
	return n
}

// New returns the update for trajectories whose step transient+period repeats the step
// transient. Every node has one of the given states, of which there is at least one.
func New(r rule.Rule, transient, period int, states []int) *Kernel {
	d := r.Degree()
	k := &Kernel{states: states, transient: transient, first: d / 2, second: (d - 1) / 2, counters: newCounters(r, transient+period, states)}
	widest := 1
	built := map[int][2][2][]sum{} // Steps that take the same bits have the same sums.
	for step, c := range k.counters {
		taken := 0
		for _, s := range states {
			taken |= 1 << (s >> step & 1)
		}
		joins, ok := built[taken]
		for move := 0; move < 4 && !ok; move++ {
			from, to := move/2, move%2 // A node changes exactly when the rule does not allow its state.
			joins[from][to] = c.sums(k.first, k.second+1, func(count int) bool { return r.Allows(uint8(from), count) == (from == to) })
		}
		k.joins, built[taken] = append(k.joins, joins), joins
		widest *= len(slices.MaxFunc(c.counts, func(a, b []int) int { return len(a) - len(b) }))
	}
	for j := range k.second + 1 {
		k.targets, k.runs = append(k.targets, nil), append(k.runs, k.counters[len(k.counters)-1].run(j))
		for _, s := range states {
			k.targets[j] = append(k.targets[j], k.tabulate(j, s))
		}
	}
	for i := range k.room {
		k.room[i] = make([]float64, widest)
	}
	if operations, _ := Cost(r, transient+period, states); d <= 6 && operations <= 1e7 {
		k.programs = make([]*program, len(states))
	}
	return k
}

// tabulate returns what a neighbour in a state makes of each tally of j neighbours.
// A tally's number has one digit for each step, and step 0 is the highest.
func (k *Kernel) tabulate(j, state int) []int32 {
	targets := []int32{0}
	for step, c := range k.counters {
		longer := make([]int32, 0, len(targets)*len(c.next[j]))
		for _, target := range targets {
			for _, next := range c.next[j] {
				longer = append(longer, target*int32(len(c.counts[j+1]))+int32(next[state>>step&1]))
			}
		}
		targets = longer
	}
	return targets
}

// Sum sets, for a node in the state own and each listed state y of one neighbour,
//
//	out[y] = Σ f(own, {y, z_k}) Π_k weights[z_k],
//
// over the listed states z_k of its d − 1 other neighbours. f is 1 if these trajectories
// drive the node along its own. own and listed are indexes into the kernel's states,
// and out and weights into listed.
func (k *Kernel) Sum(out []float64, own int, listed []int, weights []float64) {
	if k.programs == nil {
		k.update(&sumProduct, out, own, listed, weights)
		return
	}
	if p := k.programs[own]; p == nil || !slices.Equal(p.listed, listed) {
		k.programs[own] = k.compile(own, listed)
	}
	k.registers = k.programs[own].run(out, weights, k.registers)
}

// Max is Sum with maxima for sums, and sums for products. The maximum of nothing is −∞.
func (k *Kernel) Max(out []float64, own int, listed []int, weights []float64) {
	k.update(&maxPlus, out, own, listed, weights)
}

func (k *Kernel) update(r *arithmetic, out []float64, own int, listed []int, weights []float64) {
	if len(listed) == 0 {
		return
	}
	now, before, spare := k.room[0][:1], k.room[1], k.room[2]
	now[0] = r.one
	for j := range k.first {
		now, before = r.clear(before[:int(size(k.counters, j+1))]), now
		for i, s := range listed {
			r.spread(now, before, k.targets[j][s], k.runs[j], weights[i])
		}
	}
	second := before
	if k.second == k.first {
		second = append(before[:0], now...)
	}
	// Step by step, the first half's count gives way to that of the second half and y.
	outer, inner := 1, len(now)
	for step, c := range k.counters {
		next := step + 1
		if next == len(k.counters) {
			next = k.transient
		}
		from, to := len(c.counts[k.first]), len(c.counts[k.second+1])
		inner /= from
		joined := r.clear(spare[:outer*to*inner])
		for _, s := range k.joins[step][k.states[own]>>step&1][k.states[own]>>next&1] {
			if s.base >= 0 {
				r.add(joined[s.class*inner:], joined[s.base*inner:], outer, inner, to*inner, to*inner)
			}
			for _, term := range s.terms {
				r.add(joined[s.class*inner:], now[term*inner:], outer, inner, to*inner, from*inner)
			}
		}
		now, spare, outer = joined, now, outer*to
	}
	for i, y := range listed {
		out[i] = r.collect(second, now, k.targets[k.second][y])
	}
}
