package input

import (
	"os"
	"runtime/debug"
	"strconv"
	"strings"
	"sync"

	"github.com/pbnjay/memory"
)

// Memory refuses work that needs more bytes than MemoryLimit. The size is a
// float so that callers can multiply huge counts without overflow.
func Memory(bytes float64, what, cure string) error {
	if limit := MemoryLimit(); !(bytes <= limit) {
		return Errorf("%s needs about %.3g GB of memory, and %.3g GB can be used here: %s", what, bytes/1e9, limit/1e9, cure)
	}
	return nil
}

// MemoryLimit returns the bytes that one call may use: three quarters of the
// machine or its container, or GOMEMLIMIT if that is less.
func MemoryLimit() float64 {
	return min(0.75*installed(), float64(debug.SetMemoryLimit(-1)))
}

var installed = sync.OnceValue(func() float64 {
	total := float64(memory.TotalMemory())
	if total == 0 { // The system does not tell: assume a laptop.
		total = 8 << 30
	}
	for _, path := range []string{"/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"} {
		text, _ := os.ReadFile(path) // No file, no limit.
		if limit, err := strconv.ParseFloat(strings.TrimSpace(string(text)), 64); err == nil {
			total = min(total, limit)
		}
	}
	return total
})
