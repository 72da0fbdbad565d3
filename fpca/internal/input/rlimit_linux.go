package input

import (
	"fmt"
	"math"
	"os"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
	"syscall"
)

// resourceLimits returns the room for the heap that ulimit and prlimit leave.
//
// They count addresses rather than pages in use. So they count the program, its
// threads' stacks and what Go reserves, and also the holes that freed blocks
// leave in the heap.
func resourceLimits() []limit {
	const afterHoles = 0.75
	status, _ := os.ReadFile("/proc/self/status")
	field := func(name string) (n float64) {
		_, rest, _ := strings.Cut(string(status), name)
		_, _ = fmt.Sscan(rest, &n) // Without it, nothing is known to be taken.
		return n
	}
	var heap runtime.MemStats
	runtime.ReadMemStats(&heap)

	// With cgo, each thread yet to start gets a stack and an arena from the C library.
	var threads float64
	if build, ok := debug.ReadBuildInfo(); ok && slices.Contains(build.Settings, debug.BuildSetting{Key: "CGO_ENABLED", Value: "1"}) {
		threads = max(float64(runtime.GOMAXPROCS(0)+5)-field("Threads:"), 0)
	}
	stack := min(resourceLimit(syscall.RLIMIT_STACK), 32<<20)
	const arena, step = 64 << 20, 4 << 20 // Go too reserves its heap by arenas, and maps it in steps.

	room := func(resource int, taken string, spare float64) float64 {
		return max(afterHoles*(resourceLimit(resource)-(1024*field(taken)-float64(heap.HeapSys))-spare), step)
	}
	return []limit{
		{room(syscall.RLIMIT_DATA, "VmData:", 2*step+threads*stack), "the limit on data (ulimit -d)"},
		{room(syscall.RLIMIT_AS, "VmSize:", arena+threads*(stack+arena)), "the limit on addresses (ulimit -v)"},
	}
}

func resourceLimit(resource int) float64 {
	var r syscall.Rlimit
	if syscall.Getrlimit(resource, &r) != nil {
		return math.Inf(1)
	}
	return float64(r.Cur)
}
