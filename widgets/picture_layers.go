package widgets

import (
	"image/color"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// plotter draws a panel inside gonum's axes.
type plotter struct{ *panel }

// Plot implements plot.Plotter.
func (p plotter) Plot(c draw.Canvas, plt *plot.Plot) {
	x, y := plt.Transforms(&c)
	if len(p.y.Categories) == 0 {
		for _, t := range p.y.ticks {
			c.StrokeLine2(draw.LineStyle{Color: color.Gray{232}, Width: px}, c.Min.X+px, y(t.at), c.Max.X, y(t.at))
		}
	}
	p.drawLayers(c, x, y)
	if p.inset == nil {
		return
	}
	size := vg.Point{X: vg.Length(p.inset.width) * px, Y: vg.Length(p.inset.height) * px}
	corner := c.Min.Add(vg.Point{X: margin, Y: margin})
	corner.X += vg.Length(p.insetAt.across) * (c.Max.X - size.X - corner.X)
	if p.insetAt.top {
		corner.Y = c.Max.Y - size.Y
	}
	c.Rectangle = vg.Rectangle{Min: corner, Max: corner.Add(size)}
	c.SetColor(color.White)
	c.Fill(c.Path())
	p.inset.draw(c, tickSize-2)
	c.SetLineStyle(draw.LineStyle{Color: palette[Grey], Width: px})
	c.Stroke(c.Path())
}

func (p *panel) drawLayers(c draw.Canvas, x, y func(float64) vg.Length) {
	// Rounding must not drop what lies on an edge.
	c = draw.Crop(c, -px/2, px/2, -px/2, px/2)
	for _, l := range p.layers {
		var line []vg.Point
		for _, m := range l.marks {
			if m.gap {
				l.strokeLine(c, line...)
				line = nil
				continue
			}
			from := vg.Point{X: x(m.x), Y: y(m.y)}
			switch l.kind {
			case curveLayer:
				line = append(line, from)
			case boxLayer:
				c.FillPolygon(l.fill(), c.ClipPolygonXY(corners(from, vg.Point{X: x(m.x2), Y: y(m.y2)})))
			case segmentLayer:
				l.strokeSegment(c, from, vg.Point{X: x(m.x2), Y: y(m.y2)})
			case textLayer:
				if c.Contains(from) {
					style := textStyle(labelSize, l.color, text.XAlignment(l.anchor[0]-1)/2, text.YAlignment(l.anchor[1]-1)/2)
					c.FillText(style, from.Add(vg.Point{X: vg.Length(l.anchor[0]) * 5 * px, Y: vg.Length(l.anchor[1]) * 3 * px}), m.text)
				}
			}
		}
		l.strokeLine(c, line...)
	}
}

func corners(a, b vg.Point) []vg.Point {
	return []vg.Point{a, {X: b.X, Y: a.Y}, b, {X: a.X, Y: b.Y}}
}

const faintOpacity = 0.45

func (l *layer) fill() color.Color {
	c := palette[l.color]
	if l.faint {
		c.A = uint8(math.Round(255 * faintOpacity))
	}
	return c
}

func (l *layer) lineStyle() draw.LineStyle {
	style := draw.LineStyle{Color: palette[l.color], Width: vg.Length(l.stroke) * px}
	if l.dashed {
		style.Dashes = []vg.Length{6 * px, 4 * px}
	}
	return style
}

// strokeLine draws a stretch of a curve: its line, then its shapes.
func (l *layer) strokeLine(c draw.Canvas, points ...vg.Point) {
	if l.stroke > 0 && len(points) > 1 {
		c.StrokeLines(l.lineStyle(), c.ClipLinesXY(points)...)
	}
	for _, at := range points {
		if l.shape != 0 && c.Contains(at) {
			l.drawShape(c, at)
		}
	}
}

func (l *layer) strokeSegment(c draw.Canvas, from, to vg.Point) {
	c.StrokeLines(l.lineStyle(), c.ClipLinesXY([]vg.Point{from, to})...)
	if !l.capped {
		return
	}
	across := vg.Point{X: 3 * px}
	if from.X != to.X {
		across = vg.Point{Y: 3 * px}
	}
	for _, end := range []vg.Point{from, to} {
		if c.Contains(end) {
			c.StrokeLines(l.lineStyle(), []vg.Point{end.Sub(across), end.Add(across)})
		}
	}
}

func (l *layer) drawShape(c draw.Canvas, at vg.Point) {
	r := vg.Length(l.size) * px / 2
	var path vg.Path
	if l.shape == Circle {
		path.Move(at.Add(vg.Point{X: r}))
		path.Arc(at, r, 0, 2*math.Pi)
	}
	for i, v := range shapes[l.shape].outline {
		if corner := at.Add(vg.Point{X: r * vg.Length(v[0]), Y: r * vg.Length(v[1])}); i == 0 {
			path.Move(corner)
		} else {
			path.Line(corner)
		}
	}
	path.Close()
	c.SetColor(l.fill())
	c.Fill(path)
	if l.outlined() {
		c.SetLineStyle(draw.LineStyle{Color: palette[Ink], Width: 1.2 * px})
		c.Stroke(path)
	}
}

// outlined reports whether the layer's shapes are hollow, rather than cut out of tiles.
func (l *layer) outlined() bool { return l.color == Hollow && !l.cutOut }

func drawLegendEntry(c draw.Canvas, l layer, left vg.Point) {
	middle := left.Add(vg.Point{X: 11 * px})
	l.size = 9
	if l.kind == boxLayer {
		half := vg.Point{X: 7 * px, Y: 7 * px}
		c.FillPolygon(l.fill(), corners(middle.Sub(half), middle.Add(half)))
		l.color, l.cutOut, l.size = Hollow, true, 7
	}
	if l.stroke > 0 {
		c.StrokeLine2(l.lineStyle(), left.X, left.Y, left.X+22*px, left.Y)
	}
	if l.shape != 0 {
		l.drawShape(c, middle)
	}
	c.FillText(textStyle(tickSize, Ink, text.XLeft, text.YCenter), left.Add(vg.Point{X: 27 * px}), l.name)
}
