package dynamics

import (
	"context"
	"math"
)

// leastDensity returns a bracket of the least density at which the entropy is not
// negative, or +Inf twice if there is none.
func (s *search) leastDensity(ctx context.Context) (low, high float64) {
	const zero, precision = -1e-8, 1e-7
	var above *point
	for _, p := range s.grid {
		if p = s.at(ctx, p.density); p.bounds() && p.entropy > zero {
			above = p
			break
		}
		if p.converged {
			low = p.density
		}
	}
	if above == nil {
		if s.peak.converged {
			low = math.Inf(1)
		}
		return low, math.Inf(1)
	}
	if high = above.density; above.eta != nil && above.entropy < -zero && math.Abs(above.field) < 1e-4 {
		return high, high // The curve only touches zero.
	}
	// Newton's method, or bisection where that leaves the bracket. unsure is the highest density that did not converge.
	last, unsure := above, 0.0
	for range 40 {
		low = max(low, min(s.least, high))
		from := max(low, unsure)
		if high-from < 2*precision || ctx.Err() != nil || unsure > low && high-unsure < 1e-5 {
			break
		}
		next := last.density + last.entropy/last.field
		next -= math.Copysign(precision/2, last.entropy) // Just past the root, to close the bracket.
		if !last.converged || !(from < next && next < high) {
			next = (from + high) / 2
		}
		switch last = s.at(ctx, next); {
		case last.bounds() && last.entropy > zero:
			high = next
		case last.converged:
			low = next
		default:
			unsure = next
		}
	}
	return low, high
}
