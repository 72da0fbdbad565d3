package widgets

import (
	_ "embed"
	"fmt"
	"html"
	"strings"

	"github.com/janpfeifer/gonb/gonbui"
)

const (
	longTable = 12 // rows, beyond which a table sorts and filters
	wideTable = 10 // columns, beyond which it is set tighter
	proseCell = 30 // characters, beyond which a cell may wrap
)

var (
	//go:embed table.css
	tableStyle string
	//go:embed table.js
	tableScript string
)

func (t *Table) output() (output, error) {
	markup, err := t.html()
	if err != nil {
		return output{}, err
	}
	return htmlOutput(markup).withText(t.String()), nil
}

func (t *Table) html() (string, error) {
	if err := t.check(); err != nil {
		return "", err
	}
	var b strings.Builder
	id, long, kind := "fp-"+gonbui.UniqueId(), len(t.Rows) > longTable, "fp-table"
	if long {
		kind += " fp-long"
	}
	fmt.Fprintf(&b, `<div class="%s %s" id="%s"><style>%s</style>`, kind, ignoreMath, id, tableStyle)
	if t.Title != "" {
		b.WriteString(`<div class="fp-title"><b>` + labelHTML(t.Title) + "</b></div>")
	}
	columns := t.shownColumns()
	class := make([]string, len(columns))
	density := ""
	if len(columns) > wideTable {
		density = " fp-wide"
	}
	b.WriteString(`<div class="fp-rows` + density + `"><table><thead><tr>`)
	for j, c := range columns {
		if c.numeric() {
			class[j] = ` class="n"`
		}
		b.WriteString("<th" + class[j] + ">" + labelHTML(c.Title) + "</th>")
	}
	b.WriteString("</tr></thead><tbody>\n")
	for i := range t.Rows {
		b.WriteString("<tr>")
		for j, c := range columns {
			cell, attributes := c.cells[i], class[j]
			if textWidth(cell.shown) > proseCell && class[j] == "" {
				attributes = ` class="p"`
			}
			if long && cell.numeric() {
				attributes += fmt.Sprintf(` data-v="%.9g"`, min(max(cell.value, -1e308), 1e308))
			}
			b.WriteString("<td" + attributes + ">" + cell.html() + "</td>")
		}
		b.WriteString("</tr>\n")
	}
	b.WriteString("</tbody></table></div>")
	for _, f := range t.shownSummary() {
		b.WriteString(`<div class="fp-field">` + labelHTML(f.Title) + ": <b>" + f.Value.html() + "</b></div> ")
	}
	for _, note := range t.Notes {
		b.WriteString(`<div class="fp-note">` + labelHTML(note) + "</div>")
	}
	if long {
		fmt.Fprintf(&b, "<script>{\n%s\nsortAndFilter(%q)}</script>", tableScript, id)
	}
	return b.String() + "</div>", nil
}

func (c Cell) html() string {
	text := html.EscapeString(c.shown)
	switch c.kind {
	case codeCell:
		return "<code>" + text + "</code>"
	case badgeCell:
		return `<span class="b"><span style="color:` + c.color.css() + `">` + shapes[c.shape].glyph + "</span> " + text + "</span>"
	}
	return text
}
