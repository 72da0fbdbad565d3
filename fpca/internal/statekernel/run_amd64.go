//go:build !noasm

package statekernel

import "golang.org/x/sys/cpu"

// vectorised says whether run takes the assembly. Tests turn it off.
var vectorised = cpu.X86.HasAVX2

func run(code []uint32, r []vector) {
	if !vectorised || len(code) == 0 {
		runPortable(code, r)
		return
	}
	runAVX2(&code[0], len(code), &r[0], tiny)
}

// runAVX2 is runPortable. It trusts the registers that the code names.
//
//go:noescape
func runAVX2(code *uint32, words int, r *vector, start float64)
