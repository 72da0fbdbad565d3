package bp

import (
	"errors"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
	"github.com/fixedpoints/fixedpoints/fpca/rule"
)

// On a forest BP forgets its start, so a node is frozen exactly when all
// solutions agree on it.
func TestFrozenOnForests(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	seen := map[bool]int{}
	for trial := range 140 {
		g, p := randomForest(rng, 1+rng.IntN(12)), problem(rule.ProblemNames()[trial%len(rule.ProblemNames())])
		solutions := allSolutions(g, p)
		if len(solutions) == 0 {
			continue
		}
		start := solutions[rng.IntN(len(solutions))]
		for i, frozen := range must(Frozen(g, p, start)) {
			seen[frozen]++
			if frozen == slices.ContainsFunc(solutions, func(s []uint8) bool { return s[i] != start[i] }) {
				t.Errorf("trial %d, %v: node %d has frozen = %v", trial, p, i, frozen)
			}
		}
	}
	if len(seen) != 2 {
		t.Errorf("saw only %v", seen)
	}
}

func TestFrozenOnRegularGraphs(t *testing.T) {
	g, empty := regular(t, 100, 3), make([]uint8, 100)
	// Under a parity rule no node can change alone; in an empty independent set any can.
	for text, want := range map[string]bool{"0101": true, "+000": false} {
		if slices.Contains(must(Frozen(g, problem(text), empty)), !want) {
			t.Errorf("%s: not every node has frozen = %v", text, want)
		}
	}
	if _, err := Frozen(g, problem("1000"), empty); !errors.Is(err, input.Err) {
		t.Errorf("a configuration that is no solution: %v", err)
	}
}
