package widgets

import (
	"bytes"
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

func TestProgress(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		work := func(terminal bool, d time.Duration) string {
			var out bytes.Buffer
			p := startProgress("φ_{s}", &textBar{w: &out, terminal: terminal})
			p.Update(1, 4)
			time.Sleep(d)
			p.Close()
			p.Close()
			return out.String()
		}
		if got := work(true, 900*time.Millisecond); got != "" {
			t.Errorf("quick work printed %q", got)
		}
		if got, want := work(false, 12*time.Second), "φ_s: 25%, about 3s left\nφ_s: 25%, about 33s left\n"; got != want {
			t.Errorf("the log is %q, want %q", got, want)
		}
		line := "φ_s: 25%, about 3s left"
		if got, want := work(true, 1100*time.Millisecond), "\r"+line+"\r"+strings.Repeat(" ", 23)+"\r"; got != want {
			t.Errorf("the terminal got %q, want %q", got, want)
		}
	})
}
