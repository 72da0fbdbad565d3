package kernel

import (
	"os"
	"unsafe"

	"golang.org/x/sys/unix"
)

// adviseHugePages asks for messages to lie in huge pages. With ordinary ones,
// nearly every read of a large graph's messages also misses the TLB.
func adviseHugePages(messages []Message) {
	const hugePage = 2 << 20
	start := unsafe.Pointer(unsafe.SliceData(messages))
	bytes := unsafe.Slice((*byte)(start), len(messages)*int(unsafe.Sizeof(Message{})))
	if len(bytes) < 2*hugePage {
		return
	}
	unaligned := -uintptr(start) % uintptr(os.Getpagesize())
	_ = unix.Madvise(bytes[unaligned:], unix.MADV_HUGEPAGE) // only advice: a refusal costs speed alone
}
