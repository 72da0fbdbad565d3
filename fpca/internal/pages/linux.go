//go:build linux

package pages

import (
	"os"
	"unsafe"

	"golang.org/x/sys/unix"
)

func adviseHuge(bytes []byte) {
	unaligned := -uintptr(unsafe.Pointer(&bytes[0])) % uintptr(os.Getpagesize())
	_ = unix.Madvise(bytes[unaligned:], unix.MADV_HUGEPAGE) // Only advice: a refusal costs speed alone.
}
