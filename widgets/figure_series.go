package widgets

import (
	"cmp"
	"fmt"
	"math"
	"slices"
)

// addPlot lays out a chart with axes.
func (p *panel) addPlot(c *Chart) error {
	bars := newBarLayout(c.Series)
	for i, s := range c.Series {
		if err := s.check(); err != nil {
			return err
		}
		// Series of one name are one thing to the reader, and look alike.
		if s.Name != "" {
			i = slices.IndexFunc(c.Series, func(t Series) bool { return t.Name == s.Name })
		}
		s.Color = s.Color.or(c.Series[i].Color.or(Blue + Color(i)%Grey))
		s.Shape = s.Shape.or(c.Series[i].Shape.or(Circle + Shape(i)%TriangleDown))
		p.addSeries(s, bars)
	}
	marks := slices.DeleteFunc(slices.Clone(c.Marks), func(m Mark) bool { return !p.place(m.X, m.Y) })
	if p.x.min > p.x.max {
		p.layers = nil
		return nil
	}
	hLines, vLines := p.y.holdLines(c.HLines), p.x.holdLines(c.VLines)
	p.x.settle(max(int(p.width/90), 3))
	p.y.settle(max(int(p.height/60), 3))
	for i := range p.layers {
		p.layers[i].floor(p.x.min, p.y.min)
	}
	for _, l := range hLines {
		p.addRefLine(l, mark{x: p.x.min, y: l.At, x2: p.x.max, y2: l.At}, [2]float64{-1, p.y.inwards(l.At)})
	}
	for _, l := range vLines {
		p.addRefLine(l, mark{x: l.At, y: p.y.min, x2: l.At, y2: p.y.max}, [2]float64{p.x.inwards(l.At), -1})
	}
	for _, m := range marks {
		color, at, side := m.Color.or(Red), []mark{{x: m.X, y: m.Y, text: m.Label}}, p.placeLabel(m)
		p.layers = append(p.layers,
			layer{kind: curveLayer, color: color, shape: Star, size: 14, marks: []mark{{x: m.X, y: m.Y}}},
			layer{kind: textLayer, color: color, anchor: side, marks: at})
	}
	return nil
}

func (s *Series) check() error {
	if s.Style < Line || s.Style > Pixels {
		return fmt.Errorf("series %q has the unknown style %d: use a constant such as widgets.Line", s.Name, s.Style)
	}
	for i, n := range []int{len(s.X), len(s.XErr), len(s.YErr), len(s.Labels)} {
		if n != 0 && n != len(s.Y) {
			return fmt.Errorf("series %q has %d values in Y but %d in %s: make them equally long",
				s.Name, len(s.Y), n, []string{"X", "XErr", "YErr", "Labels"}[i])
		}
	}
	return nil
}

func (s *Series) x(i int) float64 {
	if len(s.X) == 0 {
		return float64(i)
	}
	return s.X[i]
}

// place makes room on the axes for a point, and reports whether it can be drawn.
func (p *panel) place(x, y float64) bool {
	if p.x.fits(x) && p.y.fits(y) {
		p.x.hold(x)
		if p.x.shows(x) {
			p.y.hold(y)
		}
		p.x.fractional = p.x.fractional || x != math.Round(x)
		p.y.fractional = p.y.fractional || y != math.Round(y)
		return true
	}
	if !math.IsNaN(x) && !math.IsNaN(y) {
		p.leftOut++
	}
	return false
}

// stretch makes room for the end of a bar, if that end has a place.
func (s *scale) stretch(values ...float64) {
	for _, v := range values {
		if s.fits(v) {
			s.hold(v)
		}
	}
}

func (s *scale) holdLines(lines []RefLine) []RefLine {
	var out []RefLine
	for _, l := range lines {
		if s.fits(l.At) {
			s.hold(l.At)
			out = append(out, l)
		}
	}
	return out
}

// inwards returns the side of v on which a label has room.
func (s *scale) inwards(v float64) float64 {
	if s.share(v) > 0.8 {
		return -1
	}
	return 1
}

