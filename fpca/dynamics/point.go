package dynamics

import (
	"cmp"
	"math"
)

// A point is where a climb has ended.
type point struct {
	star
	entropy   float64 // −∞ if there are no such starts.
	converged bool
	balanced  bool      // The entropy is a lower bound, even if it is no maximum.
	beaten    bool      // It is a fixed point, but a higher one must exist.
	eta       []float64 // Nil if there are no such starts, or they are homogeneous.
}

// none returns the point of a density at which there are no such starts.
func none(density float64) *point {
	return &point{star: star{density: density}, entropy: math.Inf(-1), converged: true}
}

// better returns the higher of two points, either of which may be nil. One that is no
// fixed point beats one that is only if it proves that one too low.
func better(a, b *point) *point {
	if a == nil || b == nil {
		return cmp.Or(a, b)
	}
	if !a.converged && b.converged {
		a, b = b, a
	}
	margin := tie / 10
	if a.converged != b.converged {
		margin = 10 * tie
	}
	if b.bounds() && (!a.bounds() || b.entropy > a.entropy+margin) {
		return b
	}
	return a
}

// bounds reports whether the true entropy is at least the point's.
func (p *point) bounds() bool { return p.converged || p.balanced }

// unlessBelow returns p, but not as converged if one of the bounds shows that it is too low.
func unlessBelow(p *point, bounds ...*point) *point {
	for _, bound := range bounds {
		if bound.converged && p.converged && bound.entropy > p.entropy+10*tie {
			low := *p
			low.converged, low.beaten = false, true
			return &low
		}
	}
	return p
}

func (p *point) row() BasinPoint {
	row := BasinPoint{Density: new(p.density), Converged: p.converged}
	switch {
	case p.beaten:
		row.Reason = "the best fixed point is lower than that of a shorter transient or period"
	case p.eta == nil && !p.converged:
		row.Reason = "no message holds that density, which may be impossible"
	case !p.converged:
		row.Reason = "the search came to no fixed point"
	case !math.IsInf(p.entropy, -1):
		row.Entropy, row.DensityEnd = new(p.entropy), new(p.densityEnd)
	}
	return row
}
