//go:build linux || darwin

package sweep

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"testing/synctest"
	"time"
)

func TestOnlyStaleClaimsAreTakenOver(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		f := create(t, t.TempDir())
		if err := os.Mkdir(filepath.Join(f.Dir, unitsDir), 0o777); err != nil {
			t.Fatal(err)
		}
		stale, err := os.Create(f.path(1, claimExt))
		if err != nil {
			t.Fatal(err)
		}
		defer stale.Close()
		if err := syscall.Flock(int(stale.Fd()), syscall.LOCK_EX); err != nil {
			t.Fatal(err)
		}
		release, _ := claim(f.path(0, claimExt))
		if holder, _ := os.ReadFile(f.path(0, claimExt)); !strings.HasPrefix(string(holder), fmt.Sprintf("process %d on ", os.Getpid())) {
			t.Errorf("the claim names %q", holder)
		}
		time.AfterFunc(3*staleAfter, func() {
			if missing := f.Missing(); len(missing) != 1 || missing[0] != 0 {
				t.Errorf("the units %v are missing, want only the one with a live claim", missing)
			}
			release()
		})

		var said strings.Builder
		logf := func(format string, args ...any) { fmt.Fprintf(&said, format+"\n", args...) }
		if err := f.Run(t.Context(), f.Missing(), Work{Compute: square, Logf: logf}); err != nil {
			t.Fatal(err)
		}
		if lines := strings.Split(said.String(), "\n"); len(lines) != 3 ||
			!strings.HasPrefix(lines[0], "waiting for rule ") || !strings.HasPrefix(lines[1], "taking over rule 1010 on graph 0") {
			t.Errorf("the run said:\n%s", &said)
		}
	})
}
