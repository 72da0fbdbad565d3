//go:build long && linux

package sweep

import (
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// awkward is a folder's name that a shell, or Slurm's patterns, would mangle.
const awkward = `a b %j $(exit 1);'"\`

// command is a run of the real fpca.
type command struct {
	*exec.Cmd
	stdout strings.Builder
	stderr *os.File
}

func start(t *testing.T, args ...string) *command {
	t.Helper()
	stderr, err := os.Create(filepath.Join(t.TempDir(), "stderr"))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = stderr.Close() })
	c := &command{Cmd: exec.CommandContext(t.Context(), "fpca", args...), stderr: stderr}
	c.Stdout, c.Stderr = &c.stdout, stderr
	if err := c.Start(); err != nil {
		t.Fatal(err)
	}
	return c
}

// said returns the command's messages so far.
func (c *command) said() string {
	text, _ := os.ReadFile(c.stderr.Name())
	return string(text)
}

// ends waits for the command, checks its status and messages, and returns its output.
func (c *command) ends(t *testing.T, status int, messages ...string) string {
	t.Helper()
	if err := c.Wait(); c.ProcessState.ExitCode() != status {
		t.Fatalf("%q: %v, want status %d\n%s", c.Args, err, status, c.said())
	}
	for _, message := range messages {
		if !strings.Contains(c.said(), message) {
			t.Errorf("%q did not say %q:\n%s", c.Args, message, c.said())
		}
	}
	return c.stdout.String()
}

// stall makes whichever task comes to the unit wait there, as for another run.
func stall(t *testing.T, dir string, unit int) (release func()) {
	t.Helper()
	if err := os.MkdirAll(filepath.Join(dir, unitsDir), 0o777); err != nil {
		t.Fatal(err)
	}
	release, _ = claim((&Folder{Dir: dir}).path(unit, claimExt))
	return release
}

func awaitMissing(t *testing.T, dir string, units ...int) {
	t.Helper()
	eventually(t, "only the stalled units are missing", func() bool {
		f, err := Open(dir)
		return err == nil && slices.Equal(f.Missing(), units)
	})
}

// localRows returns a sweep's output, which must not depend on the number of cores.
func localRows(t *testing.T, sweep []string, rows int) string {
	t.Helper()
	t.Setenv("GOMAXPROCS", "1")
	one := start(t, append(sweep, "--out", t.TempDir())...).ends(t, 0)
	t.Setenv("GOMAXPROCS", "")
	all := start(t, append(sweep, "--out", t.TempDir())...).ends(t, 0)
	var parsed struct{ Rows []any }
	if err := json.Unmarshal([]byte(one), &parsed); err != nil || len(parsed.Rows) != rows || one != all {
		t.Fatalf("want the same %d rows (%v)\none core:\n%s\nall cores:\n%s", rows, err, one, all)
	}
	return one
}

func TestSlurm(t *testing.T) {
	startClusters(t)
	bin := filepath.Join(t.TempDir(), awkward)
	if out, err := exec.Command("go", "build", "-o", filepath.Join(bin, "fpca"), "../../cmd/fpca").CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	t.Setenv("PATH", bin+":"+os.Getenv("PATH"))
	t.Setenv("FPCA_CACHE", t.TempDir())
	t.Setenv("FPCA_SCALE", "")
	search := strings.Fields("sweep reinforce --rule 1000 --rule -0+0 --nodes 200 --graphs 5 --seed 7 --format json")
	classify := strings.Fields("sweep classify --rule ---- --rule 1+-0 --rule -0+0 --rule 0100 --rule 1+-00 --format json")

	t.Run("killed task", func(t *testing.T) {
		want := localRows(t, search, 10)
		dir := filepath.Join(t.TempDir(), awkward)
		args := slices.Concat(search, []string{"--out", dir},
			strings.Fields("--slurm --partition chosen --account physics --time 5 --mem 300M --sbatch=--comment=hello"))

		release := stall(t, dir, 5) // Task 1 has units 1, 5 and 9.
		first := start(t, args...)
		awaitMissing(t, dir, 5)
		var job string
		eventually(t, "one task is left", func() bool {
			job = ask(t, "squeue", "--noheader", "--format=%i")
			return !strings.Contains(job, "\n")
		})
		if got, want := ask(t, "squeue", "--noheader", "--format=%K %P %a %l %m %k"), "1 chosen physics 5:00 300M hello"; got != want {
			t.Errorf("the task has options %q, want %q", got, want)
		}
		ask(t, "scancel", "--batch", "--signal=KILL", job)
		first.ends(t, 1, "10 units in 4 tasks", "1 unit of 10 failed", "rule -0+0 on graph 2")

		release()
		if got := start(t, args...).ends(t, 0, "1 unit in 1 task"); got != want {
			t.Errorf("through Slurm:\n%s\nhere:\n%s", got, want)
		}
		nodes := ask(t, "squeue", "--noheader", "--states=all", "--format=%N")
		if !strings.Contains(nodes, "one") || !strings.Contains(nodes, "two") {
			t.Errorf("tasks ran on %q, want both nodes", nodes)
		}
	})

	t.Run("interrupt, detach and follow", func(t *testing.T) {
		want := localRows(t, classify, 5)
		dir := t.TempDir()
		args := slices.Concat(classify, []string{"--out", dir, "--slurm", "--tasks", "2"})

		start(t, append(args, "--partition", "absent")...).ends(t, 1, "invalid partition")

		release := stall(t, dir, 0)
		interrupted := start(t, args...)
		awaitMissing(t, dir, 0)
		if err := interrupted.Process.Signal(os.Interrupt); err != nil {
			t.Fatal(err)
		}
		interrupted.ends(t, 1, "5 units in 2 tasks", "Cancelled")
		awaitEmptyQueue(t)

		start(t, append(args, "--detach")...).ends(t, 0, "1 unit in 1 task")
		start(t, append(args, "--detach")...).ends(t, 0, "still working", "4 of 5 units")
		follower := start(t, append(args, "--resubmit", "1")...)
		eventually(t, "the job is followed", func() bool { return strings.Contains(follower.said(), "still working") })
		ask(t, "scancel", ask(t, "squeue", "--noheader", "--format=%F"))
		eventually(t, "its unit is submitted again", func() bool { return strings.Contains(follower.said(), "Submitted") })
		release()
		if got := follower.ends(t, 0); got != want {
			t.Errorf("through Slurm:\n%s\nhere:\n%s", got, want)
		}
	})

	// small returns a sweep of three units in a new folder.
	small := func(t *testing.T) (args []string, dir string) {
		dir = t.TempDir()
		return strings.Fields("sweep classify --rs-only --rule 1+-0 --rule 0100 --rule 1000 --slurm --out " + dir), dir
	}

	t.Run("jobs that cannot start", func(t *testing.T) {
		heldArgs, heldDir := small(t)
		with := func(options string) *command {
			args, _ := small(t)
			return start(t, append(args, strings.Fields(options)...)...)
		}
		hold := start(t, append(heldArgs, "--sbatch=--hold")...)
		long, detached, down := with("--partition brief --time 5"), with("--partition brief --time 5 --detach"), with("--partition down")
		with("--account capped").ends(t, 1, "AssocMaxSubmitJobLimit", "3 tasks", "--tasks")
		with("--account capped --tasks 2 --time 20").ends(t, 1, "AssocMaxWallDurationPerJobLimit", "is cancelled")
		long.ends(t, 1, "PartitionTimeLimit", "is cancelled", "--time")
		detached.ends(t, 1, "PartitionTimeLimit", "is cancelled")
		down.ends(t, 1, "PartitionDown", "stays queued")
		hold.ends(t, 1, "JobHeldUser", "scontrol release")
		if _, err := os.Stat(filepath.Join(heldDir, unitsDir)); err != nil {
			t.Errorf("before any task ran: %v", err)
		}

		ask(t, "scancel", "--partition=down")
		ask(t, "scontrol", "release", ask(t, "squeue", "--noheader", "--format=%F"))
		if again := start(t, heldArgs...); again.ends(t, 0) == "" || strings.Contains(again.said(), "Submitted") {
			t.Errorf("the released job was not followed:\n%s", again.said())
		}
		with("--partition brief,usual --time 5").ends(t, 0)
	})

	t.Run("too little memory", func(t *testing.T) {
		for _, memory := range []string{"--mem=200M", "--sbatch=--mem-per-cpu=200M"} {
			args := strings.Fields("sweep reinforce --rule 1000 --nodes 2000000 --slurm --out " + t.TempDir())
			start(t, append(args, memory)...).ends(t, 1, "0.157 GB can be used here", "--mem")
		}
	})

	t.Run("limit on running tasks", func(t *testing.T) {
		t.Setenv("SBATCH_WAIT", "1")
		for _, option := range []string{"--max-running=2", "--sbatch=--array=0-99%2"} {
			args, _ := small(t)
			start(t, append(args, option, "--detach", "--sbatch=--hold", "--sbatch=--wait")...).ends(t, 0, "3 tasks, 2 at a time")
			if got := ask(t, "squeue", "--noheader", "--format=%K"); got != "0-2%2" {
				t.Errorf("with %s the array is %q", option, got)
			}
			ask(t, "scancel", "--partition=usual")
			awaitEmptyQueue(t)
		}
	})

	t.Run("another cluster", func(t *testing.T) {
		args, dir := small(t)
		release := stall(t, dir, 0)
		t.Setenv("SBATCH_CLUSTERS", "far")
		interrupted := start(t, args...)
		awaitMissing(t, dir, 0)
		if err := interrupted.Process.Signal(os.Interrupt); err != nil {
			t.Fatal(err)
		}
		interrupted.ends(t, 1, " on far: 3 units", "Cancelled")
		awaitEmptyQueue(t, "--clusters=far")

		start(t, append(args, "--detach")...).ends(t, 0, " on far: 1 unit")
		t.Setenv("SBATCH_CLUSTERS", "")
		follower := start(t, args...)
		eventually(t, "the job is followed", func() bool { return strings.Contains(follower.said(), " on far is still working") })
		release()
		if follower.ends(t, 0) == "" || strings.Contains(follower.said(), "Submitted") {
			t.Errorf("the job was not just followed:\n%s", follower.said())
		}

		args, _ = small(t)
		start(t, append(args, "--sbatch=--clusters=far,near")...).ends(t, 0)
	})
}
