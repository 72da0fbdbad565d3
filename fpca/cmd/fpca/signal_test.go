//go:build long && unix

package main

import (
	"bufio"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

// timeout(1) sends its signal twice.
func TestAnEchoedInterruptLosesNothing(t *testing.T) {
	dir := buildCommand(t)
	cmd := exec.CommandContext(t.Context(), filepath.Join(dir, "fpca"),
		"optimize", "--problem=independent-set", "--nodes=20000", "--sweeps=1000000", "--no-cache", "--format=json", "--save", dir)
	var result strings.Builder
	cmd.Stdout = &result
	progress, err := cmd.StderrPipe()
	if err == nil {
		err = cmd.Start()
	}
	if err == nil {
		_, err = bufio.NewReader(progress).ReadString('\n')
	}
	if err != nil {
		t.Fatal(err)
	}
	for range 3 {
		_ = cmd.Process.Signal(os.Interrupt) // It may have ended already.
		time.Sleep(time.Millisecond)
	}
	_, _ = io.Copy(io.Discard, progress)
	if err := cmd.Wait(); err != nil || !strings.Contains(result.String(), `"interrupted": true`) {
		t.Errorf("got %v and %q", err, result.String())
	}
	if _, err := os.Stat(filepath.Join(dir, "solution-0.txt")); err != nil {
		t.Error(err)
	}
}
