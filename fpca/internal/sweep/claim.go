package sweep

import (
	"cmp"
	"fmt"
	"os"
	"time"
)

// A lock can outlive its run: on NFS after a node's crash, or in a process that
// is stopped. So a run touches its claims, and others take over those it does not.
const (
	touchEvery = 5 * time.Second
	staleAfter = 30 * time.Second
)

// showLife names this process in a claim's file, and touches it until stopped.
// Errors are ignored, since at worst another run computes the unit too.
func showLife(file *os.File) (stop func()) {
	host, _ := os.Hostname()
	_ = file.Truncate(0)
	_, _ = fmt.Fprintf(file, "process %d on %s", os.Getpid(), host)
	done := make(chan struct{})
	go func() {
		for ticks := time.Tick(touchEvery); ; {
			select {
			case now := <-ticks:
				_ = os.Chtimes(file.Name(), now, now)
			case <-done:
				return
			}
		}
	}()
	return func() { close(done) }
}

// A claimWatch follows the claims of other runs. It compares a file's time only
// with its earlier one, since the clocks of two machines may differ.
type claimWatch struct {
	folder *Folder
	logf   func(format string, args ...any) // May be nil.
	seen   map[int]sighting
	told   bool
}

type sighting struct{ touched, since time.Time }

// look says once whom the units wait for, and removes claims that are stale.
func (w *claimWatch) look(units []int, now time.Time) {
	const quiet = time.Second // Runs that share a folder often wait this long.
	if w.seen == nil {
		w.seen = make(map[int]sighting)
	}
	for _, unit := range units {
		path := w.folder.path(unit, claimExt)
		text, _ := os.ReadFile(path) // Opening a file also makes NFS fetch its time afresh.
		holder := cmp.Or(string(text), "another run")
		info, err := os.Stat(path)
		switch last, known := w.seen[unit]; {
		case err != nil:
		case !known || !last.touched.Equal(info.ModTime()):
			w.seen[unit] = sighting{info.ModTime(), now}
		case now.Sub(last.since) > staleAfter:
			w.say("taking over %s: %.80s has shown no life for %v", w.folder.Name(unit), holder, staleAfter)
			_ = os.Remove(path) // A new file has a new lock.
			delete(w.seen, unit)
		case now.Sub(last.since) > quiet && !w.told:
			w.say("waiting for %s, which %.80s is computing", w.folder.Name(unit), holder)
			w.told = true
		}
	}
}

func (w *claimWatch) say(format string, args ...any) {
	if w.logf != nil {
		w.logf(format, args...)
	}
}
