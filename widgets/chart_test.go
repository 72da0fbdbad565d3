package widgets

import (
	"encoding/json"
	"encoding/xml"
	"image"
	"image/png"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func laidOut(t *testing.T, c *Chart) *figure {
	t.Helper()
	fig, err := c.layOut()
	if err != nil {
		t.Fatal(err)
	}
	return fig
}

func TestOddValuesLeaveTheRest(t *testing.T) {
	fig := laidOut(t, &Chart{Y: Axis{Log: true}, Series: []Series{{Y: []float64{1, math.NaN(), math.Inf(1), 0, 100}}}})
	p := fig.panels[0]
	marks := slices.DeleteFunc(p.layers[0].marks, func(m mark) bool { return m.gap })
	if !slices.Equal(marks, []mark{{x: 0, y: 1}, {x: 4, y: 100}}) || p.y.min > 1 || p.y.max < 100 {
		t.Errorf("drew %v on %v", marks, p.y.interval)
	}
	if len(fig.notes) != 1 || !strings.HasSuffix(fig.notes[0], ": 2.") {
		t.Errorf("notes are %q, want two points left out", fig.notes)
	}
	fig = laidOut(t, &Chart{Empty: "No solutions.", Series: []Series{{Name: "a", Y: []float64{math.Inf(-1)}}}, HLines: []RefLine{{}}})
	if !strings.Contains(fig.frame(), "No solutions.") {
		t.Errorf("an empty chart does not say why: %s", fig.frame())
	}
}

// No mixture of extreme values may panic, hang or give an option that JSON cannot hold.
func TestExtremeCharts(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	pool := []float64{0, 1, 1 + 1e-15, -1, 0.5, 1e-320, 1e-200, 1e149, -1e149, 1e308, math.NaN(), math.Inf(1), math.Inf(-1)}
	value := func() float64 { return pool[rng.IntN(len(pool))] }
	values := func() []float64 { return []float64{value(), value(), value()} }
	axis := func() Axis { return Axis{Log: rng.IntN(2) == 0, Min: value(), Max: value()} }
	for range 300 {
		c := &Chart{X: axis(), Y: axis(), HLines: []RefLine{{At: value()}}, Marks: []Mark{{X: value(), Y: value()}}}
		for range 2 {
			c.Series = append(c.Series, Series{Style: Style(rng.IntN(int(Tiles) + 1)), X: values(), Y: values(), YErr: values()})
		}
		c.Series = append(c.Series, Histogram("", values(), 3))
		if p := laidOut(t, c).panels[0]; p.empty == "" {
			if _, err := json.Marshal(p.live()); err != nil {
				t.Fatalf("%+v: %v", c, err)
			}
		}
		if svg := written(t, c.Write, SVG); strings.Contains(svg, "NaN") || strings.Contains(svg, "Inf") {
			t.Fatalf("%+v gives an SVG that is not finite", c)
		}
	}
}

func TestRangeOfYFollowsX(t *testing.T) {
	p := laidOut(t, &Chart{X: Axis{Min: 0, Max: 1}, Series: []Series{{Y: []float64{0, 1, 100}}}}).panels[0]
	if p.y.interval != (interval{0, 1}) {
		t.Errorf("y spans %v, want 0 to 1", p.y.interval)
	}
}

func TestBarsStackAndShare(t *testing.T) {
	p := laidOut(t, &Chart{Series: []Series{
		{Style: StackedBars, Y: []float64{2}}, {Style: StackedBars, Y: []float64{3}}, {Style: Bars, Y: []float64{1}},
	}}).panels[0]
	for i, want := range []mark{{x: -0.4, y2: 2}, {x: -0.4, y: 2, y2: 5}, {x2: 0.4, y2: 1}} {
		got := p.layers[i].marks[0]
		if got.text = ""; got != want {
			t.Errorf("bar %d is %v, want %v", i, got, want)
		}
	}
}

func TestHistogram(t *testing.T) {
	s := Histogram("", []float64{0, 1, 3, 4, 4, math.NaN(), 3.5, 2.5, 2}, 2)
	if !slices.Equal(s.X, []float64{1, 3}) || !slices.Equal(s.Y, []float64{0.25, 0.75}) {
		t.Errorf("got %v and %v", s.X, s.Y)
	}
}

func TestLongLinesKeepTheirSpikes(t *testing.T) {
	y := make([]float64, 100000)
	y[31234], y[77777] = 5, -5
	marks := laidOut(t, &Chart{Series: []Series{{Y: y}}}).panels[0].layers[0].marks
	if len(marks) > 1300 || !slices.Contains(marks, mark{x: 31234, y: 5}) || !slices.Contains(marks, mark{x: 77777, y: -5}) {
		t.Errorf("%d points are left, or a spike is gone", len(marks))
	}
}

func TestBadCharts(t *testing.T) {
	for want, c := range map[string]*Chart{
		"2 values in Y but 1 in X": {Series: []Series{{X: []float64{1}, Y: []float64{1, 2}}}},
		"unknown style 99":         {Series: []Series{{Style: 99}}},
		"nodes 0 and 1":            {Drawing: &Drawing{Nodes: []Node{{}}, Links: []Link{{To: 1}}}},
		"node 0 lies at (NaN":      {Drawing: &Drawing{Nodes: []Node{{X: math.NaN()}}}},
		"panels of its own":        {Panels: []*Chart{{Panels: []*Chart{{}}}}},
	} {
		if err := c.Write(io.Discard, SVG); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

func sampleChart() *Chart {
	line := Series{Name: awkward, Y: []float64{1, 3, 2}, Labels: []string{awkward, "", ""}}
	return &Chart{Title: "Σ(φ_{int}) " + awkward, Note: awkward, Panels: []*Chart{
		{X: Axis{Label: "μ^{2}"}, Series: []Series{line}, Inset: &Chart{Series: []Series{line}}},
		{Drawing: &Drawing{Nodes: []Node{{Label: awkward}, {X: 1, Shape: Square}}, Links: []Link{{To: 1, Arrow: true}}}},
	}}
}

func TestChartTextStaysText(t *testing.T) {
	t.Setenv("FPCA_ECHARTS", "")
	if page := written(t, sampleChart().Write, HTML); strings.Count(page, "</script>") != 1 || strings.Contains(page, "><b>\"a") {
		t.Error("markup got through")
	}
	if err := xml.Unmarshal([]byte(written(t, sampleChart().Write, SVG)), new(struct{})); err != nil {
		t.Errorf("the SVG is not XML: %v", err)
	}
}

// Poppler's rendering of the PDF must look like the PNG, Greek letters included.
func TestPDFMatchesPNG(t *testing.T) {
	dir := t.TempDir()
	for _, name := range []string{"c.pdf", "c.png"} {
		if err := sampleChart().Save(filepath.Join(dir, name)); err != nil {
			t.Fatal(err)
		}
	}
	run(t, dir, "pdftoppm", "-r", "192", "-png", "-singlefile", "c.pdf", "poppler")
	a, b := inkByBlock(t, filepath.Join(dir, "c.png")), inkByBlock(t, filepath.Join(dir, "poppler.png"))
	var total, difference float64
	for block := range a {
		total += a[block]
		difference += math.Abs(a[block] - b[block])
	}
	if total < 5000 || difference > 0.2*total {
		t.Errorf("the pictures differ by %.0f of %.0f dark pixels", difference, total)
	}
}

func inkByBlock(t *testing.T, path string) map[image.Point]float64 {
	t.Helper()
	f, err := os.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	defer f.Close()
	img, err := png.Decode(f)
	if err != nil {
		t.Fatal(err)
	}
	ink := map[image.Point]float64{}
	for y := range img.Bounds().Dy() {
		for x := range img.Bounds().Dx() {
			r, _, _, _ := img.At(x, y).RGBA()
			ink[image.Pt(x/32, y/32)] += 1 - float64(r)/0xffff
		}
	}
	return ink
}

func TestMarkLabelAvoidsTheLine(t *testing.T) {
	c := &Chart{Series: []Series{{Y: []float64{0, 1, 2}}}, Marks: []Mark{{X: 1, Y: 1, Label: "middle"}}}
	if side := laidOut(t, c).panels[0].layers[2].anchor; side[0] == side[1] {
		t.Errorf("the label lies on side %v, across the rising line", side)
	}
}

func TestInsetAvoidsTheData(t *testing.T) {
	for want, y := range map[place][]float64{
		{0, true}:    {0, 0.1, 0.3, 0.9, 1},
		{0.5, false}: {0, 0.75, 1, 0.75, 0},
	} {
		if got := laidOut(t, &Chart{Series: []Series{{Y: y}}, Inset: &Chart{}}).panels[0].insetAt; got != want {
			t.Errorf("beside %v the inset is at %v, want %v", y, got, want)
		}
	}
}
