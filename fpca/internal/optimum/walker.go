package optimum

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/fixedpoints/fixedpoints/fpca/graph"
	"github.com/fixedpoints/fixedpoints/fpca/rule"
)

// A fault says how far a node is from obeying its rule: by how many occupied
// neighbours it misses a count that allows its state. The other fields hold how
// that changes if it flips, and if an empty or an occupied neighbour does.
type fault struct {
	size, own int32
	beside    [2]int32
}

// faultsOf lists the faults of a rule, at 2·occupied neighbours + state.
func faultsOf(r rule.Rule) []fault {
	faults := make([]fault, 2*len(r))
	for s := range 2 {
		far := int32(len(r))
		for pass := range 2 {
			distance := far
			for step := range len(r) {
				k := step + pass*(len(r)-1-2*step)
				if distance = min(distance+1, far); r.Allows(uint8(s), k) {
					distance = 0
				}
				if f := &faults[2*k+s]; pass == 0 || distance < f.size {
					f.size = distance
				}
			}
		}
	}
	for e := range faults {
		f := &faults[e]
		f.own = faults[e^1].size - f.size
		if e+2 < len(faults) {
			f.beside[0] = faults[e+2].size - f.size
		}
		if e >= 2 {
			f.beside[1] = faults[e-2].size - f.size
		}
	}
	return faults
}

// stressOccupied returns a copy of the faults in which those of occupied nodes count so many times.
func stressOccupied(faults []fault, times int32) []fault {
	faults = slices.Clone(faults)
	for e := 0; e < len(faults); e += 2 {
		empty, occupied := &faults[e], &faults[e+1]
		size := times * occupied.size
		*occupied = fault{size, empty.size - size, [2]int32{times * occupied.beside[0], times * occupied.beside[1]}}
		empty.own = -occupied.own
	}
	return faults
}

// A nodeSet adds and removes nodes in constant time.
type nodeSet struct{ nodes, place []int32 }

func (s *nodeSet) add(i int32) { s.place[i], s.nodes = int32(len(s.nodes)), append(s.nodes, i) }

func (s *nodeSet) remove(i int32) {
	last := s.nodes[len(s.nodes)-1]
	s.nodes[s.place[i]], s.place[last] = last, s.place[i]
	s.nodes = s.nodes[:len(s.nodes)-1]
}

// A walker is a configuration that knows what each flip would cost, and that
// remembers the largest solution it has passed through.
type walker struct {
	g      *graph.Graph
	rng    *rand.Rand
	faults []fault
	nodes  []site
	pinned []bool // The node's rule allows one state only.

	violated, empty nodeSet
	size            int
	steps           int64 // The nodes and edge ends visited so far.

	best     []uint8
	bestSize int     // −1 before the first solution
	changed  []int32 // the nodes that may differ from best
	listed   []bool
}

type site struct {
	entry  int32 // into faults; its low bit is the state
	weight int32 // of the node's fault
	cost   int64 // what a flip adds to Σ weight · fault
}

func newWalker(in instance, rng *rand.Rand) *walker {
	n := in.g.Nodes()
	w := &walker{
		g: in.g, rng: rng, nodes: make([]site, n), pinned: make([]bool, n),
		violated: nodeSet{place: make([]int32, n)}, empty: nodeSet{place: make([]int32, n)},
		best: make([]uint8, n), bestSize: -1, listed: make([]bool, n),
	}
	offsets := map[rule.Rule]int32{}
	for i, r := range in.rules {
		offset, ok := offsets[r]
		if !ok {
			offset = int32(len(w.faults))
			offsets[r], w.faults = offset, append(w.faults, faultsOf(r)...)
		}
		w.nodes[i].entry = offset
		w.pinned[i] = in.kind == covering && !r.Allows(0, 0)
		if w.empty.add(int32(i)); w.faults[offset].size > 0 {
			w.violated.add(int32(i))
		}
	}
	return w
}

// moveTo takes the given states, and makes all weights 1.
func (w *walker) moveTo(states []uint8) {
	for i, s := range states {
		if w.state(int32(i)) != int32(s) {
			w.flip(int32(i))
		}
	}
	w.resetWeights()
	w.record()
}

