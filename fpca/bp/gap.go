package bp

import (
	"math"
	"slices"
)

// Gap reports whether the entropy is negative at some distance and not negative
// further out. It returns nil if a failure short of the peak could hide that.
func (p *Profile) Gap() *bool {
	const zero = -1e-6 // Above this, a negative entropy is rounding.
	measured := func(point LocalPoint) bool { return point.Converged && !math.IsInf(point.Entropy, 0) }
	furthest := 0.0 // with solutions
	for _, point := range append(slices.Clone(p.Points), p.Peak) {
		if measured(point) && point.Entropy >= zero {
			furthest = max(furthest, point.Distance)
		}
	}
	known := measured(p.Peak)
	for _, point := range p.Points {
		if measured(point) && point.Entropy < zero && point.Distance < furthest {
			return new(true)
		}
		known = known && (measured(point) || point.Distance > p.Peak.Distance)
	}
	if !known {
		return nil
	}
	return new(false)
}
