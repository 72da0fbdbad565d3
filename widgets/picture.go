package widgets

import (
	"cmp"
	"image"
	"image/color"
	"image/png"
	"io"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgpdf"
	"gonum.org/v1/plot/vg/vgsvg"
)

const (
	margin    = 8 * px
	legendRow = 19 * px
)

func textStyle(size float64, c Color, x text.XAlignment, y text.YAlignment) text.Style {
	return text.Style{Color: palette[c], Font: sans(size), XAlign: x, YAlign: y, Handler: lettering}
}

// A caption is text wrapped to a width.
type caption struct {
	text  string
	style text.Style
}

func newCaption(label string, size, width float64) caption {
	return caption{wrap(label, size, width), textStyle(size, Ink, text.XLeft, text.YTop)}
}

func (c caption) height() vg.Length {
	if c.text == "" {
		return 0
	}
	return c.style.Height(c.text) + 4*px
}

// A sheet is the vertical layout of a figure as a picture.
type sheet struct {
	*figure
	width, height     vg.Length
	heading           caption
	footnotes         []caption
	titleRoom, header vg.Length // above each panel: for its title, and for title and legend
}

func (f *figure) sheet() sheet {
	width := f.panels[0].width * float64(f.columns)
	s := sheet{figure: f, width: vg.Length(width)*px + 2*margin, heading: newCaption(f.title, titleSize, width)}
	var legend vg.Length
	for _, p := range f.panels {
		s.titleRoom = max(s.titleRoom, p.caption().height())
		if places := p.legendPlaces(); len(places) > 0 {
			legend = max(legend, legendRow-places[len(places)-1].Y)
		}
	}
	s.header = s.titleRoom + legend
	rows := (len(f.panels) + f.columns - 1) / f.columns
	s.height = 2*margin + s.heading.height() + vg.Length(rows)*(s.header+vg.Length(f.panels[0].height)*px)
	for _, note := range f.notes {
		c := newCaption(note, tickSize, width)
		s.footnotes = append(s.footnotes, c)
		s.height += c.height()
	}
	return s
}

func (p *panel) caption() caption { return newCaption(p.title, labelSize+1, p.width-16) }

// legendPlaces flows the legend's entries into rows, from the origin downwards.
func (p *panel) legendPlaces() []vg.Point {
	var places []vg.Point
	var at vg.Point
	for _, e := range p.legend {
		width := vg.Length(labelWidth(e.name, tickSize)+42) * px
		if at.X > 0 && at.X+width > vg.Length(p.width)*px {
			at = vg.Point{Y: at.Y - legendRow}
		}
		places = append(places, at)
		at.X += width
	}
	return places
}

func (f *figure) writePicture(w io.Writer, format Format) error {
	s := f.sheet()
	var canvas vg.CanvasWriterTo
	switch format {
	case SVG:
		canvas = vgsvg.New(s.width, s.height)
	case PDF:
		canvas = vgpdf.New(s.width, s.height)
	default:
		return s.writePNG(w, 192)
	}
	s.draw(draw.New(canvas))
	_, err := canvas.WriteTo(w)
	return err
}

func (s *sheet) writePNG(w io.Writer, dpi int) error {
	canvas := vgimg.NewWith(vgimg.UseWH(s.width, s.height), vgimg.UseDPI(dpi))
	s.draw(draw.New(canvas))
	return png.Encode(w, paletted(canvas.Image()))
}

// paletted keeps the 256 commonest colours, which makes the file a third as large.
func paletted(src image.Image) *image.Paletted {
	bounds := src.Bounds()
	rgba := src.(*image.RGBA) // What vgimg draws on.
	counts := map[color.RGBA]int{}
	white := color.RGBA{255, 255, 255, 255}
	each := func(f func(x, y int, c color.RGBA)) {
		for y := range bounds.Dy() {
			for x := range bounds.Dx() {
				if c := rgba.RGBAAt(x, y); c != white {
					f(x, y, color.RGBA{c.R | 7, c.G | 7, c.B | 7, 255})
				}
			}
		}
	}
	each(func(_, _ int, c color.RGBA) { counts[c]++ })
	common := slices.SortedFunc(maps.Keys(counts), func(a, b color.RGBA) int {
		return cmp.Or(counts[b]-counts[a], cmp.Compare(a.R, b.R), cmp.Compare(a.G, b.G), cmp.Compare(a.B, b.B))
	})
	colors := color.Palette{white}
	for _, c := range common[:min(len(common), 255)] {
		colors = append(colors, c)
	}
	index := map[color.RGBA]uint8{}
	for _, c := range common {
		index[c] = uint8(colors.Index(c))
	}
	out := image.NewPaletted(bounds, colors)
	each(func(x, y int, c color.RGBA) { out.SetColorIndex(x, y, index[c]) })
	return out
}