func (w *walker) resetWeights() {
	for i := range w.nodes {
		w.reweigh(int32(i), 1)
	}
}

// useFaults replaces the faults by others that vanish in the same places, and makes all weights 1.
func (w *walker) useFaults(faults []fault) {
	for i := range w.nodes {
		w.reweigh(int32(i), 0)
	}
	w.faults = faults
	w.resetWeights()
}

func (w *walker) state(i int32) int32 { return w.nodes[i].entry & 1 }

func (w *walker) flip(i int32) {
	at := &w.nodes[i]
	cost, state := at.cost, at.entry&1
	w.update(i, at.entry^1, at.weight)
	neighbours := w.g.Neighbors(int(i))
	for _, j := range neighbours {
		w.update(j, w.nodes[j].entry+2-4*state, w.nodes[j].weight)
	}
	at.cost = -cost
	w.steps += int64(1 + len(neighbours))
	if w.size += int(1 - 2*state); state == 0 {
		w.empty.remove(i)
	} else {
		w.empty.add(i)
	}
	if !w.listed[i] {
		w.listed[i], w.changed = true, append(w.changed, i)
	}
}

func (w *walker) reweigh(i, weight int32) { w.update(i, w.nodes[i].entry, weight) }

// update gives node i another entry or weight, and corrects the costs that this changes.
func (w *walker) update(i, entry, weight int32) {
	at := &w.nodes[i]
	was, is, before, after := &w.faults[at.entry], &w.faults[entry], int64(at.weight), int64(weight)
	at.entry, at.weight = entry, weight
	at.cost += after*int64(is.own) - before*int64(was.own)
	change := [2]int64{after*int64(is.beside[0]) - before*int64(was.beside[0]), after*int64(is.beside[1]) - before*int64(was.beside[1])}
	if change != [2]int64{} {
		neighbours := w.g.Neighbors(int(i))
		for _, j := range neighbours {
			w.nodes[j].cost += change[w.nodes[j].entry&1]
		}
		w.steps += int64(len(neighbours))
	}
	if was.size == 0 && is.size > 0 {
		w.violated.add(i)
	} else if was.size > 0 && is.size == 0 {
		w.violated.remove(i)
	}
}

// record keeps the configuration if it is the largest solution so far.
func (w *walker) record() {
	if len(w.violated.nodes) > 0 || w.size <= w.bestSize {
		return
	}
	for _, i := range w.changed {
		w.best[i], w.listed[i] = uint8(w.state(i)), false
	}
	w.bestSize, w.changed = w.size, w.changed[:0]
}

// fill occupies every node that can be without a new fault.
func (w *walker) fill() {
	for _, i := range w.rng.Perm(len(w.nodes)) {
		if w.state(int32(i)) == 0 && w.nodes[i].cost <= 0 {
			w.flip(int32(i))
		}
	}
	w.record()
}

// anneal makes one sweep of Metropolis flips on the energy penalty · Σ fault − size.
// All weights must be 1.
func (w *walker) anneal(beta, penalty float64) {
	// chance[state][cost + reach] is the probability of a flip, times 2³². It stays
	// below one, or flips that cost nothing would follow the sweep in lockstep.
	const reach = 16
	var chance [2][2 * reach]uint32
	step := math.Exp(-beta * penalty)
	for s := range chance {
		p := math.Exp(beta * (float64(1-2*s) + penalty*reach))
		for k := 0; k < 2*reach && p > 1e-7; k++ {
			chance[s][k], p = uint32(min(p, 1)*0.875*(1<<32)), p*step
		}
	}
	random := w.rng.Uint64() | 1
	for i := range w.nodes {
		at := &w.nodes[i]
		random *= 0xd1342543de82ef95 // A cheap generator of its own: the top bits of a product.
		if uint32(random>>32) < chance[at.entry&1][max(0, min(at.cost+reach, 2*reach-1))] && !w.pinned[i] {
			w.flip(int32(i))
			w.record()
		}
	}
	w.steps += int64(len(w.nodes))
}
