//go:build !noasm

package bitkernel

import (
	"unsafe"

	"golang.org/x/sys/cpu"
)

// vectorised says whether Step takes the assembly. Tests turn it off.
var vectorised = cpu.X86.HasAVX2

// stepVector is Step for the nodes that fill whole vectors. It returns their number.
func stepVector[W Word](p *Polynomial, next, own, around []W) int {
	size := int(unsafe.Sizeof(W(0)))
	stride := size * len(own)
	bytes := stride &^ int(unsafe.Sizeof(vector{})-1)
	if !vectorised || bytes == 0 || len(around) < len(own) {
		return 0
	}
	stepAVX2(p, unsafe.Pointer(&next[0]), unsafe.Pointer(&own[0]), unsafe.Pointer(&around[0]), bytes, stride, len(around)/len(own))
	return bytes / size
}

//go:noescape
func stepAVX2(p *Polynomial, next, own, around unsafe.Pointer, bytes, stride, degree int)