func (p *panel) addRefLine(l RefLine, m mark, anchor [2]float64) {
	color := l.Color.or(Grey)
	p.layers = append(p.layers,
		layer{kind: segmentLayer, color: color, stroke: 1.2, dashed: true, marks: []mark{m}},
		layer{kind: textLayer, color: color, anchor: anchor, marks: []mark{{x: m.x2, y: m.y2, text: l.Label}}})
}

// floor cuts bars and error bars off where the axes begin, since zero has no
// place on a logarithmic one.
func (l *layer) floor(x, y float64) {
	if l.kind == curveLayer {
		return
	}
	for i := range l.marks {
		m := &l.marks[i]
		m.x, m.y, m.x2, m.y2 = max(m.x, x), max(m.y, y), max(m.x2, x), max(m.y2, y)
	}
}

func (p *panel) addSeries(s Series, bars *barLayout) {
	main := layer{kind: curveLayer, name: s.Name, color: s.Color, dashed: s.Style == Dashed, faint: s.Style == Bins}
	errorBars := layer{kind: segmentLayer, name: s.Name, color: s.Color, stroke: 1.2, capped: true}
	glyphs := layer{kind: curveLayer, name: s.Name, color: Hollow, shape: s.Shape, silent: true, cutOut: true}
	switch s.Style {
	case Line, Dashed:
		main.stroke = 2
	case LinePoints:
		main.stroke, main.shape, main.size = 1.5, s.Shape, 7
	case Points:
		main.shape, main.size = s.Shape, 7
		if len(s.Y) > 300 {
			main.size = 4
		}
	case Tiles:
		main.kind, main.shape = boxLayer, s.Shape
		columns, rows := float64(max(len(p.x.Categories), 1)), float64(max(len(p.y.Categories), 1))
		glyphs.size = min(0.45*p.width/columns, 0.45*p.height/rows, 10)
	case Pixels:
		main.kind, main.silent = boxLayer, true
	default:
		main.kind, errorBars.color = boxLayer, Ink
	}

	box := bars.next(s)
	drawn := 0
	for i, y := range s.Y {
		x := s.x(i)
		if !p.place(x, y) {
			if main.stroke > 0 && drawn > 0 {
				main.marks = append(main.marks, mark{gap: true})
			}
			continue
		}
		drawn++
		m := mark{x: x, y: y}
		if main.kind == boxLayer {
			m = box(x, y)
			p.x.stretch(m.x, m.x2)
			p.y.stretch(m.y, m.y2)
			if s.Style == Tiles {
				glyphs.marks = append(glyphs.marks, mark{x: x, y: y})
			}
			x, y = (m.x+m.x2)/2, m.y2
		}
		if s.Style == Pixels {
			main.marks = addPixel(main.marks, m)
			continue
		}
		if main.kind == boxLayer || len(s.Labels)+len(s.XErr)+len(s.YErr)+len(p.x.Categories)+len(p.y.Categories) > 0 {
			m.text = p.tooltip(&s, i)
		}
		main.marks = append(main.marks, m)
		if e := errorAt(s.XErr, i); e > 0 {
			p.x.stretch(x-e, x+e)
			errorBars.marks = append(errorBars.marks, mark{x: x - e, y: y, x2: x + e, y2: y})
		}
		if e := errorAt(s.YErr, i); e > 0 {
			if p.x.shows(x) {
				p.y.stretch(y-e, y+e)
			}
			errorBars.marks = append(errorBars.marks, mark{x: x, y: y - e, x2: x, y2: y + e})
		}
	}
	if drawn == 0 {
		return
	}
	if main.stroke > 0 && main.shape == 0 {
		main.marks = thin(main.marks)
		if drawn == 1 { // A line through one point would be invisible.
			main.shape, main.size = s.Shape, 7
		}
	}
	p.layers = append(p.layers, main, glyphs, errorBars)
	p.addLegend(main)
}

// addPixel widens the last rectangle if the pixel lies to its right, which keeps an image small.
func addPixel(marks []mark, pixel mark) []mark {
	if n := len(marks) - 1; n >= 0 && marks[n].y == pixel.y && marks[n].x2 == pixel.x {
		marks[n].x2 = pixel.x2
		return marks
	}
	return append(marks, pixel)
}

