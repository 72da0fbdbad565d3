package widgets

import (
	"errors"
	"fmt"
	"slices"
)

// A figure is a Chart reduced to panels of simple, finite marks. Both
// renderers draw it, so they agree on ranges, colours and what is left out.
// Lengths are CSS pixels.
type figure struct {
	title   string
	notes   []string
	panels  []*panel
	columns int
}

type panel struct {
	title         string
	width, height float64 // without the title and the legend
	x, y          scale
	bare          bool   // no axes, and one unit is as long on both
	empty         string // why nothing is drawn
	layers        []layer
	legend        []layer
	inset         *panel
	insetAt       place
	leftOut       int // points that have no place on the axes
}

type layerKind string

const (
	curveLayer   layerKind = "curve"    // a line, shapes or both through (x, y)
	boxLayer     layerKind = "boxes"    // rectangles from (x, y) to (x2, y2)
	segmentLayer layerKind = "segments" // strokes from (x, y) to (x2, y2)
	textLayer    layerKind = "texts"    // labels at (x, y)
)

// A layer is marks of one kind and look.
type layer struct {
	kind   layerKind
	name   string
	color  Color
	shape  Shape   // zero: none
	size   float64 // of a shape, across
	stroke float64 // width of the line; zero: none
	dashed bool
	faint  bool
	capped bool       // segments are error bars
	silent bool       // no tooltip
	cutOut bool       // shapes are holes in the tiles below
	anchor [2]float64 // the side of its point on which text lies, from -1 to 1, y upwards
	marks  []mark
}

type mark struct {
	x, y, x2, y2 float64
	text         string // the label or the tooltip
	gap          bool   // a break in a curve
}

func (c *Chart) layOut() (*figure, error) {
	if c == nil {
		return nil, errors.New("the chart is nil")
	}
	if len(c.Frames) > 0 {
		return (&Chart{Title: c.Title, Note: c.Note, Panels: c.Frames[:min(len(c.Frames), 6)]}).layOut()
	}
	fig := &figure{title: c.Title}
	charts := slices.DeleteFunc(slices.Clone(c.Panels), func(p *Chart) bool { return p == nil })
	if len(charts) == 0 {
		alone := *c
		alone.Title, alone.Note, alone.Panels = "", "", nil
		charts = []*Chart{&alone}
	}
	fig.columns = min(len(charts), 3)
	if len(charts) == 4 {
		fig.columns = 2
	}
	width := []float64{1: 680, 2: 440, 3: 295}[fig.columns]
	height := []float64{1: 360, 2: 320, 3: 250}[fig.columns]
	if c.Height != 0 {
		height = float64(min(max(c.Height, 120), 2000))
	}
	leftOut := 0
	for _, chart := range charts {
		if len(chart.Panels) > 0 {
			return nil, fmt.Errorf("panel %q has panels of its own: list them all in the outer chart", chart.Title)
		}
		p, err := chart.panel(width, height)
		if err != nil {
			return nil, err
		}
		if chart.Inset != nil && !p.bare {
			if p.inset, err = chart.Inset.panel(width*insetSize, height*insetSize); err != nil {
				return nil, err
			}
			p.insetAt = p.placeInset(chart.InsetAt)
			p.addLegend(p.inset.legend...)
		}
		fig.panels = append(fig.panels, p)
		leftOut += p.leftOut
		fig.notes = append(fig.notes, chart.Note)
	}
	fig.notes = append(fig.notes, c.Note)
	if leftOut > 0 {
		fig.notes = append(fig.notes, fmt.Sprintf("Points left out, being infinite or off a logarithmic axis: %d.", leftOut))
	}
	fig.notes = slices.DeleteFunc(fig.notes, func(s string) bool { return s == "" })
	return fig, nil
}

func (c *Chart) panel(width, height float64) (*panel, error) {
	p := &panel{title: c.Title, width: width, height: height, x: newScale(c.X), y: newScale(c.Y)}
	var err error
	if c.Drawing != nil {
		err = p.addDrawing(c.Drawing)
	} else {
		err = p.addPlot(c)
	}
	p.layers = slices.DeleteFunc(p.layers, func(l layer) bool { return len(l.marks) == 0 })
	if len(p.layers) == 0 {
		p.legend, p.empty = nil, c.Empty
		if p.empty == "" {
			p.empty = "Nothing to draw: there are no finite points."
		}
	}
	return p, err
}

// addLegend lists each name once.
func (p *panel) addLegend(entries ...layer) {
	for _, e := range entries {
		if e.name != "" && !slices.ContainsFunc(p.legend, func(l layer) bool { return l.name == e.name }) {
			p.legend = append(p.legend, e)
		}
	}
}
