package input

import (
	"io"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// UTF8Reader drops a byte-order mark, and decodes the UTF-16 that it may
// announce. Some editors add one, and PowerShell's > writes UTF-16.
func UTF8Reader(r io.Reader) io.Reader {
	return transform.NewReader(r, unicode.BOMOverride(transform.Nop))
}

// UTF8 is [UTF8Reader] for text in memory.
func UTF8(text []byte) []byte {
	text, _, _ = transform.Bytes(unicode.BOMOverride(transform.Nop), text) // Invalid bytes become U+FFFD.
	return text
}
