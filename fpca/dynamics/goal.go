package dynamics

import "math/bits"

// A goal names the starts to count: those on a cycle of that period, or of a divisor,
// and of that kind, after at most transient steps. Bit τ of a trajectory is its step τ.
type goal struct {
	transient, period int
	end               End
}

func (g goal) steps() int { return g.transient + g.period }

// occupied returns the share of the cycle in which a trajectory is occupied.
func (g goal) occupied(x int) float64 {
	return float64(bits.OnesCount(uint(x>>g.transient))) / float64(g.period)
}

// states returns the trajectories whose cycle is of the right kind.
func (g goal) states() (states []int) {
	for x := range 1 << g.steps() {
		share := g.occupied(x)
		if g.end == Any || g.end == Ones && share == 1 || g.end == Zeros && share == 0 || g.end == Rattling && 0 < share && share < 1 {
			states = append(states, x)
		}
	}
	return states
}

// extend follows a trajectory round its cycle, until it has that many steps.
func (g goal) extend(x, steps int) int {
	for step := g.steps(); step < steps; step++ {
		x |= x >> (step - g.period) & 1 << step
	}
	return x
}

// narrower returns the largest goals whose starts all meet this one.
func (g goal) narrower() (goals []goal) {
	if g.transient > 0 {
		goals = append(goals, goal{g.transient - 1, g.period, g.end})
	}
	for _, prime := range []int{2, 3, 5, 7} {
		if g.period%prime == 0 {
			goals = append(goals, goal{g.transient, g.period / prime, g.end})
		}
	}
	switch {
	case g.end == Any && g.period == 1:
		goals = append(goals, goal{g.transient, 1, Ones}, goal{g.transient, 1, Zeros})
	case g.end == Any:
		goals = append(goals, goal{g.transient, g.period, Rattling})
	}
	return goals
}
