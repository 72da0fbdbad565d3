package widgets

import (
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
	watching bool // for an interrupt
}{shown: map[*transient]bool{}}

func newTransient() *transient { return &transient{id: gonbui.UniqueId()} }

// show replaces what the output holds, unless it has been removed.
func (t *transient) show(o output) {
	transients.Lock()
	defer transients.Unlock()
	if t.removed {
		return
	}
	if !transients.watching {
		transients.watching = true
		interrupts := make(chan os.Signal, 1)
		signal.Notify(interrupts, os.Interrupt)
		go removeAllOn(interrupts)
	}
	transients.shown[t] = true
	o.send(t.id)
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
// that it ends the cell unless the cell has a handler of its own.
func removeAllOn(interrupts chan os.Signal) {
	<-interrupts
	transients.Lock()
	defer transients.Unlock()
	for t := range transients.shown {
		t.removeLocked()
	}
	signal.Stop(interrupts)
	transients.watching = false
	if self, err := os.FindProcess(os.Getpid()); err == nil {
		_ = self.Signal(os.Interrupt)
	}
}
