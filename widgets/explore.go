package widgets

import (
	"context"
	"fmt"
	"os"
	"os/signal"
	"time"

	"github.com/janpfeifer/gonb/gonbui"
)

const (
	settleTime = 250 * time.Millisecond // of stillness, before a dragged slider counts
	idleLimit  = 15 * time.Minute       // after which nobody is taken to be watching
)

// A Displayable is a *Table or a *Chart.
type Displayable interface {
	Show()
	output() (output, error)
}

// An Explorer holds the controls and the outputs of a call of Explore.
type Explorer struct {
	id       string
	live     bool // a browser is connected
	controls []*control
	changed  chan struct{}
	shown    int // outputs of this run of the view
	outputs  int // outputs on the page
}

// Explore calls view, which asks for controls with Select, Spell and Slider and
// shows what follows from their values. Whenever a control moves, Explore cancels
// view's context and calls it again. An error from view is shown as a warning.
//
// Explore returns when its Stop button is pressed, the cell is interrupted, ctx
// ends, or no control has moved for 15 minutes. If no browser is connected to
// the kernel, it calls view once, with the initial values.
func Explore(ctx context.Context, view func(ctx context.Context, e *Explorer) error) {
	e := &Explorer{id: "fp-" + gonbui.UniqueId(), changed: make(chan struct{}, 1)}
	ctx, stop := signal.NotifyContext(ctx, os.Interrupt)
	defer stop()
	e.live = connected()
	e.openControls(stop)
	defer e.closeControls()
	for {
		moved := e.run(ctx, view)
		if !e.live || !e.await(ctx, moved) {
			return
		}
	}
}

// run calls view once, and reports whether a control moved meanwhile.
func (e *Explorer) run(ctx context.Context, view func(context.Context, *Explorer) error) (moved bool) {
	ctx, cancel := context.WithCancel(ctx)
	interrupted := make(chan bool)
	go func() {
		select {
		case <-e.changed:
			cancel()
			interrupted <- true
		case <-ctx.Done():
			interrupted <- false
		}
	}()
	e.shown = 0
	e.setStatus("Computing…")
	if err := view(ctx, e); err != nil && ctx.Err() == nil {
		if e.live {
			e.place(htmlOutput(warningHTML(err.Error())))
		} else {
			Warnf("%v", err)
		}
	}
	e.clearStale()
	e.setStatus("")
	cancel()
	return <-interrupted
}

// await reports whether the controls have moved and come to rest.
func (e *Explorer) await(ctx context.Context, moved bool) bool {
	for {
		patience := idleLimit
		if moved {
			patience = settleTime
		}
		select {
		case <-ctx.Done():
			return false
		case <-time.After(patience):
			return moved
		case <-e.changed:
			moved = true
		}
	}
}

// Show displays tables and charts in place of those of the view's last run.
func (e *Explorer) Show(items ...Displayable) {
	for _, item := range items {
		if !e.live {
			item.Show()
			continue
		}
		o, err := item.output()
		if err != nil {
			o = htmlOutput(warningHTML(err.Error()))
		}
		e.place(o)
	}
}

func (e *Explorer) place(o output) {
	o.send(fmt.Sprint(e.id, "-output-", e.shown))
	e.shown++
	e.clearStale()
}

// clearStale keeps old results from standing beside new ones.
func (e *Explorer) clearStale() {
	for i := e.shown; i < e.outputs; i++ {
		gonbui.UpdateHTML(fmt.Sprint(e.id, "-output-", i), "")
	}
	e.outputs = e.shown
}
