package widgets

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/janpfeifer/gonb/gonbui"
)

// A Format is a way to write a table or a chart.
type Format string

// Tables are written as PlainText, CSV, JSON, LaTeX or HTML; charts as HTML,
// SVG, PDF or PNG.
const (
	PlainText Format = "table"
	CSV       Format = "csv"
	JSON      Format = "json"
	LaTeX     Format = "latex"
	HTML      Format = "html"
	SVG       Format = "svg"
	PDF       Format = "pdf"
	PNG       Format = "png"
)

var formatByExtension = map[string]Format{
	".txt": PlainText, ".csv": CSV, ".json": JSON, ".tex": LaTeX,
	".html": HTML, ".svg": SVG, ".pdf": PDF, ".png": PNG,
}

// save renders in memory first, so that a failure leaves an older file alone.
func save(path string, write func(io.Writer, Format) error, extensions ...string) (err error) {
	defer func() {
		if err != nil && gonbui.IsNotebook { // Cells often ignore the error.
			Warnf("saving failed: %v", err)
		}
	}()
	for _, ext := range extensions {
		if !strings.EqualFold(ext, filepath.Ext(path)) {
			continue
		}
		var buf bytes.Buffer
		if err := write(&buf, formatByExtension[ext]); err != nil {
			return err
		}
		return os.WriteFile(path, buf.Bytes(), 0o666)
	}
	return fmt.Errorf("cannot tell the format of %q: end its name in one of %s", path, strings.Join(extensions, " "))
}

// page wraps a fragment as a document that follows the system's theme.
func page(title, body string) string {
	return `<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width,initial-scale=1">
<link rel="icon" href="data:,"><title>` + labelHTML(labelText(title)) + `</title>
<style>:root{color-scheme:light dark}body{font:15px system-ui,sans-serif;margin:2em}</style></head>
<body>` + body + "</body></html>\n"
}
