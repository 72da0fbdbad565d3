package widgets

import (
	"fmt"
	"html"
	"math"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"github.com/janpfeifer/gonb/gonbui"
	"github.com/janpfeifer/gonb/gonbui/comms"
	"github.com/janpfeifer/gonb/gonbui/dom"
	gonbwidgets "github.com/janpfeifer/gonb/gonbui/widgets"
)

// answerTime is how long a browser may take to answer. GoNB's own controls would wait for ever.
const answerTime = 5 * time.Second

// A control has one or more inputs, each of which picks one of the options.
type control struct {
	label   string
	id      string // of the element that holds it
	options []string
	origin  string // what it was built from, besides the options
	indexes []*atomic.Int64
}

// Select shows a drop-down list and returns the chosen option. The label
// identifies the control. Whenever the options change, the choice returns to
// initial, or to the first option if initial is not among them. With no
// options, Select returns initial.
func Select[T comparable](e *Explorer, label string, options []T, initial T) T {
	if len(options) == 0 {
		return initial
	}
	names := make([]string, len(options))
	for i, o := range options {
		names[i] = fmt.Sprint(o)
	}
	start := max(slices.Index(options, initial), 0)
	return options[e.control(label, names, "", []int{start}, dropDown(names)).chosen(0)]
}

// Spell shows a drop-down list of the alphabet's letters for each letter of
// initial, and returns the word that they spell. The label identifies the
// control. Whenever initial changes, the word returns to it. If initial is
// empty or has a letter from outside the alphabet, Spell returns it.
func Spell[T ~string](e *Explorer, label, alphabet string, initial T) T {
	letters := strings.Split(alphabet, "")
	var starts []int
	for _, letter := range initial {
		starts = append(starts, slices.Index(letters, string(letter)))
	}
	if len(starts) == 0 || slices.Contains(starts, -1) {
		Warnf("control %q cannot spell %q with the letters %q", label, initial, alphabet)
		return initial
	}
	return T(e.control(label, letters, string(initial), starts, dropDown(letters)).String())
}

// A builder adds an input, which starts at an option and reports to an address, to the element parent.
type builder func(parent, address string, start int)

func dropDown(options []string) builder {
	return func(parent, address string, start int) {
		escaped := make([]string, len(options))
		for i, option := range options {
			escaped[i] = html.EscapeString(option)
		}
		gonbwidgets.Select(escaped).SetDefault(start).WithAddress(address).AppendTo(parent).Done()
	}
}

// Slider shows a slider from low to high and returns its value, which starts
// at the step nearest to initial. The label identifies the control. Unless the
// range holds from 1 to 10,000 steps, Slider returns initial.
func Slider(e *Explorer, label string, low, high, step, initial float64) float64 {
	steps := math.Floor((high-low)/step + 1e-9)
	if usable := step > 0 && steps >= 1 && steps <= 10000 && finite(initial); !usable {
		Warnf("slider %q cannot go from %v to %v in steps of %v: give it from 1 to 10,000 steps", label, low, high, step)
		return initial
	}
	values, names := make([]float64, int(steps)+1), make([]string, int(steps)+1)
	for i := range values {
		if v := low + float64(i)*step; math.Abs(v) > 1e-9*step {
			values[i] = short(v) // 0.3, not 0.30000000000000004.
		}
		names[i] = Significant(values[i], 8).shown
	}
	start := int(min(max(math.Round((initial-low)/step), 0), steps))
	c := e.control(label, names, "", []int{start}, func(parent, address string, start int) {
		gonbwidgets.Slider(0, int(steps), start).WithAddress(address).AppendTo(parent).Done()
		dom.Append(parent, "<output></output>")
	})
	i := c.chosen(0)
	e.script(`document.querySelector("#%s output").textContent = %q`, c.id, names[i])
	return values[i]
}

func (c *control) chosen(input int) int {
	return min(max(int(c.indexes[input].Load()), 0), len(c.options)-1)
}

// String joins the chosen options.
func (c *control) String() (chosen string) {
	for input := range c.indexes {
		chosen += c.options[c.chosen(input)]
	}
	return chosen
}

