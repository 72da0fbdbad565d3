package widgets

import (
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"time"

	"github.com/janpfeifer/gonb/gonbui"
)

const (
	progressDelay   = time.Second
	progressRefresh = 250 * time.Millisecond
	progressLogGap  = 10 * time.Second // between lines, when standard error is not a terminal
)

// A Progress is a bar that appears once work has taken a second, and goes when
// it is closed. In a notebook it is an output of the cell, which an interrupt
// removes too; elsewhere it is written to standard error. Its methods are safe
// for concurrent use.
type Progress struct {
	label string
	start time.Time
	stop  func()

	mu          sync.Mutex
	done, total int
}

// NewProgress starts the clock of a bar. The caller must Close it.
func NewProgress(label string) *Progress {
	if gonbui.IsNotebook {
		return startProgress(label, notebookBar{newTransient()})
	}
	info, err := os.Stderr.Stat()
	return startProgress(label, &textBar{w: os.Stderr, terminal: err == nil && info.Mode()&os.ModeCharDevice != 0})
}

// A bar is the place where a Progress is drawn. A negative fraction is unknown.
type bar interface {
	draw(label string, fraction float64, status string)
	clear()
}

func startProgress(label string, b bar) *Progress {
	p := &Progress{label: label, start: time.Now()}
	p.stop = repeat(progressRefresh, func() {
		fraction, status := p.status()
		b.draw(p.label, fraction, status)
	}, b.clear)
	return p
}

// repeat calls draw after progressDelay and then at every interval, until stop
// is called. If it has drawn by then, it calls remove before stop returns.
func repeat(interval time.Duration, draw, remove func()) (stop func()) {
	closing, closed := make(chan struct{}), make(chan struct{})
	go func() {
		defer close(closed)
		select {
		case <-closing:
			return
		case <-time.After(progressDelay):
		}
		for {
			draw()
			select {
			case <-closing:
				remove()
				return
			case <-time.After(interval):
			}
		}
	}()
	return sync.OnceFunc(func() {
		close(closing)
		<-closed
	})
}

// Update records that done of total steps are finished. It is cheap: drawing
// happens elsewhere, a few times a second.
func (p *Progress) Update(done, total int) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.done, p.total = done, total
}

// Close removes the bar. Further calls do nothing.
func (p *Progress) Close() { p.stop() }

func (p *Progress) status() (fraction float64, status string) {
	p.mu.Lock()
	done, total := p.done, p.total
	p.mu.Unlock()
	elapsed := time.Since(p.start)
	if total <= 0 {
		return -1, elapsed.Round(time.Second).String() + " so far"
	}
	done = min(max(done, 0), total)
	fraction = float64(done) / float64(total)
	percent := int(100 * fraction)
	if done == 0 || done == total {
		return fraction, fmt.Sprintf("%d%%, %v so far", percent, elapsed.Round(time.Second))
	}
	left := time.Duration(min(float64(elapsed)*(1-fraction)/fraction, 1e18))
	return fraction, fmt.Sprintf("%d%%, about %v left", percent, max(left.Round(time.Second), time.Second))
}

type notebookBar struct{ place *transient }

func (b notebookBar) draw(label string, fraction float64, status string) {
	value := ""
	if fraction >= 0 {
		value = fmt.Sprintf(` value="%.3f"`, fraction)
	}
	b.place.show(htmlOutput(`<div class="fp-progress ` + ignoreMath + `">` + labelHTML(label) +
		` <progress` + value + `></progress> ` + status + `</div>`))
}

func (b notebookBar) clear() { b.place.remove() }

type textBar struct {
	w        io.Writer
	terminal bool
	width    int // of the line on the terminal
	last     time.Time
}

func (b *textBar) draw(label string, _ float64, status string) {
	line := printable(labelText(label)) + ": " + status
	switch {
	case b.terminal:
		b.width = max(b.width, textWidth(line))
		_, _ = fmt.Fprintf(b.w, "\r%-*s", b.width, line)
	case time.Since(b.last) >= progressLogGap:
		b.last = time.Now()
		_, _ = fmt.Fprintln(b.w, line)
	}
}

func (b *textBar) clear() {
	if b.terminal {
		_, _ = fmt.Fprint(b.w, "\r"+strings.Repeat(" ", b.width)+"\r")
	}
}
