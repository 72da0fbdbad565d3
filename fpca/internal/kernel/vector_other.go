//go:build !amd64 || noasm

package kernel

func sweepVector(*Buffers, *Span, *Step, *laneSums) int { return 0 }

func sweepBlocksVector(*Buffers, *Part, *Step, *laneSums) bool { return false }
