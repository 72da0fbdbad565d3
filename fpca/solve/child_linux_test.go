package solve

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"
)

// GoNB ends an interrupted cell with a signal, which cancels no context.
func TestCaDiCaLEndsWithItsParent(t *testing.T) {
	needCaDiCaL(t)
	const asParent = "FPCA_TEST_PARENT"
	if os.Getenv(asParent) != "" {
		t.Fatal(CaDiCaL.Run(t.Context(), regular(t, 5000, 3, 1), problem("1010"), Settings{Sweeps: 1, Conflicts: 10_000_000}))
	}
	parent := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^"+t.Name()+"$")
	parent.Env = append(os.Environ(), asParent+"=1")
	if err := parent.Start(); err != nil {
		t.Fatal(err)
	}
	within := func(holds func() bool) bool {
		for deadline := time.Now().Add(time.Minute); !holds(); time.Sleep(20 * time.Millisecond) {
			if time.Now().After(deadline) {
				return false
			}
		}
		return true
	}
	// A line of /proc/PID/stat starts "PID (NAME) STATE PARENT", and the state of a dead process is Z.
	running := func(stat string) (parent string, ok bool) {
		text, _ := os.ReadFile(stat)
		if f := strings.Fields(string(text)); len(f) > 3 && f[1] == "(cadical)" && f[2] != "Z" {
			return f[3], true
		}
		return "", false
	}
	var solver int
	if !within(func() bool {
		for _, stat := range must(filepath.Glob("/proc/[0-9]*/stat")) {
			if id, _ := running(stat); id == strconv.Itoa(parent.Process.Pid) {
				solver = must(strconv.Atoi(filepath.Base(filepath.Dir(stat))))
			}
		}
		return solver != 0
	}) {
		t.Fatal("cadical did not start")
	}
	_ = syscall.Kill(solver, syscall.SIGSTOP) // Now it cannot end by finishing, or by a closed pipe.
	_ = parent.Process.Kill()
	_ = parent.Wait()
	if !within(func() bool { _, ok := running(fmt.Sprintf("/proc/%d/stat", solver)); return !ok }) {
		_ = syscall.Kill(solver, syscall.SIGKILL)
		t.Error("cadical outlived its parent")
	}
}
