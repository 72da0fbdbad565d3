package extreme

import (
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A mixer chooses the next survey of an iteration. Far from a fixed point it
// damps, so that it is drawn only to an attracting one. Near it, it takes the
// mixture of the last few steps that has the least residual (Anderson, 1965).
type mixer struct {
	rate           float64 // the share of the residual that a damped step takes
	last, residual []float64
	// The changes in residual are orthonormal, and moves are the changes in the
	// survey that go with them.
	changes, moves [][]float64

	steps   int
	before  float64 // the size of the residual mixedSteps ago
	damping bool    // whether these mixedSteps are only damped
}

const (
	mixedSteps = 24
	nearby     = 0.02 // the residual below which steps are mixed
)

// newMixer damps enough for a slope as steep as −d.
func newMixer(degree int) *mixer { return &mixer{before: nearby, rate: min(0.5, 2/float64(degree+1))} }

// step moves p, whose update is next.
func (m *mixer) step(p, next []float64) {
	residual := floats.SubTo(next, next, p)
	size := floats.Norm(residual, 1)
	// Mixing can stall beside a repelling point, which damped steps then leave.
	if m.steps++; m.steps%mixedSteps == 0 {
		m.damping, m.before = size < nearby && (size > m.before || !m.damping && size > m.before/2), size
	}
	if size > nearby || m.damping || len(m.changes) == mixedSteps {
		m.changes, m.moves = nil, nil
	} else if m.last != nil {
		m.remember(floats.SubTo(m.residual, residual, m.residual), floats.SubTo(m.last, p, m.last))
	}
	m.last, m.residual = slices.Clone(p), slices.Clone(residual)
	for k, change := range m.changes {
		share := floats.Dot(change, residual)
		floats.AddScaled(residual, -share, change)
		floats.AddScaled(p, -share, m.moves[k])
	}
	floats.AddScaled(p, m.rate, residual)
	for k := range p {
		if p[k] = max(p[k], m.last[k]/4); p[k] < negligible {
			p[k] = 0
		}
	}
}

func (m *mixer) remember(change, move []float64) {
	size := floats.Norm(change, 2)
	for k, earlier := range m.changes {
		share := floats.Dot(earlier, change)
		floats.AddScaled(change, -share, earlier)
		floats.AddScaled(move, -share, m.moves[k])
	}
	if rest := floats.Norm(change, 2); rest > 1e-5*size {
		floats.Scale(1/rest, change)
		floats.Scale(1/rest, move)
		m.changes, m.moves = append(m.changes, change), append(m.moves, move)
	} else {
		m.changes, m.moves = nil, nil
	}
}