// control returns the control with this label, building it if it, its options or its origin are new.
func (e *Explorer) control(label string, options []string, origin string, starts []int, build builder) *control {
	i := slices.IndexFunc(e.controls, func(c *control) bool { return c.label == label })
	if i < 0 {
		i = len(e.controls)
		e.controls = append(e.controls, &control{label: label, id: fmt.Sprint(e.id, "-control-", i)})
		e.script(`document.getElementById("%s-stop").insertAdjacentHTML("beforebegin", %s)`, e.id,
			quote(`<label id="`+e.controls[i].id+`" style="display:flex;gap:.4em;align-items:center"></label>`))
	}
	c := e.controls[i]
	if slices.Equal(c.options, options) && c.origin == origin {
		return c
	}
	c.options, c.origin, c.indexes = options, origin, nil
	if e.live {
		dom.SetInnerHtml(c.id, "<span>"+labelHTML(label)+"</span>")
	}
	for _, start := range starts {
		index := new(atomic.Int64)
		index.Store(int64(start))
		c.indexes = append(c.indexes, index)
		if !e.live {
			continue
		}
		address := "/fixedpoints/" + gonbui.UniqueId()
		comms.Subscribe(address, func(_ string, value int) {
			if index.Swap(int64(value)) != int64(value) {
				notify(e.changed)
			}
		})
		e.live = answered(func() { build(c.id, address, start) })
	}
	return c
}

// openControls makes the row that holds the controls, above all outputs.
func (e *Explorer) openControls(stop func()) {
	if !e.live {
		gonbui.UpdateHTML(e.id, "")
		return
	}
	gonbui.UpdateHTML(e.id, fmt.Sprintf(`<div class="fp-controls %s" style="display:flex;flex-wrap:wrap;gap:.5em 1.5em;align-items:center">`+
		`<span id="%[2]s-stop"></span><i id="%[2]s-status" role="status"></i></div>`, ignoreMath, e.id))
	address := "/fixedpoints/" + gonbui.UniqueId()
	comms.Subscribe(address, func(_ string, presses int) {
		if presses > 0 {
			stop()
		}
	})
	e.live = answered(func() { gonbwidgets.Button("Stop").WithAddress(address).AppendTo(e.id + "-stop").Done() })
}

// closeControls leaves the controls' values as text, which a saved notebook keeps.
func (e *Explorer) closeControls() {
	var values []string
	for _, c := range e.controls {
		values = append(values, labelHTML(c.label)+" = <b>"+html.EscapeString(c.String())+"</b>")
	}
	gonbui.UpdateHTML(e.id, `<div class="fp-choices `+ignoreMath+`">`+strings.Join(values, ", ")+
		". <i>Run this cell in JupyterLab to move the controls.</i></div>")
	gonbui.Sync()
}

func (e *Explorer) setStatus(text string) {
	e.script(`document.getElementById("%s-status").textContent = %q`, e.id, text)
}

// script runs JavaScript in the connected browser, if any. The element that it
// refers to is gone if the user has cleared the cell.
func (e *Explorer) script(format string, args ...any) {
	if e.live {
		dom.TransientJavascript("try {" + fmt.Sprintf(format, args...) + "} catch {}")
	}
}

// connected reports whether a browser runs this cell's scripts and can reach the kernel.
func connected() bool {
	if !watched() {
		return false
	}
	address, pong := "/fixedpoints/"+gonbui.UniqueId(), make(chan struct{}, 1)
	comms.Subscribe(address, func(string, int) { notify(pong) })
	gonbui.Sync()
	dom.TransientJavascript(fmt.Sprintf("globalThis.gonb_comm?.send(%q, 1)", address))
	return answered(func() { <-pong })
}

// answered reports whether f, which waits for the browser, returns in time.
func answered(f func()) bool {
	done := make(chan struct{})
	go func() {
		defer close(done)
		f()
	}()
	select {
	case <-done:
		return true
	case <-time.After(answerTime):
		return false
	}
}

func notify(c chan<- struct{}) {
	select {
	case c <- struct{}{}:
	default:
	}
}
