// Package layout places the nodes of a small graph on a page.
package layout

import (
	"math"
	"math/cmplx"
	"math/rand/v2"

	"github.com/fixedpoints/fixedpoints/fpca/graph"
	"github.com/fixedpoints/fixedpoints/fpca/internal/seed"
)

// MaxNodes is the size of the largest graph that is worth drawing.
const MaxNodes = 100

// Place returns a point for each node, as x + iy, with edges of length near one.
// The same graph always gets the same points. It takes time of order N².
func Place(g *graph.Graph) []complex128 {
	hops := distances(g)
	var best []complex128
	least := math.Inf(1)
	for try := range min(24, 1+400/(1+g.Nodes())) {
		points := relax(hops, seed.Rand(0, "layout", try))
		separate(g, points)
		if c := clutter(g, points); c < least {
			best, least = points, c
		}
	}
	level(best)
	return best
}

// distances returns the lengths of the shortest paths. Nodes that no path joins
// are a little further apart than any others.
func distances(g *graph.Graph) [][]float64 {
	hops, longest := make([][]float64, g.Nodes()), 1.0
	for from := range hops {
		row := make([]float64, g.Nodes())
		for queue := []int{from}; len(queue) > 0; queue = queue[1:] {
			for _, j := range g.Neighbors(queue[0]) {
				if row[j] == 0 && int(j) != from {
					row[j] = row[queue[0]] + 1
					longest = max(longest, row[j])
					queue = append(queue, int(j))
				}
			}
		}
		hops[from] = row
	}
	for i, row := range hops {
		for j := range row {
			if row[j] == 0 && i != j {
				row[j] = max(0.7*longest+1, 0.6*math.Sqrt(float64(len(hops))))
			}
		}
	}
	return hops
}

// relax lowers the stress Σ (|z_i − z_j| − d_ij)² / d_ij² from a random start,
// by moving each node to the mean of where the others want it.
func relax(hops [][]float64, rng *rand.Rand) []complex128 {
	points := make([]complex128, len(hops))
	for i := range points {
		points[i] = complex(rng.NormFloat64(), rng.NormFloat64())
	}
	for range 150 {
		for i := range points {
			var sum complex128
			var weight float64
			for j, d := range hops[i] {
				if j != i {
					sum += scale(points[j]+scale(unit(points[i]-points[j]), d), 1/(d*d))
					weight += 1 / (d * d)
				}
			}
			if weight > 0 {
				points[i] = scale(sum, 1/weight)
			}
		}
	}
	return points
}

// The room that a node needs around it, from edges and from other nodes.
const (
	edgeRoom = 0.28
	nodeRoom = 0.7
)

// separate nudges nodes off each other, and off edges that are not theirs.
func separate(g *graph.Graph, points []complex128) {
	push := func(i int, away complex128, room float64) {
		points[i] += scale(unit(away), 0.2*max(room-length(away), 0))
	}
	for range 20 {
		for i := range points {
			for j := range points {
				if j != i {
					push(i, points[i]-points[j], nodeRoom)
				}
			}
			if g.Edges() > 3*g.Nodes() {
				continue // In a dense graph there is no room to be had.
			}
			for a, b := range g.AllEdges() {
				if a != i && b != i {
					push(i, offset(points[i], points[a], points[b]), edgeRoom)
				}
			}
		}
	}
}

// clutter counts the nodes that lie near an edge, the more the nearer, and the
// pairs of edges that cross.
func clutter(g *graph.Graph, points []complex128) (total float64) {
	if g.Edges() > 3*g.Nodes() {
		return 0
	}
	side := func(a, b, p int) float64 { return imag(cmplx.Conj(points[b]-points[a]) * (points[p] - points[a])) }
	for a, b := range g.AllEdges() {
		for i, p := range points {
			if i != a && i != b {
				total += 40 * max(edgeRoom-length(offset(p, points[a], points[b])), 0)
			}
		}
		for c, d := range g.AllEdges() {
			if side(a, b, c)*side(a, b, d) < -1e-9 && side(c, d, a)*side(c, d, b) < -1e-9 {
				total++
			}
		}
	}
	return total
}

// level centres the points and turns their longest axis across the page.
func level(points []complex128) {
	var mean, squares complex128
	for _, p := range points {
		mean += scale(p, 1/float64(len(points)))
	}
	for _, p := range points {
		squares += (p - mean) * (p - mean)
	}
	for i, p := range points {
		points[i] = (p - mean) * cmplx.Rect(1, -cmplx.Phase(squares)/2)
	}
}

// offset returns the vector to p from the nearest point of the segment ab.
func offset(p, a, b complex128) complex128 {
	if a == b {
		return p - a
	}
	return p - a - scale(b-a, min(max(real((p-a)/(b-a)), 0), 1))
}

func scale(z complex128, by float64) complex128 { return complex(real(z)*by, imag(z)*by) }
func length(z complex128) float64               { return math.Sqrt(real(z)*real(z) + imag(z)*imag(z)) }
func unit(z complex128) complex128              { return scale(z, 1/max(length(z), 1e-12)) }
