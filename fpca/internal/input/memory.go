package input

import (
	"cmp"
	"os"
	"runtime/debug"
	"slices"
	"strconv"
	"sync"

	"github.com/pbnjay/memory"
)

// A limit is a bound on the memory of this process.
type limit struct {
	bytes  float64
	source string // As in "the limit of this container".
}

// Memory refuses work that needs more bytes than MemoryLimit. The size is a
// float so that callers can multiply huge counts without overflow.
func Memory(bytes float64, what, cure string) error {
	b := budget()
	if !(bytes <= b.bytes) {
		return Errorf("%s needs about %.3g GB of memory, and %.3g GB can be used here, by %s: %s", what, bytes/1e9, b.bytes/1e9, b.source, cure)
	}
	if bytes > b.bytes/8 { // Garbage could now make the difference.
		ConfineHeap()
	}
	return nil
}

// MemoryLimit returns the bytes that one call may use: three quarters of the
// tightest limit, or GOMEMLIMIT if that is less.
func MemoryLimit() float64 { return budget().bytes }

func budget() limit {
	b := tightest()
	b.bytes *= 0.75
	if own := float64(debug.SetMemoryLimit(-1)); own < b.bytes {
		return limit{own, "GOMEMLIMIT"}
	}
	return b
}

// ConfineHeap tells the garbage collector of the tightest limit, unless it has a
// lower one. Left alone, it lets the heap grow to twice what is in use.
func ConfineHeap() {
	if bytes := int64(0.85 * tightest().bytes); bytes < debug.SetMemoryLimit(-1) {
		debug.SetMemoryLimit(bytes)
	}
}

var tightest = sync.OnceValue(func() limit {
	const laptop = 8 << 30 // Assumed if the system does not tell.
	machine := limit{float64(cmp.Or(memory.TotalMemory(), laptop)), "the size of this machine"}
	all := slices.Concat([]limit{machine}, slurmLimits(os.Getenv), cgroupLimits(os.DirFS("/")), resourceLimits())
	return slices.MinFunc(all, func(a, b limit) int { return cmp.Compare(a.bytes, b.bytes) })
})

// slurmLimits reads what a job was given, which not every cluster enforces by a
// cgroup. The variables are in MiB, and zero stands for the whole node.
func slurmLimits(getenv func(string) string) (limits []limit) {
	number := func(name string) float64 {
		n, _ := strconv.ParseUint(getenv(name), 10, 32) // Zero if it is unset.
		return float64(n)
	}
	for _, mebibytes := range []float64{
		number("SLURM_MEM_PER_NODE"),
		number("SLURM_MEM_PER_CPU") * cmp.Or(number("SLURM_CPUS_ON_NODE"), number("SLURM_CPUS_PER_TASK"), 1),
		number("SLURM_MEM_PER_GPU") * cmp.Or(number("SLURM_GPUS_ON_NODE"), 1),
	} {
		if mebibytes > 0 {
			limits = append(limits, limit{mebibytes * (1 << 20), "this Slurm job's --mem"})
		}
	}
	return limits
}
