package statepop

import (
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
)

// draw is an alias table (Walker) for the next neighbour, given a layer and a tally.
type draw []bucket

type bucket struct {
	threshold uint32 // Below it the first neighbour is taken.
	choice    [2]neighbour
}

type neighbour struct {
	kind, tally int32 // The kind of the edge as the neighbour has it, and the node's tally with it.
	arc         int32 // Its place in the layer.
}

func (t *Tree) tabulateDraws(all []turn) {
	turns := make([][]turn, len(t.kinds))
	for _, turn := range all {
		turns[turn.to] = append(turns[turn.to], turn)
	}
	t.draws = make([][]draw, t.degree)
	for j, layer := range t.layers {
		choices, weights := make([][]neighbour, t.widths[j]), make([][]float64, t.widths[j])
		for i, a := range layer {
			for _, turn := range turns[a.kind] {
				choices[a.from] = append(choices[a.from], neighbour{int32(turn.from), int32(a.to), int32(i)})
				weights[a.from] = append(weights[a.from], a.p*turn.weight)
			}
		}
		for tally := range choices {
			t.draws[j] = append(t.draws[j], newDraw(choices[tally], weights[tally]))
		}
	}
}

func newDraw(choices []neighbour, weights []float64) draw {
	table := make(draw, len(choices))
	floats.Scale(float64(len(weights))/(floats.Sum(weights)+1e-300), weights)
	var light, heavy []int
	for i, weight := range weights {
		table[i].choice = [2]neighbour{choices[i], choices[i]}
		if weight < 1 {
			light = append(light, i)
		} else {
			heavy = append(heavy, i)
		}
	}
	for len(light) > 0 && len(heavy) > 0 {
		i, donor := light[0], heavy[0]
		table[i].threshold, table[i].choice[1], light = uint32(weights[i]*(1<<32)), choices[donor], light[1:]
		if weights[donor] -= 1 - weights[i]; weights[donor] < 1 {
			light, heavy = append(light, donor), heavy[1:]
		}
	}
	return table
}

// at returns the neighbour that 32 random bits pick.
func (d draw) at(bits uint32) *neighbour {
	scaled := uint64(bits) * uint64(len(d))
	b := &d[scaled>>32]
	return &b.choice[(uint64(b.threshold)-1-scaled&(1<<32-1))>>63]
}

// stream is a random source whose draws are inlined: SplitMix64.
type stream uint64

func newStream(rng *rand.Rand) stream { return stream(rng.Uint64()) }

// next returns 32 random bits, and a number below n.
func (s *stream) next(n int) (bits uint32, below int) {
	*s += 0x9e3779b97f4a7c15
	z := uint64(*s)
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	z ^= z >> 31
	return uint32(z), int(z >> 32 * uint64(n) >> 32)
}

// systematic fills dst with outcomes that have the given weights, at even steps from
// u in [0, 1). That is less noisy than independent draws.
func systematic(dst []int, weights []float64, u float64) {
	step, outcome, last := floats.Sum(weights)/float64(len(dst)), 0, len(weights)-1
	for last > 0 && weights[last] == 0 {
		last--
	}
	left := weights[0] - u*step
	for i := range dst {
		for left <= 0 && outcome < last {
			outcome++
			left += weights[outcome]
		}
		dst[i], left = outcome, left-step
	}
}

// grow draws the neighbours that the layers from first on read, as the tree would grow them
// from these tallies. They fill inputs from its start, as kind·each plus a number below each.
func (t *Tree) grow(inputs [][Batch]int, first int, tallies *[Batch]int, each int, random *stream) {
	stream := *random
	for j, draws := range t.draws[first:] {
		row := &inputs[j]
		for i, tally := range tallies {
			bits, member := stream.next(each)
			next := draws[tally].at(bits)
			row[i], tallies[i] = int(next.kind)*each+member, int(next.tally)
		}
	}
	*random = stream
}
