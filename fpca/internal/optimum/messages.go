package optimum

import (
	"math/rand/v2"
)

// messages is belief propagation with soft reinforcement: the field on a node is
// μ + r·h, where h is its last log-odds of being occupied.
type messages interface {
	// reset starts again from random messages.
	reset(rng *rand.Rand)
	// sweep updates each node once.
	sweep(mu, r float64)
	// likeliest returns the more probable state of each node.
	likeliest() []uint8
	// steps returns the work of a sweep, in the steps of a walker.
	steps() int64
}

// mostOdds bounds the log-odds.
const mostOdds = 40

func newMessages(in instance) (messages, error) {
	if in.kind == packing {
		return newPackingMessages(in.g), nil
	}
	return newRuleMessages(in)
}

func positive[T float32 | float64](odds []T) []uint8 {
	states := make([]uint8, len(odds))
	for i, h := range odds {
		if h > 0 {
			states[i] = 1
		}
	}
	return states
}
