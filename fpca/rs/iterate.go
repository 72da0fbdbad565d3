package rs

import (
	"cmp"
	"math"

	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
)

// Iteration sets the damped iteration ψ ← εψ + (1−ε)ψ′ of Appendix B.1.
type Iteration struct {
	Damping   float64 // ε; zero is no damping.
	Tolerance float64 // It has converged once a step is no longer than this.
	MaxSteps  int
}

// DefaultIteration returns the paper's damping and tolerance.
func DefaultIteration() Iteration { return Iteration{Damping: 0.8, Tolerance: 1e-12, MaxSteps: 2000} }

// Check returns an error if a setting is out of range.
func (it Iteration) Check() error {
	return cmp.Or(
		input.Damping(it.Damping),
		input.Range("the tolerance", it.Tolerance, 0, 1),
		input.Count("the number of iterations", it.MaxSteps, 0, 1_000_000),
	)
}

// Iterate runs the damped iteration from psi, and reports whether it converged.
// It cannot reach a repelling fixed point; FixedPoints finds those too.
func (m *Model) Iterate(psi Message, it Iteration) (last Message, converged bool) {
	for range it.MaxSteps {
		next, ok := m.Update(psi)
		if !ok {
			return psi, false
		}
		for a := range 4 {
			next[a/2][a%2] += it.Damping * (psi[a/2][a%2] - next[a/2][a%2])
		}
		if next.distance(psi) <= it.Tolerance {
			return next, true
		}
		psi = next
	}
	return psi, false
}

// starts returns three messages on each of the 15 supports, because a fixed
// point with a zero component may attract only messages that share it.
func starts() []Message {
	var all []Message
	for support := 1; support < 16; support++ {
		for _, ln := range [][4]float64{{0, 0, 0, 0}, {2, 0.5, 0, -1.5}, {-1.5, 0, 0.5, 2}} {
			for a := range ln {
				if support>>a&1 == 0 {
					ln[a] = math.Inf(-1)
				}
			}
			psi, _ := fromLogs(ln)
			all = append(all, psi)
		}
	}
	return all
}