func errorAt(errs []float64, i int) float64 {
	if len(errs) == 0 || !drawable(errs[i]) {
		return 0
	}
	return math.Abs(errs[i])
}

func (p *panel) tooltip(s *Series, i int) string {
	if s.Style == Tiles && len(s.Labels) > 0 {
		return s.Labels[i]
	}
	text := p.x.spell(s.x(i), errorAt(s.XErr, i)) + ", " + p.y.spell(s.Y[i], errorAt(s.YErr, i))
	if len(s.Labels) > 0 {
		return s.Labels[i] + ": " + text
	}
	return text
}

func (s *scale) spell(v, err float64) string {
	if i := math.Round(v); i >= 0 && i < float64(len(s.Categories)) {
		return labelText(s.Categories[int(i)])
	}
	if err > 0 {
		return estimateText(v, err)
	}
	return Significant(v, 6).shown
}

// thin keeps a long line's ends, gaps and local extremes: as much as a screen
// can show, at a size that a notebook can hold.
func thin(marks []mark) []mark {
	const buckets = 600
	if len(marks) <= 2*buckets {
		return marks
	}
	out := []mark{marks[0]}
	for chunk := range slices.Chunk(marks[1:len(marks)-1], len(marks)/buckets+1) {
		low, high := -1, -1
		for i, m := range chunk {
			if m.gap {
				continue
			}
			if low < 0 || m.y < chunk[low].y {
				low = i
			}
			if high < 0 || m.y > chunk[high].y {
				high = i
			}
		}
		for i, m := range chunk {
			if i == low || i == high || m.gap && !out[len(out)-1].gap {
				out = append(out, m)
			}
		}
	}
	return append(out, marks[len(marks)-1])
}

// A barLayout shares the room at each x between the bar series of a panel.
type barLayout struct {
	spacing     float64
	slots, used int
	stacks      map[[2]float64]float64 // height so far, by x and sign
}

func newBarLayout(all []Series) *barLayout {
	b := &barLayout{stacks: map[[2]float64]float64{}}
	var bars []Series
	for _, s := range all {
		switch s.Style {
		case Bars:
			b.slots++
			bars = append(bars, s)
		case StackedBars:
			b.used = 1 // The stack takes the first slot.
			bars = append(bars, s)
		}
	}
	b.slots += b.used
	b.spacing = spacing(bars...)
	return b
}

// next returns the function that gives the series' rectangle at a point.
func (b *barLayout) next(s Series) func(x, y float64) mark {
	width := 0.8 * b.spacing / float64(max(b.slots, 1))
	left := -0.4 * b.spacing
	switch s.Style {
	case Tiles:
		return func(x, y float64) mark { return mark{x: x - 0.47, y: y - 0.47, x2: x + 0.47, y2: y + 0.47} }
	case Pixels:
		return func(x, y float64) mark { return mark{x: x - 0.5, y: y - 0.5, x2: x + 0.5, y2: y + 0.5} }
	case Bins:
		width = spacing(s)
		left = -width / 2
	case Bars:
		left += float64(b.used) * width
		b.used++
	}
	return func(x, y float64) mark {
		base := 0.0
		if s.Style == StackedBars {
			key := [2]float64{x, math.Copysign(1, y)}
			base = b.stacks[key]
			b.stacks[key] += y
		}
		return mark{x: x + left, y: base, x2: x + left + width, y2: base + y}
	}
}

// spacing returns the least distance between two different x, or 1.
func spacing(all ...Series) float64 {
	var xs []float64
	for _, s := range all {
		if len(s.X) == 0 {
			return 1
		}
		xs = append(xs, s.X...)
	}
	xs = slices.DeleteFunc(xs, func(x float64) bool { return !drawable(x) })
	slices.Sort(xs)
	xs = slices.Compact(xs)
	least := 0.0
	for i := 1; i < len(xs); i++ {
		if d := xs[i] - xs[i-1]; least == 0 || d < least {
			least = d
		}
	}
	return cmp.Or(least, 1)
}
