package widgets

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

// hiddenBy counts the points, and steps along the lines between them, that an inset would cover.
func (p *panel) hiddenBy(at place) int {
	const size, steps = 1.25 * insetSize, 8 // The axes are smaller than the panel.
	left := at.across * (1 - size)
	hidden := 0
	for _, l := range p.layers {
		for i, m := range l.marks {
			to := m
			if l.kind != curveLayer && l.kind != textLayer {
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
				if at.top {
					y = 1 - y
				}
				if x >= left && x <= left+size && y > 0.02 && y <= size {
					hidden++
				}
			}
		}
	}
	return hidden
}
