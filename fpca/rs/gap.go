package rs

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
)

// findGap fills in all of the result but its rows.
func (v *survey) findGap(ctx context.Context) (result PairEntropy) {
	origin := v.origin.point()
	result.Single, result.Converged = origin.Entropy, origin.Converged
	if origin.Entropy != nil {
		result.Typical = &v.typical
	}
	switch {
	case !origin.Converged:
		return unsettled(result, origin)
	case origin.Entropy == nil:
		result.Note = "there are no such solutions even on a tree, so there are no pairs"
		return result
	case *origin.Entropy < 0:
		result.Note = "the entropy of the solutions is negative, so a large graph has none and the question of a gap does not arise"
		return result
	case v.typical == 0:
		result.Note = "the typical solution is homogeneous, so the typical distance is 0 and leaves no room for a gap"
		return result
	}
	v.near = v.sweep(ctx, 0, v.typical, []float64{0, 0.001, 0.005, 0.02, 0.05, 0.1, 0.16, 0.23, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.97, 1})
	for _, s := range v.near {
		if ctx.Err() != nil {
			return result
		}
		if p := s.point(); p.Entropy == nil {
			return unsettled(result, p)
		}
	}
	curve := v.withValleys(ctx)
	lowest := slices.MinFunc(curve, func(a, b *section) int { return cmp.Compare(a.entropy(), b.entropy()) }).point()
	if lowest.Entropy == nil {
		return unsettled(result, lowest)
	}
	result.Lowest = &lowest
	var ends []float64
	for i := 1; i < len(curve); i++ {
		inside, outside := curve[i], curve[i-1]
		if outside.negative() {
			inside, outside = outside, inside
		}
		if !inside.negative() || outside.negative() {
			continue
		}
		end := v.zero(ctx, inside, outside).point()
		if end.Entropy == nil {
			return unsettled(result, end)
		}
		ends = append(ends, end.Distance)
	}
	if len(ends)%2 != 0 {
		result.Converged, result.Reason = false, "the pairs at the typical distance are fewer than independent solutions give, so a maximum was missed"
		return result
	}
	for gap := range slices.Chunk(ends, 2) {
		result.Gaps = append(result.Gaps, [2]float64(gap))
	}
	if len(ends) > 0 {
		result.Gap = new(slices.MaxFunc(result.Gaps, func(a, b [2]float64) int { return cmp.Compare(a[1]-a[0], b[1]-b[0]) }))
	}
	return result
}

func unsettled(result PairEntropy, at PairPoint) PairEntropy {
	result.Converged = false
	result.Reason = fmt.Sprintf("the two routes differ at the distance %.4g, so the gap is unknown", at.Distance)
	return result
}

func (s *section) negative() bool { return s.entropy() <= -flat }

// slope returns ds₂/dx, which is minus the coupling that holds the distance.
func (s *section) slope() float64 {
	if len(s.maxima) == 0 {
		return math.NaN()
	}
	if h := s.maxima[0].Fields; s.density != nil {
		return (h[0] + h[3] - h[1] - h[2]) / 2
	}
	return s.maxima[0].Fields[0] - s.maxima[0].Fields[1]
}

// withValleys returns the near grid with the turning points of s₂ put in, so
// that a gap which is narrower than the grid's spacing is found too.
func (v *survey) withValleys(ctx context.Context) []*section {
	curve := slices.Clone(v.near[:2])
	for i := 2; i < len(v.near); i++ {
		// A peak matters only inside a gap, which it may split.
		left, right := v.near[i-1], v.near[i]
		valley := left.slope() < -agreement && right.slope() > agreement
		if valley || left.slope() > agreement && right.slope() < -agreement && left.negative() && right.negative() {
			curve = append(curve, v.root(ctx, left, right, (*section).slope, 1e-5))
		}
		curve = append(curve, right)
	}
	return curve
}

// zero returns the end of a gap, between a distance inside it and one outside.
func (v *survey) zero(ctx context.Context, inside, outside *section) *section {
	if outside.entropy() < flat {
		return outside
	}
	return v.root(ctx, inside, outside, (*section).entropy, 1e-9)
}

// root returns the section between a and b at which f changes sign, by the
// Illinois method. f may jump there, as the slope does where two maxima cross.
func (v *survey) root(ctx context.Context, a, b *section, f func(*section) float64, tolerance float64) *section {
	const maxSteps, resolution = 60, 1e-8
	fa, fb := f(a), f(b)
	for step := 0; step < maxSteps && math.Abs(fb) > tolerance && math.Abs(a.x-b.x) > resolution && ctx.Err() == nil; step++ {
		s := v.section((a.x*fb - b.x*fa) / (fb - fa))
		s.follow(a, b)
		if fs := f(s); fs*fb < 0 {
			a, fa, b, fb = b, fb, s, fs
		} else {
			fa, b, fb = fa/2, s, fs
		}
	}
	return b
}
