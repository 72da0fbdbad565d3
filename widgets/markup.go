package widgets

import (
	"html"
	"regexp"
)

// A span is a run of text on one level: -1 below the line, 0 on it, 1 above.
type span struct {
	text  string
	level int
}

var scriptPattern = regexp.MustCompile(`([_^])\{([^{}]*)\}`)

// spans splits a label at its subscripts and superscripts.
func spans(label string) []span {
	var out []span
	end := 0
	for _, m := range scriptPattern.FindAllStringSubmatchIndex(label, -1) {
		level := 1
		if label[m[2]] == '_' {
			level = -1
		}
		out = append(out, span{label[end:m[0]], 0}, span{label[m[4]:m[5]], level})
		end = m[1]
	}
	return append(out, span{label[end:], 0})
}

// labelText spells a label for a terminal: φ_int.
func labelText(label string) string {
	return scriptPattern.ReplaceAllString(label, "$1$2")
}

func labelHTML(label string) string {
	return scriptPattern.ReplaceAllStringFunc(html.EscapeString(label), func(s string) string {
		tag := "sup"
		if s[0] == '_' {
			tag = "sub"
		}
		return "<" + tag + ">" + s[2:len(s)-1] + "</" + tag + ">"
	})
}
