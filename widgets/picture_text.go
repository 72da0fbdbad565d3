package widgets

import (
	"strings"

	"golang.org/x/image/font/sfnt"
	fixedpoint "golang.org/x/image/math/fixed"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
)

// px is a CSS pixel.
const px = vg.Inch / 96

// Sizes of text, in pixels.
const (
	tickSize  = 12
	labelSize = 13
	titleSize = 15
)

const scriptScale = 0.72

func sans(size float64) font.Font {
	return font.Font{Typeface: "Liberation", Variant: "Sans", Size: vg.Length(size) * px}
}

// outliner is a text.Handler that sets subscripts and superscripts, and draws
// letters as outlines: gonum's PDF fonts have no Greek, and an SVG's font may
// be missing where it is opened.
type outliner struct{ text.Plain }

var lettering = outliner{text.Plain{Fonts: font.DefaultCache}}

// labelWidth returns the width of a label, in pixels like its size.
func labelWidth(label string, size float64) float64 {
	w, _, _ := lettering.Box(label, sans(size))
	return float64(w / px)
}

// Box returns the size of one line.
func (o outliner) Box(line string, f font.Font) (width, height, depth vg.Length) {
	e := o.Extents(f)
	return o.trace(nil, line, f, vg.Point{}), e.Ascent, e.Descent
}

// Draw draws the lines of txt, aligned on pt.
func (o outliner) Draw(c vg.Canvas, txt string, style text.Style, pt vg.Point) {
	e := o.Extents(style.Font)
	y := style.Height(txt)*vg.Length(1+style.YAlign) - e.Ascent
	var path vg.Path
	for _, line := range o.Lines(txt) {
		x := vg.Length(style.XAlign) * o.trace(nil, line, style.Font, vg.Point{})
		o.trace(&path, line, style.Font, vg.Point{X: x, Y: y})
		y -= e.Height
	}
	if len(path) == 0 {
		return
	}
	c.Push()
	defer c.Pop()
	c.Translate(pt)
	c.Rotate(style.Rotation)
	c.SetColor(style.Color)
	c.Fill(path)
}

// lookalikes stand in for symbols that the font lacks.
var lookalikes = strings.NewReplacer("⟨", "‹", "⟩", "›", "∝", "~", "⁻", "^{−}", "∖", `\`, "∈", "ϵ")

// trace appends the outlines of a line to path, if there is one, and returns the line's width.
func (o outliner) trace(path *vg.Path, line string, f font.Font, origin vg.Point) vg.Length {
	face := o.Fonts.Lookup(f, f.Size).Face
	em := fixedpoint.Int26_6(face.UnitsPerEm()) // At this size, outlines come in font units.
	var buf sfnt.Buffer
	pen := origin
	for _, s := range spans(lookalikes.Replace(line)) {
		unit := f.Size / vg.Length(em)
		if s.level != 0 {
			unit *= scriptScale
		}
		pen.Y = origin.Y + f.Size*[]vg.Length{-0.2, 0, 0.38}[s.level+1]
		for _, r := range s.text {
			// A character that the font lacks has index 0, which is drawn as a box.
			glyph, _ := face.GlyphIndex(&buf, r)
			if path != nil {
				segments, _ := face.LoadGlyph(&buf, glyph, em, nil)
				appendGlyph(path, segments, pen, unit)
			}
			advance, _ := face.GlyphAdvance(&buf, glyph, em, 0)
			pen.X += vg.Length(advance) * unit
		}
	}
	return pen.X - origin.X
}

func appendGlyph(path *vg.Path, segments sfnt.Segments, pen vg.Point, unit vg.Length) {
	for _, s := range segments {
		var at [3]vg.Point
		for i, a := range s.Args {
			at[i] = vg.Point{X: pen.X + vg.Length(a.X)*unit, Y: pen.Y - vg.Length(a.Y)*unit}
		}
		switch s.Op {
		case sfnt.SegmentOpMoveTo:
			path.Move(at[0])
		case sfnt.SegmentOpLineTo:
			path.Line(at[0])
		case sfnt.SegmentOpQuadTo:
			// As a cubic, since the PDF canvas only approximates a quadratic.
			from, pull := (*path)[len(*path)-1].Pos, at[0].Scale(2.0/3)
			path.CubeTo(from.Scale(1.0/3).Add(pull), at[1].Scale(1.0/3).Add(pull), at[1])
		case sfnt.SegmentOpCubeTo:
			path.CubeTo(at[0], at[1], at[2])
		}
	}
}

// wrap breaks a label between words into lines no wider than width.
func wrap(label string, size, width float64) string {
	var lines []string
	for _, word := range strings.Fields(label) {
		last := len(lines) - 1
		if last >= 0 && (labelWidth(lines[last]+" "+word, size) <= width || strings.Count(lines[last], "{") > strings.Count(lines[last], "}")) {
			lines[last] += " " + word
		} else {
			lines = append(lines, word)
		}
	}
	return strings.Join(lines, "\n")
}
