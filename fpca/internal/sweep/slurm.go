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
)

// withheld matches the variables that Slurm's commands must not see. Default
// filters could hide a live job from squeue and scancel; the cluster is named on
// each command line; sbatch must not wait; and the memory of a job from which
// the sweep is submitted is not that of its tasks.
var withheld = regexp.MustCompile(`^(SQUEUE_|SCANCEL_|(SBATCH|SLURM)_CLUSTERS=|SBATCH_WAIT=|SLURM_MEM_PER_)`)

// slurm runs one of Slurm's commands, with no shell, and returns its output.
// The cluster "" is the local one.
func slurm(ctx context.Context, cluster, name string, args ...string) (string, error) {
	if cluster != "" {
		args = append([]string{"--clusters=" + cluster}, args...)
	}
	cmd := exec.CommandContext(ctx, name, args...)
	cmd.Env = slices.DeleteFunc(os.Environ(), withheld.MatchString)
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
