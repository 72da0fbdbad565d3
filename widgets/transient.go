package widgets

import (
	"context"
	"os"
	"os/signal"
	"sync"

	"github.com/janpfeifer/gonb/gonbui"
)

// A transient is an output of a cell that stands only while work goes on. An
// interrupt removes it, although that ends the cell without its deferred calls.
type transient struct {
	id      string
	removed bool
}

// transients holds those that are on the page.
var transients = struct {
	sync.Mutex
	shown    map[*transient]bool
	watching bool                       // for an interrupt
	cancels  map[context.Context]func() // of the work that takes an interrupt itself
}{shown: map[*transient]bool{}, cancels: map[context.Context]func(){}}

func newTransient() *transient { return &transient{id: gonbui.UniqueId()} }

// show replaces what the output holds, unless it has been removed.
func (t *transient) show(o output) {
	transients.Lock()
	defer transients.Unlock()
	if t.removed {
		return
	}
	watchLocked()
	transients.shown[t] = true
	o.send(t.id)
}

func watchLocked() {
	if !transients.watching {
		transients.watching = true
		interrupts := make(chan os.Signal, 1)
		signal.Notify(interrupts, os.Interrupt)
		go removeAllOn(interrupts)
	}
}

// Interruptible returns a context that an interrupt of a notebook's cell cancels.
// Until stop is called, the interrupt does not end the cell, so the work can
// return what it has. Outside a notebook, signals are left to the program.
func Interruptible(ctx context.Context) (_ context.Context, stop func()) {
	ctx, cancel := context.WithCancel(ctx)
	if !gonbui.IsNotebook {
		return ctx, cancel
	}
	transients.Lock()
	defer transients.Unlock()
	watchLocked()
	transients.cancels[ctx] = cancel
	return ctx, func() {
		transients.Lock()
		defer transients.Unlock()
		delete(transients.cancels, ctx)
		cancel()
	}
}

func (t *transient) remove() {
	transients.Lock()
	defer transients.Unlock()
	t.removeLocked()
}

func (t *transient) removeLocked() {
	t.removed = true
	if transients.shown[t] {
		delete(transients.shown, t)
		htmlOutput("").send(t.id)
		gonbui.Sync()
	}
}

// removeAllOn clears the page at an interrupt and then raises it again, so
// that it ends the cell unless the cell has a handler of its own, or the work is Interruptible.
func removeAllOn(interrupts chan os.Signal) {
	<-interrupts
	transients.Lock()
	defer transients.Unlock()
	for t := range transients.shown {
		t.removeLocked()
	}
	signal.Stop(interrupts)
	transients.watching = false
	for _, cancel := range transients.cancels {
		cancel()
	}
	if self, err := os.FindProcess(os.Getpid()); err == nil && len(transients.cancels) == 0 {
		_ = self.Signal(os.Interrupt)
	}
}
