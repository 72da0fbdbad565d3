//go:build linux || darwin

package sweep

import (
	"bufio"
	"context"
	"fmt"
	"os"
	"os/exec"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"
	"time"
)

// TestMain lets the test binary stand in for another run on a folder.
func TestMain(m *testing.M) {
	dir := os.Getenv("SWEEP_TEST_FOLDER")
	if dir == "" {
		os.Exit(m.Run())
	}
	if err := runUntilTrouble(dir, os.Args[1]); err != nil {
		fmt.Println(err)
	}
}

// runUntilTrouble finishes five units, and at the sixth hangs or runs out of disk.
func runUntilTrouble(dir, trouble string) error {
	f, err := Create(dir, squares())
	if err != nil {
		return err
	}
	return f.Run(context.Background(), f.Missing(), Work{Compute: func(ctx context.Context, unit int) (any, error) {
		if unit == 5 && trouble == "hang" {
			fmt.Println("hanging")
			time.Sleep(time.Minute)
		} else if unit == 5 {
			// As on a full disk, a write stores its first bytes and then fails.
			if err := syscall.Setrlimit(syscall.RLIMIT_FSIZE, &syscall.Rlimit{Cur: 20, Max: 20}); err != nil {
				return nil, err
			}
		}
		return square(ctx, unit)
	}})
}

// otherRun starts runUntilTrouble, and returns the first line that it prints.
func otherRun(t *testing.T, dir, trouble string) (*os.Process, string) {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), os.Args[0], trouble)
	cmd.Env = append(os.Environ(), "SWEEP_TEST_FOLDER="+dir, "GOMAXPROCS=1")
	out, err := cmd.StdoutPipe()
	if err == nil {
		err = cmd.Start()
	}
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = cmd.Wait() })
	line, err := bufio.NewReader(out).ReadString('\n')
	if err != nil {
		t.Fatal(err)
	}
	return cmd.Process, line
}

func TestFullDiskLosesNothing(t *testing.T) {
	dir := t.TempDir()
	_, message := otherRun(t, dir, "full disk")
	wantError(t, fmt.Errorf("%s", message), "storing rule ---- on graph 1", "finished units are kept")
	if _, err := os.Stat(create(t, dir).path(5, finishedExt)); err == nil {
		t.Error("a half-written unit is in place")
	}
	resume(t, dir, 5, 6, 7, 8, 9, 10, 11)
}

func TestKilledRunLosesNothingAndIsTakenOver(t *testing.T) {
	dir := t.TempDir()
	other, _ := otherRun(t, dir, "hang")
	f := create(t, dir)
	var killed atomic.Bool
	err := f.Run(t.Context(), f.Missing(), Work{Compute: func(ctx context.Context, unit int) (any, error) {
		if unit < 5 || unit == 5 && !killed.Load() {
			t.Errorf("computed unit %d, which is the other run's", unit)
		}
		return square(ctx, unit)
	}, Progress: func(done, total int) {
		if done == total-1 {
			killed.Store(true)
			if err := other.Kill(); err != nil {
				t.Error(err)
			}
		}
	}})
	if err != nil {
		t.Fatal(err)
	}
	resume(t, dir)
}

func TestRunsOnOneFolderShareTheWork(t *testing.T) {
	dir := t.TempDir()
	var (
		wg       sync.WaitGroup
		computed atomic.Int32
	)
	for range 3 {
		f := create(t, dir)
		wg.Go(func() {
			err := f.Run(t.Context(), f.Missing(), Work{Compute: func(ctx context.Context, unit int) (any, error) {
				computed.Add(1)
				time.Sleep(5 * time.Millisecond)
				return square(ctx, unit)
			}})
			if err != nil {
				t.Error(err)
			}
		})
	}
	if wg.Wait(); computed.Load() != 12 {
		t.Errorf("12 units were computed %d times", computed.Load())
	}
	resume(t, dir)
}
