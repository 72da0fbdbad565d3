// Package seed derives independent random streams from one seed. Every piece
// of work names its own stream, so no result depends on the order in which
// threads run.
package seed

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"math/rand/v2"
)

// Derive returns the seed of the stream that the labels name. Labels are
// strings and numbers.
func Derive(seed uint64, labels ...any) uint64 {
	name := fmt.Append(nil, seed)
	for _, label := range labels {
		name = fmt.Appendf(name, "\x00%v", label)
	}
	sum := sha256.Sum256(name)
	return binary.LittleEndian.Uint64(sum[:])
}

// Rand returns the stream that the labels name. It is not safe for concurrent use.
func Rand(seed uint64, labels ...any) *rand.Rand {
	derived := Derive(seed, labels...)
	return rand.New(rand.NewPCG(derived, Derive(derived)))
}
