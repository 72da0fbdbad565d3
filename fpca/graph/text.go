package graph

import (
	"bytes"
	"io"
	"iter"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	textunicode "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/unicode/norm"

	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
)

// readText returns the content of a file as composed Unicode whose lines end in
// "\n". Lines to be skipped are left empty, so that the others keep their numbers.
func (b *builder) readText(r io.Reader) (string, error) {
	data, err := b.unpack(r)
	if err != nil {
		return "", err
	}
	text, err := b.decode(data)
	if err != nil {
		return "", err
	}
	text = strings.TrimRight(text, "\x1a") // DOS marks the end of a file so.
	if strings.ContainsFunc(text, func(r rune) bool { return r == '\r' || r >= utf8.RuneSelf }) {
		text = norm.NFC.String(tidy.Replace(text))
	}
	text = blankLines(text, b.options.Skip)
	if at := strings.IndexFunc(text, func(r rune) bool { return r < ' ' && !unicode.IsSpace(r) }); at >= 0 {
		return "", errorAt(lineAt(text, at), "the byte %#02x is not text: give a graph as %s, or name its %s", text[at], commonFormats, encodingOption)
	}
	return text, nil
}

// tidy unifies line ends and spaces, and drops marks that cannot be seen.
var tidy = strings.NewReplacer(
	"\r\r\n", "\n", "\r\n", "\n", "\r", "\n", "\u0085", "\n", "\u2028", "\n", "\u2029", "\n",
	"\u00a0", " ", "\u202f", " ", "\u3000", " ", "\ufeff", "", "\u200b", "", "\u200e", "", "\u200f", "",
)

var (
	utf16LE = textunicode.UTF16(textunicode.LittleEndian, textunicode.IgnoreBOM)
	utf16BE = textunicode.UTF16(textunicode.BigEndian, textunicode.IgnoreBOM)

	// UTF-32 comes first because its mark begins with that of UTF-16.
	byteOrderMarks = []struct {
		mark, name string
		encoding   encoding.Encoding
	}{
		{"\xff\xfe\x00\x00", "utf-32le", utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)},
		{"\x00\x00\xfe\xff", "utf-32be", utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)},
		{"\xff\xfe", "utf-16le", utf16LE},
		{"\xfe\xff", "utf-16be", utf16BE},
		{"\xef\xbb\xbf", "utf-8", textunicode.UTF8},
	}

	// XML declares its encoding, and DOT its charset.
	declaredEncoding = regexp.MustCompile(`(?:^\s*<\?xml[^>]*\bencoding|\bcharset)\s*=\s*["']?([\w.-]+)`)
)

func (b *builder) decode(data []byte) (string, error) {
	enc, name, err := b.encodingOf(data)
	if err != nil {
		return "", err
	}
	b.report.Encoding = name
	if enc == textunicode.UTF8 && utf8.Valid(data) {
		return string(data), nil
	}
	decoded, err := enc.NewDecoder().Bytes(data)
	if err != nil {
		return "", input.Errorf("the file is not in %s (%w): name its %s", name, err, encodingOption)
	}
	text := string(decoded)
	if at := strings.IndexRune(text, utf8.RuneError); at >= 0 && !b.guessedEncoding {
		return "", errorAt(lineAt(text, at), "this is not valid %s: name the file's %s, or else %s", name, encodingOption, cutShort)
	}
	if b.guessedEncoding {
		at := strings.IndexFunc(text, func(r rune) bool { return r >= utf8.RuneSelf })
		b.remark(lineAt(text, at), "not Unicode, so read as windows-1252; if names look wrong, set "+encodingOption)
	}
	return text, nil
}

func (b *builder) encodingOf(data []byte) (encoding.Encoding, string, error) {
	for _, m := range byteOrderMarks {
		if bytes.HasPrefix(data, []byte(m.mark)) {
			return m.encoding, m.name, nil
		}
	}
	if b.options.Encoding != "" {
		return encodingNamed(b.options.Encoding)
	}
	// In UTF-16 every digit and separator comes with a zero byte.
	head := data[:min(len(data), 1024)]
	var zeros [2]int
	for i, c := range head {
		if c == 0 {
			zeros[i%2]++
		}
	}
	switch {
	case zeros[1] > 4*zeros[0] && zeros[1] > 1+len(head)/16:
		return utf16LE, "utf-16le", nil
	case zeros[0] > 4*zeros[1] && zeros[0] > 1+len(head)/16:
		return utf16BE, "utf-16be", nil
	case utf8.Valid(data):
		return textunicode.UTF8, "utf-8", nil
	}
	if m := declaredEncoding.FindSubmatch(head); m != nil {
		return encodingNamed(string(m[1]))
	}
	if mostlyUTF8(data) {
		return textunicode.UTF8, "utf-8", nil
	}
	b.guessedEncoding = true
	return charmap.Windows1252, "windows-1252", nil
}

// mostlyUTF8 tells damaged UTF-8 from a code page, whose letters seldom form valid sequences.
func mostlyUTF8(data []byte) bool {
	balance := 0
	for _, r := range string(data) {
		if r == utf8.RuneError {
			balance--
		} else if r >= utf8.RuneSelf {
			balance++
		}
	}
	return balance > 0
}

func encodingNamed(name string) (encoding.Encoding, string, error) {
	name = strings.ToLower(name)
	if enc, err := htmlindex.Get(name); err == nil && enc != encoding.Replacement {
		return enc, name, nil
	}
	if enc, err := ianaindex.IANA.Encoding(name); err == nil && enc != nil {
		return enc, name, nil
	}
	return nil, "", input.Errorf("the encoding %q is unknown: choose one such as utf-8, utf-16le, windows-1251, macintosh, shift_jis or gbk", name)
}

// looksWestern reports whether a name could have been written in windows-1252.
// Read as that, other alphabets come out as runs of accents and symbols.
func looksWestern(name string) bool {
	run := 0
	for _, r := range name {
		if run++; r < utf8.RuneSelf {
			run = 0
		}
		if run == 3 || r == utf8.RuneError || run == 2 && !unicode.IsLetter(r) {
			return false
		}
	}
	return true
}

// lineAt returns the number of the line that holds text[at].
func lineAt(text string, at int) int { return 1 + strings.Count(text[:at], "\n") }

// blankLines empties the first n lines.
func blankLines(text string, n int) string {
	blanked := 0
	for ; blanked < n && text != ""; blanked++ {
		_, text, _ = strings.Cut(text, "\n")
	}
	return strings.Repeat("\n", blanked) + text
}

// filledLines yields the lines that are not blank, trimmed, with their numbers.
func filledLines(text string) iter.Seq2[int, string] {
	return func(yield func(int, string) bool) {
		number := 0
		for line := range strings.Lines(text) {
			number++
			if line = strings.TrimSpace(line); line != "" && !yield(number, line) {
				return
			}
		}
	}
}

func isComment(line string) bool {
	return strings.HasPrefix(line, "#") || strings.HasPrefix(line, "%") || strings.HasPrefix(line, "//") || strings.HasPrefix(line, "```")
}
