// Package pages allocates arrays that are read in random order.
package pages

import "unsafe"

// Make returns n zeros, in huge pages where the system has them. With ordinary
// ones, nearly every read of a large graph's data also misses the TLB.
func Make[T any](n int) []T {
	const hugePage = 2 << 20
	s := make([]T, n)
	if size := n * int(unsafe.Sizeof(*new(T))); size >= 2*hugePage {
		adviseHuge(unsafe.Slice((*byte)(unsafe.Pointer(&s[0])), size))
	}
	return s
}
