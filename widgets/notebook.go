package widgets

import (
	"fmt"
	"html"
	"os"

	"github.com/janpfeifer/gonb/gonbui"
	"github.com/janpfeifer/gonb/gonbui/protocol"
)

// ignoreMath is the class that keeps MathJax from reading $…$ in users' text.
const ignoreMath = "tex2jax_ignore mathjax_ignore"

// display adds an output to the running cell. Viewers without HTML show the text.
func display(markup, text string) {
	gonbui.SendData(&protocol.DisplayData{Data: map[protocol.MIMEType]any{
		protocol.MIMETextHTML:  markup,
		protocol.MIMETextPlain: text,
	}})
	gonbui.Sync() // Output is lost if the cell's process ends first.
}

// Warnf shows a warning: in a notebook as a highlighted line, elsewhere on
// standard error. It is safe for concurrent use.
func Warnf(format string, args ...any) {
	message := fmt.Sprintf(format, args...)
	if !gonbui.IsNotebook {
		fmt.Fprintln(os.Stderr, "warning:", message)
		return
	}
	display(warningHTML(message), "warning: "+message)
}

func warningHTML(message string) string {
	return `<div class="fp-warning ` + ignoreMath + `" style="border-left:4px solid ` + Orange.css() +
		`;padding:4px 8px"><b>Warning:</b> ` + html.EscapeString(message) + `</div>`
}
