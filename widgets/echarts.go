package widgets

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/go-echarts/go-echarts/v2/charts"
	"github.com/go-echarts/go-echarts/v2/opts"
)

// A livePanel is what chart.js needs to draw a panel: the ECharts option, and
// what an option cannot say in JSON because it takes functions or the theme.
type livePanel struct {
	Option map[string]any `json:"option"`
	Looks  []liveLook     `json:"looks"` // one per series
	X      []liveAxis     `json:"x"`     // one per grid
	Y      []liveAxis     `json:"y"`
	Width  float64        `json:"width"`
	Bare   bool           `json:"bare,omitempty"`
	// InsetGutters is the room for labels to the left of an inset and below it.
	InsetGutters [2]float64 `json:"insetGutters,omitzero"`
}

type liveLook struct {
	Kind   layerKind  `json:"kind"`
	Anchor [2]float64 `json:"anchor,omitzero"`
	Capped bool       `json:"capped,omitempty"`
	Silent bool       `json:"silent,omitempty"`
}

// A liveAxis lists the ticks of a categorical or logarithmic axis. ECharts
// chooses those of a linear one, afresh at each zoom.
type liveAxis struct {
	Ticks  []float64 `json:"ticks,omitempty"`
	Labels []string  `json:"labels,omitempty"`
	Named  bool      `json:"named,omitempty"`
}

func (p *panel) live() livePanel {
	chart := charts.NewLine()
	chart.XAxisList, chart.YAxisList = nil, nil
	out := livePanel{Width: p.width, Bare: p.bare}
	left, bottom := p.gutters(tickSize)
	grid := opts.Grid{Left: pixels(left), Right: "20", Top: "20", Bottom: pixels(bottom)}
	if p.bare {
		grid = opts.Grid{Left: "0", Right: "0", Top: "0", Bottom: "0"}
	}
	p.addGrid(chart, &out, grid, tickSize)
	if in := p.inset; in != nil && in.empty == "" {
		inLeft, inBottom := in.gutters(tickSize - 2)
		out.InsetGutters = [2]float64{inLeft, inBottom}
		grid = opts.Grid{
			Width:  fmt.Sprintf("%.0f%%", 100*(in.width-inLeft)/p.width),
			Height: pixels(in.height - inBottom),
			Left:   pixels(left + inLeft + 8),
			Bottom: pixels(bottom + inBottom + 8),
		}
		if across := p.insetAt.across; across > 0 {
			first, last := left+inLeft+8, p.width-30-(in.width-inLeft)
			grid.Left = fmt.Sprintf("%.1f%%", 100*(first+across*(last-first))/p.width)
		}
		if p.insetAt.top {
			grid.Bottom, grid.Top = "", "34"
		}
		in.addGrid(chart, &out, grid, tickSize-2)
	}
	all := chart.JSON()
	out.Option = map[string]any{}
	for _, key := range []string{"grid", "xAxis", "yAxis", "series"} {
		out.Option[key] = all[key]
	}
	return out
}

func pixels(v float64) string { return strconv.Itoa(int(math.Ceil(v))) }

// gutters returns the room that ticks and labels take to the left of the axes and below them.
func (p *panel) gutters(textSize float64) (left, bottom float64) {
	left, bottom = p.y.widestTick(textSize)+16, textSize+14
	if p.slanted() {
		bottom = p.x.widestTick(textSize) + 16
	}
	if p.y.Label != "" {
		left += textSize + 14
	}
	if p.x.Label != "" {
		bottom += textSize + 10
	}
	return left, bottom
}

func (s *scale) widestTick(textSize float64) float64 {
	widest := 0.0
	for _, t := range s.ticks {
		widest = max(widest, 1.15*labelWidth(t.label, textSize))
	}
	return widest
}

