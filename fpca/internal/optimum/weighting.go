package optimum

const (
	// sampled is how many empty nodes compete to be occupied.
	sampled = 48
	// mostReweighed bounds the violated nodes whose weight rises in one step.
	mostReweighed = 16
	heaviest      = 1 << 30
)

// A weighting search holds the size above that of the best solution, and removes
// faults. Those that stay weigh ever more, which fills in local minima. It is
// the scheme of NuMVC (Cai, Su, Luo and Sattar, 2013), for any rule.
type weighting struct {
	*walker
	flipped []int64 // when each node last was
	now     int64
}

func newWeighting(w *walker) *weighting {
	return &weighting{walker: w, flipped: make([]int64, len(w.nodes)), now: 8}
}

// step mends one fault, and makes up for a node that this loses.
func (w *weighting) step() {
	w.now++
	if violated := w.violated.nodes; len(violated) > 0 {
		i := violated[w.rng.IntN(len(violated))]
		neighbours := w.g.Neighbors(int(i))
		f, choice := &w.faults[w.nodes[i].entry], int32(-1)
		if f.own < 0 {
			choice = w.better(choice, i)
		}
		for _, j := range neighbours {
			if f.beside[w.state(j)] < 0 {
				choice = w.better(choice, j)
			}
		}
		if choice < 0 {
			choice = i
			if k := w.rng.IntN(len(neighbours) + 1); k < len(neighbours) {
				choice = neighbours[k]
			}
		}
		w.steps += int64(1 + len(neighbours))
		w.take(choice)
		for k := range min(len(w.violated.nodes), mostReweighed) {
			if len(w.violated.nodes) > mostReweighed {
				k = w.rng.IntN(len(w.violated.nodes))
			}
			j := w.violated.nodes[k]
			w.reweigh(j, min(w.nodes[j].weight+1, heaviest))
		}
	}
	if empty := w.empty.nodes; w.size <= w.bestSize && len(empty) > 0 {
		choice, random := int32(-1), w.rng.Uint64()|1
		for k := range min(sampled, len(empty)) {
			if random *= 0xd1342543de82ef95; len(empty) > sampled {
				k = int(random >> 32 * uint64(len(empty)) >> 32)
			}
			choice = w.better(choice, empty[k])
		}
		if w.steps += sampled; choice >= 0 {
			w.take(choice)
		}
	}
	w.steps++
}

// better returns the cheaper flip, or else the older. It passes over a node that
// has just been flipped.
func (w *weighting) better(choice, i int32) int32 {
	if choice >= 0 {
		if more := w.nodes[i].cost - w.nodes[choice].cost; more > 0 || more == 0 && w.flipped[i] >= w.flipped[choice] {
			return choice
		}
	}
	if w.pinned[i] || w.now-w.flipped[i] < 2+w.now&1 {
		return choice
	}
	return i
}

func (w *weighting) take(i int32) {
	if !w.pinned[i] {
		w.flipped[i] = w.now
		w.flip(i)
		w.record()
	}
}
