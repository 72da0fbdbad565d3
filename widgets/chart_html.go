package widgets

import (
	"bytes"
	_ "embed"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"html"
	"io"
	"math"
	"os"
	"strings"

	"github.com/janpfeifer/gonb/gonbui/protocol"
)

//go:embed chart.js
var chartScript string

// chartType names the argument of showChart in chart.js, as JSON text. The
// project's JupyterLab and pages know it; other viewers show the picture beside it.
const chartType protocol.MIMEType = "application/vnd.fixedpoints.chart"

// A rendering is a chart as a picture, and as chart.js draws it.
type rendering struct {
	png   []byte
	width int // at which to show the picture, in pixels
	spec  string
}

func (c *Chart) render() (rendering, error) {
	fig, err := c.layOut()
	if err != nil {
		return rendering{}, err
	}
	var picture bytes.Buffer
	s := fig.sheet()
	if err := s.writePNG(&picture, 144); err != nil {
		return rendering{}, err
	}
	var live struct {
		Frame  string      `json:"frame"`
		Panels []livePanel `json:"panels"`
		Film   []liveFrame `json:"film,omitempty"`
	}
	if len(c.Frames) > 0 {
		if fig, live.Film, err = c.film(); err != nil {
			return rendering{}, err
		}
	}
	live.Frame = fig.frame()
	for _, p := range fig.panels {
		if p.empty == "" {
			live.Panels = append(live.Panels, p.live())
		}
	}
	spec, err := json.Marshal(live) // It escapes <, so no text can end a script.
	return rendering{picture.Bytes(), int(math.Round(float64(s.width / px))), string(spec)}, err
}

func (c *Chart) output() (output, error) {
	r, err := c.render()
	if err != nil {
		return output{}, err
	}
	return output{
		Data:     map[protocol.MIMEType]any{chartType: r.spec, protocol.MIMEImagePNG: r.png},
		Metadata: map[string]any{string(protocol.MIMEImagePNG): map[string]any{"width": r.width}},
	}.withText(c.String()), nil
}

// html returns the chart as a picture, with a script that replaces it by
// ECharts if the page has that library.
func (c *Chart) html() (string, error) {
	r, err := c.render()
	if err != nil {
		return "", err
	}
	return fmt.Sprintf(`<div class="fp-chart"><img alt="%s" width="%d" style="max-width:100%%;height:auto" src="data:image/png;base64,%s">`+
		"<script>{\n%s\nif (window.echarts) showChart(document.currentScript.parentNode, %s)}</script></div>",
		html.EscapeString(c.String()), r.width, base64.StdEncoding.EncodeToString(r.png), chartScript, r.spec), nil
}

// frame returns the titles, legends and notes around the live panels.
func (f *figure) frame() string {
	var b strings.Builder
	width := f.panels[0].width
	fmt.Fprintf(&b, `<div style="max-width:%.0fpx;margin:.4em 0 .8em"><b>%s</b><div style="display:flex;flex-wrap:wrap">`,
		1.1*width*float64(f.columns), labelHTML(f.title))
	for _, p := range f.panels {
		fmt.Fprintf(&b, `<div style="flex:0 1 auto;width:max(%.1f%%,min(100%%,260px));display:flex;flex-direction:column">`+
			`<div style="text-align:center">%s</div><div style="flex:1;font-size:12px">`, 99.9/float64(f.columns), labelHTML(p.title))
		for _, l := range p.legend {
			fmt.Fprintf(&b, `<button data-series="%s" title="Show or hide" style="all:unset;outline:revert;cursor:pointer;margin:2px 8px">%s %s</button>`,
				html.EscapeString(l.name), l.swatch(), labelHTML(l.name))
		}
		switch {
		case p.empty != "":
			b.WriteString(`<p style="font-size:14px;padding:2em;border:1px dashed #888">` + labelHTML(p.empty) + "</p></div>")
		case p.bare:
			fmt.Fprintf(&b, `</div><div class="fp-panel" style="overflow:hidden;aspect-ratio:%g/%g"></div>`, p.width, p.height)
		default:
			fmt.Fprintf(&b, `</div><div class="fp-panel" style="height:%gpx"></div>`, p.height)
		}
		b.WriteString("</div>")
	}
	b.WriteString("</div>")
	for _, note := range f.notes {
		b.WriteString(`<div style="font-size:.9em;opacity:.8">` + labelHTML(note) + "</div>")
	}
	return b.String() + "</div>"
}

// swatch returns the layer's picture for a legend.
func (l *layer) swatch() string {
	var b strings.Builder
	fill, stroke, opacity := l.color.css(), "none", 1.0
	if l.faint {
		opacity = faintOpacity
	}
	if l.outlined() {
		fill, stroke = "none", Ink.css()
	}
	fmt.Fprintf(&b, `<svg width="22" height="14" viewBox="-2.75 -1.75 5.5 3.5" opacity="%g" style="vertical-align:-3px;display:inline">`, opacity)
	if l.kind == boxLayer {
		fmt.Fprintf(&b, `<path d="M-1.75-1.75h3.5v3.5h-3.5z" fill="%s"/>`, fill)
		fill = "var(--jp-layout-color0,Canvas)"
	}
	if l.stroke > 0 {
		dashes := "none"
		if l.dashed {
			dashes = "1.3 .8"
		}
		fmt.Fprintf(&b, `<path d="M-2.75 0h5.5" stroke="%s" stroke-width=".5" stroke-dasharray="%s"/>`, l.color.css(), dashes)
	}
	paint := fmt.Sprintf(`style="fill:%s" stroke="%s" stroke-width=".3"/>`, fill, stroke)
	if l.shape == Circle {
		b.WriteString(`<circle r="1" ` + paint)
	} else if l.shape != 0 {
		b.WriteString(`<path d="` + svgPath(l.shape) + `" ` + paint)
	}
	return b.String() + "</svg>"
}

func (c *Chart) writePage(w io.Writer) error {
	body, err := c.html()
	if err != nil {
		return err
	}
	if path := os.Getenv("FPCA_ECHARTS"); path != "" {
		library, err := os.ReadFile(path)
		if err != nil {
			return fmt.Errorf("FPCA_ECHARTS must name echarts.min.js, or be unset: %w", err)
		}
		body = "<script>" + strings.ReplaceAll(string(library), "</script", `<\/script`) + "</script>" + body
	}
	_, err = io.WriteString(w, page(c.Title, body))
	return err
}
