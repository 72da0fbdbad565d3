package optimum

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/fixedpoints/fixedpoints/fpca/graph"
	"github.com/fixedpoints/fixedpoints/fpca/internal/model"
	"github.com/fixedpoints/fixedpoints/fpca/rule"
)

// mostPowerEdges bounds the graph that searchPower builds.
const mostPowerEdges = 1 << 21

// searchStates improves a solution with more than two states by annealing,
// through solutions only.
func (r *run) searchStates(ctx context.Context, p *piece, rng *rand.Rand) error {
	models, err := model.OnGraph(p.g, r.problem)
	if err != nil || p.states == nil {
		return err
	}
	states, size, steps := slices.Clone(p.states), p.size, int64(0)
	var around []uint8
	obeys := func(i int32) bool {
		around = around[:0]
		for _, j := range p.g.Neighbors(int(i)) {
			around = append(around, states[j])
		}
		steps += int64(2 + 2*len(around))
		return models[len(around)].Allows(int(states[i]), around)
	}
	const hot, cold = 1, 12
	for budget := int64(r.Sweeps) * int64(ends(p.g)); steps < budget && !p.proved() && ctx.Err() == nil; {
		loses := math.Exp(-hot - (cold-hot)*float64(steps)/float64(budget))
		for i, old := range states {
			steps += 2
			state := uint8(rng.IntN(len(r.worth)))
			gain := r.worth[state] - r.worth[old]
			if state == old || gain < 0 && rng.Float64() > loses {
				continue
			}
			if states[i] = state; obeys(int32(i)) && !slices.ContainsFunc(p.g.Neighbors(i), func(j int32) bool { return !obeys(j) }) {
				size += gain
			} else {
				states[i] = old
			}
		}
		if r.advance(steps); size > p.size {
			r.offer(p, slices.Clone(states), Annealing)
		}
	}
	return ctx.Err()
}

// searchPower finds a small set within the distance K of every node, which no
// change of single states would: it is a dominating set of the graph that joins
// all nodes within that distance. It reports false if it does not apply.
func (r *run) searchPower(ctx context.Context, p *piece, rng *rand.Rand) (applies bool, err error) {
	if !r.Smallest || !strings.HasPrefix(r.problem.String(), "distance-dominating") {
		return false, nil
	}
	n, reach := p.g.Nodes(), uint8(len(r.worth)-1)
	var edges [][2]int32
	distances := slices.Repeat([]uint8{unreached}, n)
	for i := range int32(n) {
		for _, j := range spread(p.g, []int32{i}, distances, reach) {
			if distances[j] = unreached; i < j {
				edges = append(edges, [2]int32{i, j})
			}
		}
		if len(edges) > mostPowerEdges {
			return false, nil
		}
	}
	power, err := graph.FromEdges(n, edges)
	if err != nil {
		return true, err
	}
	dominating, err := rule.ParseProblem("dominating-set")
	if err != nil {
		return true, err
	}
	// The sweeps over the denser graph are fewer, so that the work is the same.
	sweep := int64(ends(power))
	found, err := Find(ctx, power, dominating, Settings{
		Smallest: true, Sweeps: int(max(1, int64(r.Sweeps)*int64(ends(p.g))/sweep)), Seed: rng.Uint64(),
		Progress: func(sweeps int, _ []Improvement) { r.advance(int64(sweeps) * sweep) },
	})
	if found == nil {
		return true, err
	}
	var set []int32
	for i, state := range found.States {
		if state == 1 {
			set = append(set, int32(i))
		}
	}
	spread(p.g, set, distances, reach)
	p.bound = n - found.Bound
	r.offer(p, distances, found.History[len(found.History)-1].Method)
	return true, err
}

const unreached = math.MaxUint8

// spread sets the distance from a set of each node within reach, and lists those
// nodes. All distances must be unreached before.
func spread(g *graph.Graph, set []int32, distances []uint8, reach uint8) []int32 {
	for _, i := range set {
		distances[i] = 0
	}
	for k := 0; k < len(set) && distances[set[k]] < reach; k++ {
		for _, j := range g.Neighbors(int(set[k])) {
			if distances[j] == unreached {
				distances[j], set = distances[set[k]]+1, append(set, j)
			}
		}
	}
	return set
}
