package input

import (
	"bytes"
	"io"
	"os"
)

// ReadAll is io.ReadAll for text that takes perByte times its size in memory by
// the time it is decoded. It reads in pieces, and refuses before memory runs out.
func ReadAll(r io.Reader, perByte float64) ([]byte, error) {
	var pieces [][]byte
	for size := 0; ; {
		piece, err := io.ReadAll(io.LimitReader(r, 1<<20))
		pieces, size = append(pieces, piece), size+len(piece)
		if err := Memory(perByte*float64(size), "reading this file", "use a smaller one"); err != nil {
			return nil, err
		}
		if err != nil || len(piece) == 0 {
			return bytes.Join(pieces, nil), err
		}
	}
}

// ReadFile is ReadAll for the file at a path.
func ReadFile(path string, perByte float64) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return ReadAll(file, perByte)
}
