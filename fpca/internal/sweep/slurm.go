package sweep

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

// slurm runs one of Slurm's commands, with no shell, and returns its output.
func slurm(ctx context.Context, name string, args ...string) (string, error) {
	cmd := exec.CommandContext(ctx, name, args...)
	// A user's default filters could hide a live job from squeue and scancel.
	cmd.Env = slices.DeleteFunc(os.Environ(), func(v string) bool {
		return strings.HasPrefix(v, "SQUEUE_") || strings.HasPrefix(v, "SCANCEL_")
	})
	var stderr bytes.Buffer
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	switch {
	case err == nil:
		return strings.TrimSpace(string(out)), nil
	case ctx.Err() != nil:
		return "", ctx.Err()
	case errors.Is(err, exec.ErrNotFound):
		return "", fmt.Errorf("%s is not on the PATH: run --slurm on a login node of a Slurm cluster", name)
	}
	return "", fmt.Errorf("%s failed (%w): %s", name, err, bytes.TrimSpace(stderr.Bytes()))
}

var arrayLimits = regexp.MustCompile(`(?i)\b(?:MaxArraySize\s*=\s*|max_array_tasks=)(\d+)`)

// arrayLimit returns the most tasks that one array may have, up to wanted,
// given the output of "scontrol show config".
func arrayLimit(config string, wanted int) int {
	for _, match := range arrayLimits.FindAllStringSubmatch(config, -1) {
		if limit, err := strconv.Atoi(match[1]); err == nil {
			wanted = min(wanted, limit)
		}
	}
	return wanted
}

// jobFilter selects this user's jobs on the folder. They are known by name, so
// no crash can come between submitting a job and recording that it exists.
func (f *Folder) jobFilter() []string {
	return []string{"--name=" + f.jobName(), "--user=" + strconv.Itoa(os.Getuid())}
}

// liveJob returns the id of a queued or running array on the folder, or "".
func (f *Folder) liveJob(ctx context.Context) (string, error) {
	out, err := slurm(ctx, "squeue", append(f.jobFilter(), "--all", "--noheader", "--format=%F")...)
	id, _, _ := strings.Cut(out, "\n")
	return id, err
}

// cancelJobs cancels the folder's jobs, even though ctx has ended.
func (f *Folder) cancelJobs(ctx context.Context) error {
	ctx, stop := context.WithTimeout(context.WithoutCancel(ctx), time.Minute)
	defer stop()
	_, err := slurm(ctx, "scancel", f.jobFilter()...)
	return err
}
