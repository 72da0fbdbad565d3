//go:build !amd64 || noasm

package statekernel

// vectorised says whether run takes the assembly.
var vectorised = false

func run(code []uint32, r []vector) { runPortable(code, r) }
