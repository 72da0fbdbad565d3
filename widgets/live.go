package widgets

import (
	"sync/atomic"
	"time"
)

const liveRefresh = time.Second

// A LiveChart shows a result while it grows. Like a Progress, it appears once
// work has taken a second, and goes when it is closed or the cell is
// interrupted. It draws only in a notebook that is open in a browser. Its
// methods are safe for concurrent use.
type LiveChart struct {
	latest atomic.Pointer[Chart] // nil once it is drawn
	stop   func()
}

// NewLiveChart starts the clock of a chart. The caller must Close it.
func NewLiveChart() *LiveChart {
	if !watched() {
		return &LiveChart{stop: func() {}}
	}
	place := newTransient()
	return startLiveChart(func(c *Chart) {
		if o, err := c.output(); err == nil { // The finished chart reports the error.
			place.show(o)
		}
	}, place.remove)
}

func startLiveChart(draw func(*Chart), remove func()) *LiveChart {
	l := new(LiveChart)
	l.stop = repeat(liveRefresh, func() {
		if c := l.latest.Swap(nil); c != nil {
			draw(c)
		}
	}, remove)
	return l
}

// Update replaces the chart by c, which must not change afterwards. It is
// cheap: drawing happens elsewhere, at most once a second.
func (l *LiveChart) Update(c *Chart) { l.latest.Store(c) }

// Close removes the chart. Further calls do nothing.
func (l *LiveChart) Close() { l.stop() }
