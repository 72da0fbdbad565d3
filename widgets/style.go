package widgets

import (
	"fmt"
	"image/color"
)

// A Color is one of a palette that reads on light and dark backgrounds and
// with the common kinds of colour blindness. The zero value picks one.
type Color int

// The palette. Ink is the colour of the theme's text and Hollow that of its
// background: a Hollow shape is drawn as an outline.
const (
	Blue Color = iota + 1
	Orange
	Green
	Red
	Purple
	Sky
	Yellow
	Grey
	Ink
	Hollow
)

var palette = map[Color]color.NRGBA{
	Blue:   {0x2b, 0x7b, 0xc8, 0xff},
	Orange: {0xe6, 0x8f, 0x00, 0xff},
	Green:  {0x00, 0x9e, 0x73, 0xff},
	Red:    {0xd9, 0x48, 0x2b, 0xff},
	Purple: {0xb5, 0x65, 0xb0, 0xff},
	Sky:    {0x56, 0xb4, 0xe9, 0xff},
	Yellow: {0xc4, 0xb0, 0x1c, 0xff},
	Grey:   {0x8c, 0x8c, 0x8c, 0xff},
	Ink:    {0x22, 0x22, 0x22, 0xff},
	Hollow: {0xff, 0xff, 0xff, 0xff},
}

// or returns c, or the fallback if c is not in the palette.
func (c Color) or(fallback Color) Color {
	if c < Blue || c > Hollow {
		return fallback
	}
	return c
}

// css spells the colour for a page. Those that follow the theme are keywords,
// which the chart script resolves.
func (c Color) css() string {
	switch c {
	case Ink:
		return "currentColor"
	case Hollow:
		return "Canvas"
	}
	v := palette[c]
	return fmt.Sprintf("#%02x%02x%02x", v.R, v.G, v.B)
}

// A Shape tells badges, points and nodes apart without colour. The zero value
// picks one.
type Shape int

// The shapes.
const (
	Circle Shape = iota + 1
	Square
	Triangle
	Diamond
	Cross
	Star
	TriangleDown
)

// shapes holds each shape's character and its outline within
// [-1, 1]², y upwards. A circle has no outline.
var shapes = map[Shape]struct {
	glyph   string
	outline [][2]float64
}{
	Circle:   {"●", nil},
	Square:   {"■", [][2]float64{{-1, -1}, {1, -1}, {1, 1}, {-1, 1}}},
	Triangle: {"▲", [][2]float64{{-1, -1}, {1, -1}, {0, 1}}},
	Diamond:  {"◆", [][2]float64{{0, -1}, {1, 0}, {0, 1}, {-1, 0}}},
	Cross: {"✕", [][2]float64{
		{0, .35}, {.65, 1}, {1, .65}, {.35, 0}, {1, -.65}, {.65, -1},
		{0, -.35}, {-.65, -1}, {-1, -.65}, {-.35, 0}, {-1, .65}, {-.65, 1},
	}},
	Star: {"★", [][2]float64{
		{0, 1}, {.26, .26}, {1, .24}, {.42, -.25}, {.62, -1},
		{0, -.56}, {-.62, -1}, {-.42, -.25}, {-1, .24}, {-.26, .26},
	}},
	TriangleDown: {"▼", [][2]float64{{-1, 1}, {1, 1}, {0, -1}}},
}

// or returns s, or the fallback if s is not a shape.
func (s Shape) or(fallback Shape) Shape {
	if s < Circle || s > TriangleDown {
		return fallback
	}
	return s
}