func (p *panel) addGrid(chart *charts.Line, out *livePanel, grid opts.Grid, textSize float64) {
	index := len(chart.GridList)
	chart.GridList = append(chart.GridList, grid)
	_, bottom := p.gutters(textSize)
	xLabels := &opts.AxisLabel{Show: opts.Bool(true), FontSize: int(textSize)}
	if p.slanted() {
		xLabels.Rotate = 90
	}
	chart.ExtendXAxis(opts.XAxis{
		GridIndex: index, Show: opts.Bool(!p.bare), Type: p.x.kind(), Min: p.x.min, Max: p.x.max, MinInterval: p.x.leastStep(),
		Name: p.x.Label, NameLocation: "middle", NameGap: int(bottom - textSize - 8),
		SplitNumber: max(len(p.x.ticks)-2, 2), MaxInterval: p.x.step,
		AxisLabel: xLabels, SplitLine: &opts.SplitLine{Show: opts.Bool(false)},
	})
	chart.ExtendYAxis(opts.YAxis{
		GridIndex: index, Show: opts.Bool(!p.bare), Type: p.y.kind(), Min: p.y.min, Max: p.y.max, MinInterval: p.y.leastStep(),
		Name: p.y.Label, NameLocation: "middle", NameGap: int(p.y.widestTick(textSize) + 18),
		SplitNumber: max(len(p.y.ticks)-2, 2), MaxInterval: p.y.step,
		AxisLabel: &opts.AxisLabel{Show: opts.Bool(true), FontSize: int(textSize)},
		Inverse:   opts.Bool(len(p.y.Categories) > 0),
		SplitLine: &opts.SplitLine{Show: opts.Bool(len(p.y.Categories) == 0 && index == 0)},
	})
	out.X, out.Y = append(out.X, p.x.live(p.width-60)), append(out.Y, p.y.live(p.height-60))
	for _, l := range p.layers {
		s := l.series()
		s.XAxisIndex, s.YAxisIndex = index, index
		chart.MultiSeries = append(chart.MultiSeries, s)
		silent := l.silent || l.kind == segmentLayer || l.kind == textLayer
		out.Looks = append(out.Looks, liveLook{l.kind, l.anchor, l.capped, silent})
	}
}

func (s *scale) kind() string {
	if s.Log {
		return "log"
	}
	return "value"
}

func (s *scale) live(length float64) liveAxis {
	a := liveAxis{Named: len(s.Categories) > 0}
	if s.Log || a.Named {
		for _, t := range s.fitting(length) {
			a.Ticks, a.Labels = append(a.Ticks, t.at), append(a.Labels, t.label)
		}
	}
	return a
}

func (l *layer) series() charts.SingleSeries {
	s := charts.SingleSeries{Name: l.name, Type: "custom", ItemStyle: &opts.ItemStyle{Color: l.color.css(), Opacity: opts.Float(1)}}
	if l.faint {
		s.ItemStyle.Opacity = opts.Float(faintOpacity)
	}
	if l.stroke > 0 {
		s.LineStyle = &opts.LineStyle{Color: l.color.css(), Width: float32(l.stroke)}
		if l.dashed {
			s.LineStyle.Type = "dashed"
		}
	}
	if l.kind == curveLayer {
		s.Type, s.Symbol, s.SymbolSize = "scatter", symbol(l.shape), short(max(l.size, 1))
		if l.stroke > 0 {
			s.Type, s.ShowSymbol = "line", opts.Bool(l.shape != 0)
		}
		if l.shape == 0 {
			s.SymbolSize = 6 // Under the mouse.
		}
		if l.outlined() {
			s.ItemStyle.BorderColor, s.ItemStyle.BorderWidth = Ink.css(), 1.2
		}
	}
	data := make([][]any, len(l.marks))
	for i, m := range l.marks {
		data[i] = []any{short(m.x), short(m.y)}
		switch {
		case m.gap:
			data[i] = []any{nil, nil}
		case l.kind == boxLayer || l.kind == segmentLayer:
			data[i] = append(data[i], short(m.x2), short(m.y2))
		}
		if m.text != "" {
			data[i] = append(data[i], m.text)
		}
	}
	s.Data = data
	return s
}

// short drops digits that no screen shows, to keep notebooks small.
func short(v float64) float64 {
	v, _ = strconv.ParseFloat(strconv.FormatFloat(v, 'g', 8, 64), 64)
	return v
}

func symbol(s Shape) string {
	if shapes[s].outline == nil {
		return "circle"
	}
	return "path://" + svgPath(s)
}

func svgPath(s Shape) string {
	var corners []string
	for _, v := range shapes[s].outline {
		corners = append(corners, fmt.Sprint(v[0], ",", 0-v[1]))
	}
	return "M" + strings.Join(corners, "L") + "Z"
}
