package sweep

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

// clustersFile names the clusters of the last submission, so that a later
// command finds that job whichever cluster it would submit to.
const clustersFile = "clusters"

// A job is an array in Slurm's queue.
type job struct {
	id, cluster string
	reason      string // Why none of its tasks runs; empty if one does.
	outlook     outlook
}

func (j job) String() string {
	if j.cluster != "" {
		return fmt.Sprintf("Slurm job %s on %s", j.id, j.cluster)
	}
	return "Slurm job " + j.id
}

// command spells a Slurm command on the job, for a message.
func (j job) command(name string, args ...string) string {
	if j.cluster != "" {
		name += " --clusters=" + j.cluster
	}
	return strconv.Quote(strings.Join(slices.Concat([]string{name}, args, []string{j.id}), " "))
}

// An outlook says whether waiting for a job is of use.
type outlook int

const (
	willStart outlook = iota
	held              // until somebody releases it
	closed            // until its partition is opened
	forbidden         // since it asks for more than a limit allows
)

// The reason codes are those of squeue(1). Limits on a group, or per user or
// account, are not among them: they free up as other jobs end.
var (
	heldReason      = regexp.MustCompile(`(?i)held|^JobHold`)
	closedReason    = regexp.MustCompile(`^Partition(Down|Inactive)$`)
	forbiddenReason = regexp.MustCompile(`^(Partition(TimeLimit|NodeLimit|Config)|(Assoc|QOS)Max\w+Per(Job|Node)(Limit)?|QOSMin\w+|` +
		`MaxMemPerLimit|BadConstraints|DependencyNeverSatisfied|Invalid(Account|QOS)|(Account|QOS)NotAllowed)$`)
)

func outlookOf(reason, partitions string) outlook {
	switch {
	case heldReason.MatchString(reason):
		return held
	case strings.Contains(partitions, ",") && reason != "DependencyNeverSatisfied":
		return willStart // Slurm shows the reason of one partition, and another may take the job.
	case closedReason.MatchString(reason):
		return closed
	case forbiddenReason.MatchString(reason):
		return forbidden
	}
	return willStart
}

// jobName is the same for every run on this folder, and differs between folders.
func (f *Folder) jobName() string {
	dir, err := filepath.EvalSymlinks(f.Dir)
	if err != nil {
		dir = f.Dir
	}
	return "fpca-" + digest([]byte(dir+f.id))
}

// jobFilter selects this user's jobs on the folder. They are known by name, so
// no crash can come between submitting a job and recording that it exists.
func (f *Folder) jobFilter() []string {
	return []string{"--name=" + f.jobName(), "--user=" + strconv.Itoa(os.Getuid())}
}

// clusters returns those on which the folder may have a job.
func (f *Folder) clusters() []string {
	names, _ := os.ReadFile(filepath.Join(f.Dir, slurmDir, clustersFile)) // Without it, the local one.
	return strings.Split(strings.TrimSpace(string(names)), ",")
}

// liveJob returns the folder's queued or running array, or nil.
func (f *Folder) liveJob(ctx context.Context) (*job, error) {
	for _, cluster := range f.clusters() {
		out, err := slurm(ctx, cluster, "squeue", append(f.jobFilter(), "--all", "--noheader", "--format=%F|%T|%P|%r")...)
		if err != nil {
			return nil, err
		}
		if j := parseQueue(out); j != nil {
			j.cluster = cluster
			return j, nil
		}
	}
	return nil, nil
}

// parseQueue sums up an array's tasks by the one with the best outlook.
func parseQueue(out string) (best *job) {
	for line := range strings.Lines(out) {
		fields := strings.SplitN(strings.TrimSpace(line), "|", 4)
		if len(fields) < 4 { // The heading of a cluster.
			continue
		}
		id, state, partitions, reason := fields[0], fields[1], fields[2], fields[3]
		if state == "REQUEUE_HOLD" || state == "RESV_DEL_HOLD" || state == "SPECIAL_EXIT" {
			reason = "held in the state " + state
		} else if state != "PENDING" {
			return &job{id: id}
		}
		if j := (job{id: id, reason: reason, outlook: outlookOf(reason, partitions)}); best == nil || j.outlook < best.outlook {
			best = &j
		}
	}
	return best
}

// cancelJobs cancels the folder's jobs, even though ctx has ended.
func (f *Folder) cancelJobs(ctx context.Context) (err error) {
	ctx, stop := context.WithTimeout(context.WithoutCancel(ctx), time.Minute)
	defer stop()
	for _, cluster := range f.clusters() {
		_, failure := slurm(ctx, cluster, "scancel", f.jobFilter()...)
		err = errors.Join(err, failure)
	}
	return err
}
