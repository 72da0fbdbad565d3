package bp

import (
	"math"
	"math/rand/v2"
	"testing"
)

// On a forest the local entropy is the Legendre transform of the exact
// ln Σ_s e^(κ·differing nodes) / N.
func TestLocalEntropyOnForests(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 4))
	for trial := range 12 {
		g, p := randomForest(rng, 12), problem([]string{"independent-set", "dominating-set", "lattice-glass"}[trial%3])
		solutions := allSolutions(g, p)
		centre := solutions[rng.IntN(len(solutions))]
		s := DefaultLocalSettings()
		s.Distances = []float64{0.01, 0.1, 0.3, 0.45}
		if trial%4 == 0 {
			s.Distances, s.Gamma, s.KappaEvery = s.Distances[1:], 2, 2
		}
		for _, point := range must(LocalEntropy(t.Context(), g, p, centre, s)).Points {
			var z, distance float64
			for _, states := range solutions {
				differing := 0.0
				for i := range states {
					differing += float64(states[i] ^ centre[i])
				}
				z += math.Exp(point.Kappa * differing)
				distance += math.Exp(point.Kappa*differing) * differing / 12
			}
			distance /= z
			entropy := math.Log(z)/12 - point.Kappa*distance
			if !point.Converged || !near(point.Distance, distance, 2e-3*distance) || !near(point.Entropy, entropy, 1e-3) {
				t.Errorf("trial %d, %v: got %+v, want entropy %v at distance %v", trial, p, point, entropy, distance)
			}
		}
	}
}

// Two independent sets of a cubic graph cannot differ in 70% of the nodes if one is empty.
func TestLocalEntropyBeyondTheLastSolution(t *testing.T) {
	s := DefaultLocalSettings()
	s.Distances, s.MaxIterations = []float64{0.1, 0.7, 0.8}, 500
	for edge, want := range map[bool]int{false: 3, true: 2} {
		s.StopAtEdge = edge
		points := must(LocalEntropy(t.Context(), regular(t, 200, 3), problem("+000"), make([]uint8, 200), s)).Points
		if len(points) != want || !points[0].Converged || points[1].Converged {
			t.Errorf("StopAtEdge %v: %+v", edge, points)
		}
	}
}
