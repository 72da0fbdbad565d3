package widgets

import "math"

// insetSize is the share of a panel's width and height that its inset takes.
const insetSize = 0.38

// A place is where an inset lies: at the top or the bottom, from 0 (left) to 1 (right).
type place struct {
	across float64
	top    bool
}

var cornerPlaces = map[Corner]place{
	TopRight: {1, true}, TopLeft: {0, true}, BottomRight: {1, false}, BottomLeft: {0, false},
}

func (p *panel) placeInset(c Corner) place {
	if at, ok := cornerPlaces[c]; ok {
		return at
	}
	best := cornerPlaces[TopRight]
	for _, across := range []float64{1, 0, 0.5, 0.75, 0.25} {
		for _, at := range []place{{across, true}, {across, false}} {
			if p.hiddenBy(at) < p.hiddenBy(best) {
				best = at
			}
		}
	}
	return best
}

func (p *panel) hiddenBy(at place) int {
	const size = 1.25 * insetSize // The axes are smaller than the panel.
	left, up := at.across*(1-size), interval{0.02, size}
	if at.top {
		up = interval{1 - size, 0.98}
	}
	return p.crowding(interval{left, left + size}, up)
}

// placeLabel returns the side of a marked point on which its label crosses the least.
func (p *panel) placeLabel(m Mark) [2]float64 {
	x, y := p.x.share(m.X), p.y.share(m.Y)
	width, height := 1.2*labelWidth(m.Label, labelSize)/p.width, 2*labelSize/p.height
	best, least := [2]float64{p.x.inwards(m.X), p.y.inwards(m.Y)}, math.MaxInt
	for _, side := range [][2]float64{{1, 1}, {-1, 1}, {1, -1}, {-1, -1}} {
		across, up := emptyInterval, emptyInterval
		for _, reach := range []float64{0.15, 1} {
			across.hold(x + side[0]*reach*width)
			up.hold(y + side[1]*reach*height)
		}
		if n := p.crowding(across, up); n < least && min(across.min, up.min) >= 0 && max(across.max, up.max) <= 1 {
			best, least = side, n
		}
	}
	return best
}

// crowding counts the points, and steps along the lines between them, in a
// rectangle given in shares of the axes.
func (p *panel) crowding(across, up interval) int {
	const steps = 16
	count := 0
	for _, l := range p.layers {
		for i, m := range l.marks {
			to := m
			if l.kind == boxLayer || l.kind == segmentLayer {
				to.x, to.y = m.x2, m.y2
			} else if l.stroke > 0 && i > 0 {
				to = l.marks[i-1]
			}
			if m.gap || to.gap {
				continue
			}
			for k := range steps {
				t := float64(k) / steps
				x := (1-t)*p.x.share(m.x) + t*p.x.share(to.x)
				y := (1-t)*p.y.share(m.y) + t*p.y.share(to.y)
				if x >= across.min && x <= across.max && y >= up.min && y <= up.max {
					count++
				}
			}
		}
	}
	return count
}
