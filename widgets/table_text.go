package widgets

import (
	"strings"
	"unicode"

	"golang.org/x/text/width"
)

// String returns the table as aligned text.
func (t *Table) String() string {
	lines := make([]string, len(t.Rows)+2)
	for _, c := range t.shownColumns() {
		texts := []string{printable(labelText(c.Title)), ""}
		for _, cell := range c.cells {
			texts = append(texts, printable(cell.shown))
		}
		widest := 0
		for _, s := range texts {
			widest = max(widest, textWidth(s))
		}
		texts[1] = strings.Repeat("─", widest)
		right := c.numeric()
		for i, s := range texts {
			pad := strings.Repeat(" ", widest-textWidth(s))
			if right {
				lines[i] += pad + s + "  "
			} else {
				lines[i] += s + pad + "  "
			}
		}
	}
	if len(t.Columns) == 0 {
		lines = nil
	}
	if t.Title != "" {
		lines = append([]string{printable(labelText(t.Title))}, lines...)
	}
	for _, f := range t.shownSummary() {
		lines = append(lines, printable(labelText(f.Title)+": "+f.Value.shown))
	}
	for _, note := range t.Notes {
		lines = append(lines, printable(labelText(note)))
	}
	var b strings.Builder
	for _, line := range lines {
		b.WriteString(strings.TrimRight(line, " ") + "\n")
	}
	return b.String()
}

// printable blanks line breaks and terminal escapes.
func printable(s string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, s)
}

// textWidth returns the number of terminal columns that s takes.
func textWidth(s string) int {
	n := 0
	for _, r := range s {
		switch kind := width.LookupRune(r).Kind(); {
		case unicode.Is(unicode.Mn, r):
		case kind == width.EastAsianWide || kind == width.EastAsianFullwidth:
			n += 2
		default:
			n++
		}
	}
	return n
}
