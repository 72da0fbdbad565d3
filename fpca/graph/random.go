package graph

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
	streams "github.com/fixedpoints/fixedpoints/fpca/internal/seed"
)

const (
	// A random pairing is simple with probability exp(−(d²−1)/4):
	// 1 in 42 at d = 4, but 1 in 400 at d = 5 and 1 in 10⁴³ at d = 20.
	maxRejectionDegree = 4

	switchesPerEdge = 10
	minSwitches     = 2000 // Small graphs refuse most switches.
	stepsPerCheck   = 1 << 16
)

// RandomRegular returns a uniformly random simple graph in which every node
// has the given degree. One seed gives one graph.
//
// Up to degree 4 it pairs edge ends at random until the result is simple, which
// is exactly uniform. Above, it switches a pairing's loops and double edges away
// and then tries ten switches an edge, a Markov chain whose stationary law is uniform.
func RandomRegular(ctx context.Context, nodes, degree int, seed uint64) (*Graph, error) {
	if err := CheckRegular(nodes, degree); err != nil {
		return nil, err
	}
	// Dense graphs have few valid switches, so draw the complement instead.
	sparse := min(degree, nodes-1-degree)
	p := newPairing(nodes, sparse, streams.Rand(seed, "regular graph"))
	draw := p.bySwitching
	if sparse <= maxRejectionDegree {
		draw = p.byRejection
	}
	if err := draw(ctx); err != nil {
		return nil, err
	}
	if sparse != degree {
		return p.graph().complement(), nil
	}
	return p.graph(), nil
}

// CheckRegular returns the error that RandomRegular would, without drawing a graph.
func CheckRegular(nodes, degree int) error {
	ends := float64(nodes) * float64(degree)
	switch {
	case degree < 0:
		return input.Errorf("the degree is %d: choose 0 or more", degree)
	case nodes <= degree:
		return input.Errorf("N = %d nodes cannot each have %d neighbours: choose N above %d", nodes, degree, degree)
	case nodes%2 == 1 && degree%2 == 1:
		return input.Errorf("N·d = %d·%d is odd, so the edge ends cannot be paired: choose an even N, such as %d", nodes, degree, nodes-1)
	}
	if err := input.Memory(8*ends+4*float64(nodes), fmt.Sprintf("a graph of N = %d nodes of degree %d", nodes, degree), "choose a smaller N"); err != nil {
		return err
	}
	return input.Count("the number of nodes N", nodes, degree+1, maxEnds/max(degree, 1))
}

// pairing is a regular multigraph under construction.
type pairing struct {
	nodes, degree int
	ends          []int32 // Entries 2e and 2e+1 are the nodes of edge e.
	neighbors     []int32
	filled        []int32
	rng           *rand.Rand
}

func newPairing(nodes, degree int, rng *rand.Rand) *pairing {
	p := &pairing{
		nodes: nodes, degree: degree, rng: rng,
		ends:      make([]int32, nodes*degree),
		neighbors: make([]int32, nodes*degree),
		filled:    make([]int32, nodes),
	}
	for k := range p.ends {
		p.ends[k] = int32(k / degree)
	}
	return p
}

func (p *pairing) list(i int32) []int32 {
	return p.neighbors[int(i)*p.degree:][:p.filled[i]]
}

// joinable reports whether a new edge i–j would be neither a loop nor a double.
func (p *pairing) joinable(i, j int32) bool { return i != j && !slices.Contains(p.list(i), j) }

// pair matches the ends at random and returns the loops and repeated edges.
// If strict, it gives up at the first.
func (p *pairing) pair(ctx context.Context, strict bool) (faulty []int, err error) {
	clear(p.filled)
	for k := 0; k < len(p.ends); k += 2 {
		if k%stepsPerCheck == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		mate := k + 1 + p.rng.IntN(len(p.ends)-k-1)
		p.ends[k+1], p.ends[mate] = p.ends[mate], p.ends[k+1]
		i, j := p.ends[k], p.ends[k+1]
		if !p.joinable(i, j) {
			if faulty = append(faulty, k); strict {
				break
			}
		}
		for _, end := range [2][2]int32{{i, j}, {j, i}} {
			p.neighbors[int(end[0])*p.degree+int(p.filled[end[0]])] = end[1]
			p.filled[end[0]]++
		}
	}
	return faulty, nil
}

func (p *pairing) byRejection(ctx context.Context) error {
	for {
		if faulty, err := p.pair(ctx, true); len(faulty) == 0 {
			return err
		}
	}
}

func (p *pairing) bySwitching(ctx context.Context) error {
	for repaired := false; !repaired; {
		faulty, err := p.pair(ctx, false)
		if err != nil {
			return err
		}
		repaired = p.repair(faulty)
	}
	for step := range max(switchesPerEdge*len(p.ends)/2, minSwitches) {
		if step%stepsPerCheck == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		p.trySwitch(p.rng.IntN(len(p.ends)), p.rng.IntN(len(p.ends)))
	}
	return nil
}

// repair switches each faulty edge with a random one. A switch makes only sound
// edges, so this leaves a simple graph, unless some edge finds no partner.
func (p *pairing) repair(faulty []int) bool {
	const patience = 1000
	for _, k := range faulty {
		for tries := 0; !p.trySwitch(k, p.rng.IntN(len(p.ends))); tries++ {
			if tries == patience {
				return false
			}
		}
	}
	return true
}

// trySwitch turns the edges a–b and c–d that hold the ends k and l into a–c
// and b–d, unless that makes a loop or a double edge.
func (p *pairing) trySwitch(k, l int) bool {
	a, b, c, d := p.ends[k], p.ends[k^1], p.ends[l], p.ends[l^1]
	if !p.joinable(a, c) || !p.joinable(b, d) || (a == b && c == d) {
		return false
	}
	p.ends[k^1], p.ends[l] = c, b
	for _, change := range [4][3]int32{{a, b, c}, {b, a, d}, {c, d, a}, {d, c, b}} {
		list := p.list(change[0])
		list[slices.Index(list, change[1])] = change[2]
	}
	return true
}

func (p *pairing) graph() *Graph {
	for i := range p.nodes {
		slices.Sort(p.list(int32(i)))
	}
	return &Graph{nodes: p.nodes, degree: p.degree, neighbors: p.neighbors}
}

// complement returns the graph of the edges that the regular graph g lacks.
func (g *Graph) complement() *Graph {
	c := &Graph{nodes: g.nodes, degree: g.nodes - 1 - g.degree}
	c.neighbors = make([]int32, 0, c.nodes*c.degree)
	for i := range g.nodes {
		for j := range int32(g.nodes) {
			if _, joined := slices.BinarySearch(g.Neighbors(i), j); !joined && int(j) != i {
				c.neighbors = append(c.neighbors, j)
			}
		}
	}
	return c
}
