package widgets

import (
	"slices"
	"testing"
	"testing/synctest"
	"time"
)

func TestLiveChartDrawsOnlyTheLatest(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var events []string
		live := startLiveChart(func(c *Chart) { events = append(events, c.Title) }, func() { events = append(events, "removed") })
		live.Update(&Chart{Title: "overtaken"})
		live.Update(&Chart{Title: "first"})
		time.Sleep(3500 * time.Millisecond)
		live.Update(&Chart{Title: "second"})
		time.Sleep(time.Second)
		live.Update(&Chart{Title: "too late"})
		live.Close()
		live.Close()
		if want := []string{"first", "second", "removed"}; !slices.Equal(events, want) {
			t.Errorf("got %q, want %q", events, want)
		}
	})
}
