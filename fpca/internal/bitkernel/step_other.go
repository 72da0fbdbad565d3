//go:build !amd64 || noasm

package bitkernel

// vectorised says whether Step takes the assembly.
var vectorised = false

func stepVector[W Word](*Polynomial, []W, []W, []W) int { return 0 }
