package widgets

import (
	"encoding/gob"
	"fmt"
	"html"
	"os"

	"github.com/janpfeifer/gonb/gonbui"
	"github.com/janpfeifer/gonb/gonbui/protocol"
)

// ignoreMath is the class that keeps MathJax from reading $…$ in users' text.
const ignoreMath = "tex2jax_ignore mathjax_ignore"

// An output is one thing in several forms, of which a viewer shows the best that it knows.
type output protocol.DisplayData

func init() { gob.Register(map[string]any{}) } // For the metadata of an output.

func htmlOutput(markup string) output {
	return output{Data: map[protocol.MIMEType]any{protocol.MIMETextHTML: markup}}
}

// withText adds the form for viewers that know no other.
func (o output) withText(text string) output {
	o.Data[protocol.MIMETextPlain] = text
	return o
}

// send adds the output to the running cell, in place of the last one with this id, if there is an id.
func (o output) send(id string) {
	o.DisplayID = id
	gonbui.SendData((*protocol.DisplayData)(&o))
}

func (o output) display() {
	o.send("")
	gonbui.Sync() // Output is lost if the cell's process ends first.
}

// show displays a table or a chart in a notebook.
func show(item Displayable) {
	o, err := item.output()
	if err != nil {
		Warnf("%v", err)
		return
	}
	o.display()
}

// watched reports whether this is a cell that a Jupyter server runs, and not a batch run.
func watched() bool {
	return gonbui.IsNotebook && os.Getenv(protocol.GONB_JUPYTER_KERNEL_ID_ENV) != ""
}

// Warnf shows a warning: in a notebook as a highlighted line, elsewhere on
// standard error. It is safe for concurrent use.
func Warnf(format string, args ...any) {
	message := fmt.Sprintf(format, args...)
	if !gonbui.IsNotebook {
		fmt.Fprintln(os.Stderr, "warning:", message)
		return
	}
	htmlOutput(warningHTML(message)).withText("warning: " + message).display()
}

func warningHTML(message string) string {
	return `<div class="fp-warning ` + ignoreMath + `" style="border-left:4px solid ` + Orange.css() +
		`;padding:4px 8px"><b>Warning:</b> ` + html.EscapeString(message) + `</div>`
}
