package input

import (
	"errors"
	"runtime/debug"
	"strings"
	"testing"
	"testing/fstest"
)

func least(limits []limit) (bytes float64) {
	for _, l := range limits {
		if bytes == 0 || l.bytes < bytes {
			bytes = l.bytes
		}
	}
	return bytes
}

func TestCgroupLimits(t *testing.T) {
	const (
		v2        = "30 23 0:26 / /sys/fs/cgroup rw,nosuid shared:4 - cgroup2 cgroup2 rw,nsdelegate\n"
		v1        = "33 32 0:30 / /cg/cpu rw - cgroup cgroup rw,cpu\n36 32 0:33 / /cg/my\\040memory rw - cgroup cgroup rw,memory\n"
		docker    = "36 32 0:33 /docker/abc /sys/fs/cgroup/memory ro - cgroup cgroup rw,memory\n"
		unlimited = "9223372036854771712\n"
	)
	for _, c := range []struct {
		name, groups, mounts string
		files                map[string]string
		want                 float64
	}{
		{"no cgroups", "", "", nil, 0},
		{"a Slurm job above its step", "0::/slurm/job_7/step_batch/task_0\n", v2, map[string]string{
			"sys/fs/cgroup/slurm/job_7/step_batch/task_0/memory.max": "max\n",
			"sys/fs/cgroup/slurm/job_7/memory.max":                   "200\n",
			"sys/fs/cgroup/slurm/job_8/memory.max":                   "100\n",
			"sys/fs/cgroup/slurm/memory.max":                         "900\n",
		}, 200},
		{"a container's own root", "0::/\n", v2, map[string]string{"sys/fs/cgroup/memory.max": "500\n", "sys/fs/cgroup/memory.high": "400\n"}, 400},
		{"outside the namespace", "0::/../other\n", v2, map[string]string{"sys/fs/cgroup/memory.max": "500\n"}, 0},
		{"version 1 beside version 2", "4:memory:/a/b\n1:cpu:/c\n0::/\n", v1 + v2, map[string]string{
			"cg/my memory/a/b/memory.limit_in_bytes": unlimited,
			"cg/my memory/a/memory.limit_in_bytes":   "300\n",
			"cg/my memory/c/memory.limit_in_bytes":   "100\n",
		}, 300},
		{"version 1 in a container", "4:memory:/docker/abc/job\n", docker, map[string]string{
			"sys/fs/cgroup/memory/job/memory.limit_in_bytes": "600\n",
			"sys/fs/cgroup/memory/memory.limit_in_bytes":     unlimited,
		}, 600},
		{"version 1 above the container", "4:memory:/docker/abc\n", docker, map[string]string{
			"sys/fs/cgroup/memory/memory.stat": "cache 1\nhierarchical_memory_limit 700\nhierarchical_memsw_limit 800\n",
		}, 700},
	} {
		root := fstest.MapFS{"proc/self/cgroup": {Data: []byte(c.groups)}, "proc/self/mountinfo": {Data: []byte(c.mounts)}}
		for name, text := range c.files {
			root[name] = &fstest.MapFile{Data: []byte(text)}
		}
		if got := least(cgroupLimits(root)); got != c.want {
			t.Errorf("%s: the limit is %v, want %v", c.name, got, c.want)
		}
	}
}

func TestSlurmLimits(t *testing.T) {
	for _, c := range []struct {
		env       map[string]string
		mebibytes float64
	}{
		{map[string]string{"SLURM_CPUS_ON_NODE": "4"}, 0},
		{map[string]string{"SLURM_MEM_PER_NODE": "0"}, 0},
		{map[string]string{"SLURM_MEM_PER_NODE": "300", "SLURM_CPUS_ON_NODE": "4"}, 300},
		{map[string]string{"SLURM_MEM_PER_CPU": "100", "SLURM_CPUS_ON_NODE": "4", "SLURM_CPUS_PER_TASK": "2"}, 400},
		{map[string]string{"SLURM_MEM_PER_CPU": "100"}, 100},
		{map[string]string{"SLURM_MEM_PER_GPU": "100", "SLURM_GPUS_ON_NODE": "2"}, 200},
	} {
		if got := least(slurmLimits(func(name string) string { return c.env[name] })); got != c.mebibytes*(1<<20) {
			t.Errorf("%v gives %v bytes, want %v MiB", c.env, got, c.mebibytes)
		}
	}
}

// spaces is a text without end.
type spaces struct{}

func (spaces) Read(p []byte) (int, error) { return copy(p, strings.Repeat(" ", len(p))), nil }

func TestReadAllStopsAtTheLimit(t *testing.T) {
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(64 << 20))
	if _, err := ReadAll(spaces{}, 10); err == nil || !strings.Contains(err.Error(), "GOMEMLIMIT") || !errors.Is(err, Err) {
		t.Errorf("got %v, want a refusal that names the limit", err)
	}
	long := strings.Repeat("abc", 1<<20)
	if got, err := ReadAll(strings.NewReader(long), 10); err != nil || string(got) != long {
		t.Errorf("read %d of %d bytes: %v", len(got), len(long), err)
	}
}
