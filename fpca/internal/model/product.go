package model

import (
	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
	"github.com/fixedpoints/fixedpoints/fpca/rule"
)

// MaxSteps is the longest trajectory, whose 2^MaxSteps states fit a byte.
const MaxSteps = 8

// Part is a test on one aspect of the neighbours' states.
type Part struct {
	Test *Automaton
	View func(state int) int // The state as Test reads it.
}

// All returns the automaton that accepts what all of at most MaxSteps parts accept.
func All(states, degree int, parts ...Part) (*Automaton, error) {
	for _, p := range parts {
		if p.Test.Never {
			return never(degree), nil
		}
	}
	type tally = [MaxSteps]int32
	return NewAutomaton(states, degree, Tally[tally]{
		Add: func(t tally, i, state int) (tally, bool) {
			for k, p := range parts {
				next, ok := p.Test.Layers[i].Next(int(t[k]), p.View(state))
				if !ok {
					return t, false
				}
				t[k] = int32(next)
			}
			return t, true
		},
		Accept: func(tally) bool { return true },
	})
}

// Product returns the model of a solution of a beside a solution of b, which
// have one degree. The states s of a and t of b make the state s·b.States + t.
func Product(a, b *Model) (*Model, error) {
	first, second := func(s int) int { return s / b.States }, func(s int) int { return s % b.States }
	states := a.States * b.States
	m, err := New(states, a.Degree, func(own int) (*Automaton, error) {
		return All(states, a.Degree, Part{a.Allowed[first(own)], first}, Part{b.Allowed[second(own)], second})
	})
	if err != nil {
		return nil, err
	}
	for s := range states {
		m.Occupied[s] = a.Occupied[first(s)] + b.Occupied[second(s)]
	}
	return m, nil
}

// Trajectories returns the model of the runs of a two-state automaton whose
// step transient+period repeats the step transient. Bit τ of a state is the
// node at step τ, and a state is occupied if it starts so.
func Trajectories(r rule.Rule, transient, period int) (*Model, error) {
	if r.Multistate() {
		_, err := rule.Parse(string(r))
		return nil, err
	}
	steps, degree := transient+period, r.Degree()
	if transient < 0 || period < 1 || transient > MaxSteps || period > MaxSteps-transient {
		return nil, input.Errorf("the transient is %d and the period %d: choose at least 0 and 1, and together at most %d", transient, period, MaxSteps)
	}
	// A node changes exactly when the rule does not allow its state.
	var moves [2][2]*Automaton
	for move := range 4 {
		from, to := move/2, move%2
		var err error
		if moves[from][to], err = counter(degree, func(k int) bool { return r.Allows(uint8(from), k) == (from == to) }); err != nil {
			return nil, err
		}
	}
	m, err := New(1<<steps, degree, func(own int) (*Automaton, error) {
		parts := make([]Part, steps)
		for step := range parts {
			next := step + 1
			if next == steps {
				next = transient
			}
			parts[step] = Part{moves[own>>step&1][own>>next&1], func(s int) int { return s >> step & 1 }}
		}
		return All(1<<steps, degree, parts...)
	})
	if err != nil {
		return nil, err
	}
	for s := range m.Occupied {
		m.Occupied[s] = s & 1
	}
	return m, nil
}
