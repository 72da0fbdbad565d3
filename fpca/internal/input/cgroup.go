package input

import (
	"io/fs"
	"path"
	"slices"
	"strconv"
	"strings"
)

// cgroupLimits returns the limits on this process's control groups, of either
// version, and on every group above them. The file system is the root.
func cgroupLimits(root fs.FS) (limits []limit) {
	read := func(name string) string {
		text, _ := fs.ReadFile(root, strings.TrimPrefix(name, "/")) // No file, no limit.
		return string(text)
	}
	add := func(text string) {
		if bytes, err := strconv.ParseUint(strings.TrimSpace(text), 10, 64); err == nil && bytes > 0 { // Else "max".
			limits = append(limits, limit{float64(bytes), "the limit of this container or job (its cgroup)"})
		}
	}
	for _, dir := range cgroupFolders(read("/proc/self/cgroup"), read("/proc/self/mountinfo")) {
		// Above memory.high the kernel does not kill a process, but all but stops it.
		for _, file := range []string{"memory.max", "memory.high", "memory.limit_in_bytes"} {
			add(read(path.Join(dir, file)))
		}
		// Version 1 also tells of groups above those that a container can see.
		_, inherited, _ := strings.Cut(read(path.Join(dir, "memory.stat")), "hierarchical_memory_limit ")
		inherited, _, _ = strings.Cut(inherited, "\n")
		add(inherited)
	}
	return limits
}

// cgroupFolders returns the folders of the groups that may limit memory, given
// the texts of /proc/self/cgroup and /proc/self/mountinfo, which proc(5) describes.
func cgroupFolders(groups, mounts string) (dirs []string) {
	hasMemory := func(list string) bool { return slices.Contains(strings.Split(list, ","), "memory") }
	own := make(map[string]string) // By the type of file system.
	for line := range strings.Lines(groups) {
		switch f := strings.SplitN(strings.TrimSuffix(line, "\n"), ":", 3); {
		case len(f) < 3:
		case f[1] == "":
			own["cgroup2"] = f[2]
		case hasMemory(f[1]):
			own["cgroup"] = f[2]
		}
	}
	unescape := strings.NewReplacer(`\040`, " ", `\134`, `\`).Replace
	for line := range strings.Lines(mounts) {
		before, after, _ := strings.Cut(line, " - ")
		place, system := strings.Fields(before), strings.Fields(after)
		if len(place) < 5 || len(system) < 3 || own[system[0]] == "" || system[0] == "cgroup" && !hasMemory(system[2]) {
			continue
		}
		// A container may see only the part of the tree below some group.
		top, mountPoint := unescape(place[3]), unescape(place[4])
		below, visible := strings.CutPrefix(own[system[0]]+"/", strings.TrimSuffix(top, "/")+"/")
		if !visible || strings.HasPrefix(below, "../") {
			continue
		}
		for group := path.Clean(below); group != "." && group != "/"; group = path.Dir(group) {
			dirs = append(dirs, path.Join(mountPoint, group))
		}
		dirs = append(dirs, mountPoint)
	}
	return dirs
}
