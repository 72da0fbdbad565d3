package widgets

import (
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/janpfeifer/gonb/gonbui"
)

// A Chart describes a figure. It holds Series on a pair of axes, or a Drawing,
// or Panels. ECharts draws it where scripts run, and gonum/plot elsewhere.
//
// A point with a NaN coordinate is a gap. A point that is infinite, or not
// positive on a logarithmic axis, is left out and counted under the chart.
type Chart struct {
	Title string
	Note  string // A sentence shown under the chart.
	Empty string // Why there is nothing to draw; shown only then.

	X, Y           Axis
	Series         []Series
	HLines, VLines []RefLine
	Marks          []Mark

	Inset   *Chart // A small chart inside the axes.
	InsetAt Corner

	Drawing *Drawing

	// Panels stand side by side, at most three in a row. A chart that has
	// them uses only its Title, Note and Height besides.
	Panels []*Chart

	// Frames are shown one at a time, with a button that plays them and a slider.
	// A picture has the first six side by side. They take the place of Panels.
	Frames []*Chart

	Height int // Of a panel, in pixels, from 120 to 2000; if zero, about 360.
}

// An Axis is a linear, logarithmic or categorical scale.
type Axis struct {
	Label string
	Log   bool
	// Min and Max fix the range if Min < Max. Otherwise it holds all the
	// data, or for Y all that lie within the range of X.
	Min, Max float64
	// Categories name the positions 0, 1, 2, …, from the left or from the top.
	Categories []string
}

// A Style is the way a series is drawn.
type Style int

// The styles.
const (
	Line        Style = iota
	Dashed            // A dashed line.
	Points            // Shapes alone.
	LinePoints        // Shapes joined by a line.
	Bars              // Upright bars, beside those of other series.
	StackedBars       // Upright bars, on top of those of earlier series.
	Bins              // Translucent bars that touch: a histogram.
	Tiles             // Cells of a map with categorical axes, marked with the shape.
	Pixels            // Unit squares that touch, without tooltips: an image.
)

// A Series is a named set of points. The optional slices are nil or as long as Y.
type Series struct {
	Name       string // For the legend. Series of one name share an entry.
	Style      Style
	X, Y       []float64 // If X is nil, it is 0, 1, 2, ….
	XErr, YErr []float64 // Half-lengths of error bars.
	Labels     []string  // Literal text for each point's tooltip.
	Color      Color
	Shape      Shape
}

// Add appends a point to a series without error bars or labels.
func (s *Series) Add(x, y float64) { s.X, s.Y = append(s.X, x), append(s.Y, y) }

// A RefLine is a dashed line across the chart.
type RefLine struct {
	At    float64
	Label string
	Color Color
}

// A Mark is a single labelled point.
type Mark struct {
	X, Y  float64
	Label string
	Color Color
}

// A Corner is the place of an inset.
type Corner int

// The corners. Anywhere is the place along the top or the bottom that hides the least.
const (
	Anywhere Corner = iota
	TopRight
	TopLeft
	BottomRight
	BottomLeft
)

// Histogram returns the fraction of the finite values that falls in each of
// the given number of equal bins, which span the values.
func Histogram(name string, values []float64, bins int) Series {
	s := Series{Name: name, Style: Bins}
	span, count := emptyInterval, 0
	for _, v := range values {
		if drawable(v) {
			span.hold(v)
			count++
		}
	}
	if count == 0 {
		return s
	}
	span.open()
	bins = min(max(bins, 1), 10000)
	width := (span.max - span.min) / float64(bins)
	for i := range bins {
		s.Add(span.min+(float64(i)+0.5)*width, 0)
	}
	for _, v := range values {
		if drawable(v) {
			s.Y[min(int(math.Floor((v-span.min)/width)), bins-1)] += 1 / float64(count)
		}
	}
	return s
}

// Show displays the chart in a notebook, and elsewhere prints its String.
func (c *Chart) Show() {
	if !gonbui.IsNotebook {
		fmt.Println(c)
		return
	}
	show(c)
}

// String describes the chart in a line.
func (c *Chart) String() string {
	var parts []string
	for _, p := range append([]*Chart{c}, c.Panels...) {
		switch {
		case p == nil:
		case p.Title != "":
			parts = append(parts, p.Title)
		case p.X.Label != "" && p.Y.Label != "":
			parts = append(parts, p.Y.Label+" against "+p.X.Label)
		}
	}
	if len(parts) == 0 {
		return "Chart"
	}
	return "Chart: " + printable(labelText(strings.Join(parts, "; ")))
}

// Save writes the chart to a file, in the format that its extension names:
// .html, .svg, .pdf or .png. In a notebook, a failure also shows as a warning.
func (c *Chart) Save(path string) error {
	return save(path, c.Write, ".html", ".svg", ".pdf", ".png")
}

// Write writes the chart as HTML, SVG, PDF or PNG. HTML is a whole page. It is
// interactive if the environment variable FPCA_ECHARTS names a copy of
// echarts.min.js, as it does in the project's notebooks, and a picture otherwise.
func (c *Chart) Write(w io.Writer, f Format) error {
	switch f {
	case HTML:
		return c.writePage(w)
	case SVG, PDF, PNG:
		fig, err := c.layOut()
		if err != nil {
			return err
		}
		return fig.writePicture(w, f)
	}
	return fmt.Errorf("a chart has no format %q: use html, svg, pdf or png", f)
}