func (s *sheet) draw(c draw.Canvas) {
	c.SetColor(color.White)
	c.Fill(c.Path())
	top := s.height - margin
	c.FillText(s.heading.style, vg.Point{X: margin, Y: top}, s.heading.text)
	top -= s.heading.height()
	for row := range slices.Chunk(s.panels, s.columns) {
		size := vg.Point{X: vg.Length(row[0].width) * px, Y: vg.Length(row[0].height) * px}
		for i, p := range row {
			left := margin + vg.Length(i)*size.X
			title := p.caption()
			title.style.XAlign = text.XCenter
			c.FillText(title.style, vg.Point{X: left + size.X/2, Y: top}, title.text)
			for j, at := range p.legendPlaces() {
				drawLegendEntry(c, p.legend[j], at.Add(vg.Point{X: left + margin, Y: top - s.titleRoom - legendRow/2}))
			}
			corner := vg.Point{X: left, Y: top - s.header - size.Y}
			p.draw(draw.Canvas{Canvas: c.Canvas, Rectangle: vg.Rectangle{Min: corner, Max: corner.Add(size)}}, tickSize)
		}
		top -= s.header + size.Y
	}
	for _, note := range s.footnotes {
		c.FillText(note.style, vg.Point{X: margin, Y: top - 4*px}, note.text)
		top -= note.height()
	}
}

func (p *panel) draw(c draw.Canvas, textSize float64) {
	switch {
	case p.empty != "":
		c.FillText(textStyle(labelSize, Ink, text.XCenter, text.YCenter), c.Center(), wrap(p.empty, labelSize, p.width-40))
		return
	case p.bare:
		p.drawLayers(c,
			func(x float64) vg.Length { return c.X(p.x.share(x)) },
			func(y float64) vg.Length { return c.Y(p.y.share(y)) })
		return
	}
	plt := plot.New()
	plt.BackgroundColor = nil
	p.x.configure(&plt.X, textSize)
	p.y.configure(&plt.Y, textSize)
	if len(p.y.Categories) > 0 {
		plt.Y.Scale = plot.InvertedScale{Normalizer: plot.LinearScale{}}
	}
	plt.X.Tick.Label.YAlign = -1.15 // Clear of the ticks.
	if p.slanted() {
		style := &plt.X.Tick.Label
		style.Rotation, style.XAlign, style.YAlign = math.Pi/2, text.XRight, text.YCenter
	}
	plt.X.Tick.Marker = p.x.marker(p.width - 60)
	plt.Y.Tick.Marker = p.y.marker(p.height - 60)
	plt.Add(plotter{p})
	plt.Draw(draw.Crop(c, 2*px, -12*px, 4*px, -6*px))
}

// slanted reports whether the names along the x axis must be turned to fit.
func (p *panel) slanted() bool {
	room := (p.width - 70) / float64(len(p.x.Categories))
	return slices.ContainsFunc(p.x.Categories, func(name string) bool { return labelWidth(name, tickSize)+4 > room })
}

func (s *scale) configure(a *plot.Axis, textSize float64) {
	a.Min, a.Max, a.Padding = s.min, s.max, 0
	if s.Log {
		a.Scale = plot.LogScale{}
	}
	a.Label.Text, a.Label.Padding = s.Label, 4*px
	a.Label.TextStyle.Font, a.Label.TextStyle.Handler = sans(textSize+1), lettering
	a.Tick.Label.Font, a.Tick.Label.Handler = sans(textSize), lettering
	a.Tick.Length = 5 * px
}

// marker returns the ticks whose labels fit along an axis of the given length.
func (s *scale) marker(length float64) plot.ConstantTicks {
	var ticks plot.ConstantTicks
	for _, t := range s.fitting(length) {
		ticks = append(ticks, plot.Tick{Value: t.at, Label: t.label})
	}
	return ticks
}

func (s *scale) fitting(length float64) []tick {
	if len(s.Categories) == 0 {
		return s.ticks
	}
	var out []tick
	stride := int(math.Ceil(float64(len(s.ticks)) * tickSize / max(length, 1)))
	for i := 0; i < len(s.ticks); i += stride {
		out = append(out, s.ticks[i])
	}
	return out
}
