package graph

import (
	"archive/tar"
	"archive/zip"
	"bufio"
	"bytes"
	"compress/bzip2"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"

	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
)

const (
	maxLayers = 4         // of compressions and archives around one file
	maxWindow = 128 << 20 // that xz or zstd data may ask for, as in those programs' strongest presets
)

var compressions = []struct {
	name  string
	magic func(head string) bool
	open  func(io.Reader) (io.ReadCloser, error)
}{
	{"gzip", startsWith("\x1f\x8b"), func(r io.Reader) (io.ReadCloser, error) { return gzip.NewReader(r) }},
	{"bzip2", regexp.MustCompile(`^BZh[1-9](1AY&SY|\x17rE8P)`).MatchString, func(r io.Reader) (io.ReadCloser, error) {
		return io.NopCloser(bzip2.NewReader(r)), nil
	}},
	{"xz", startsWith("\xfd7zXZ\x00"), func(r io.Reader) (io.ReadCloser, error) {
		unpacked, err := xz.ReaderConfig{DictCap: maxWindow}.NewReader(r)
		return io.NopCloser(unpacked), err
	}},
	{"zstd", startsWith("\x28\xb5\x2f\xfd", "\x50\x2a\x4d\x18"), func(r io.Reader) (io.ReadCloser, error) {
		unpacked, err := zstd.NewReader(r, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(maxWindow), zstd.WithDecoderMaxMemory(MaxFileBytes))
		if err != nil {
			return nil, err
		}
		return unpacked.IOReadCloser(), nil
	}},
}

func startsWith(prefixes ...string) func(string) bool {
	return func(head string) bool {
		return slices.ContainsFunc(prefixes, func(prefix string) bool { return strings.HasPrefix(head, prefix) })
	}
}

// binaryFormats are refused by name.
var binaryFormats = map[string]string{
	"\xd0\xcf\x11\xe0": "an Office document",
	"7z\xbc\xaf":       "a 7z archive",
	"\x93NUMPY":        "a NumPy array (numpy.savetxt writes it as text)",
	"\x80\x04\x95":     "a Python pickle",
	"\x80\x05\x95":     "a Python pickle",
	"MATLAB 5.0 MAT":   "a MATLAB file",
	"MATLAB 7.3 MAT":   "a MATLAB file",
	"\x89HDF":          "an HDF5 file",
	"X\n\x00\x00\x00":  "an R object",
	"RDX3\nX\n":        "an R workspace",
	"\xe2\x9b\xbe gt":  "graph-tool's binary format",
}

// unpack returns the bytes inside any compressions and archives. Each layer is
// held to MaxFileBytes.
func (b *builder) unpack(r io.Reader) ([]byte, error) {
	data, err := readAll(r)
	if err != nil && !errors.Is(err, input.Err) {
		return nil, input.Errorf("%w: give a graph file that can be read", err)
	}
	for layers := 0; err == nil; layers++ {
		name, inner, failure := b.unpackLayer(data)
		switch {
		case name == "":
			return data, failure
		case errors.Is(failure, input.Err):
			return nil, failure
		case failure != nil:
			return nil, errorAt(1+bytes.Count(inner, []byte("\n")), "the %s data break off (%w): %s", name, failure, cutShort)
		case layers == maxLayers:
			return nil, input.Errorf("the file is packed more than %d times over: unpack it", maxLayers)
		}
		data = inner
		b.report.Packing = append(b.report.Packing, name)
		b.report.Gzipped = b.report.Gzipped || name == "gzip"
	}
	return nil, err
}

// unpackLayer returns no name if the data are not packed.
func (b *builder) unpackLayer(data []byte) (name string, inner []byte, err error) {
	head := string(data[:min(len(data), 512)])
	for _, c := range compressions {
		if c.magic(head) {
			inner, err = readOpened(c.open(bufio.NewReader(bytes.NewReader(data))))
			return c.name, inner, err
		}
	}
	for magic, name := range binaryFormats {
		if strings.HasPrefix(head, magic) {
			return "", nil, input.Errorf("this is %s, which is not read here: export the graph as an edge list or GraphML", name)
		}
	}
	switch {
	case strings.HasPrefix(head, "PK\x03\x04"):
		inner, err = b.fromZip(data)
		return "zip", inner, err
	case len(head) == 512 && strings.HasPrefix(head[257:], "ustar") && strings.Contains(head, "\x00"):
		inner, err = b.fromTar(data)
		return "tar", inner, err
	}
	return "", nil, nil
}

func readOpened(r io.ReadCloser, err error) ([]byte, error) {
	if err != nil {
		return nil, err
	}
	defer func() { _ = r.Close() }() // It was only read.
	return readAll(r)
}

// textBytes is the memory that a byte of the file takes until it is decoded text.
const textBytes = 3

// readAll reads in pieces, so that it meets a limit before it runs out of memory.
func readAll(r io.Reader) ([]byte, error) {
	var pieces [][]byte
	for size := 0; ; {
		piece, err := io.ReadAll(io.LimitReader(r, 4<<20))
		pieces, size = append(pieces, piece), size+len(piece)
		if size > MaxFileBytes {
			return nil, input.Errorf("the file holds more than %d MiB, which is the limit: use a smaller graph, or leave out its attributes", MaxFileBytes>>20)
		}
		if err := checkMemory(textBytes * size); err != nil {
			return nil, err
		}
		if err != nil || len(piece) == 0 {
			return bytes.Join(pieces, nil), err
		}
	}
}

// companion matches the files that public collections put beside a graph.
var companion = regexp.MustCompile(`(?i)^(\.|readme|licen[cs]e|(meta|ent|rel)\.)|\.(html?|md|pdf|png|bib)$`)

// member returns which of the files in an archive is the graph.
func (b *builder) member(names []string) (string, error) {
	if slices.Contains(names, "[Content_Types].xml") || slices.Contains(names, "mimetype") {
		return "", input.Errorf("this zip archive is a spreadsheet or a document: export it as CSV")
	}
	names = slices.DeleteFunc(names, func(name string) bool { return companion.MatchString(path.Base(name)) })
	// SuiteSparse keeps NAME/NAME.mtx beside coordinates and other matrices, and KONECT out.NAME.
	if named := slices.DeleteFunc(slices.Clone(names), func(name string) bool {
		return path.Base(name) != path.Base(path.Dir(name))+".mtx" && !strings.HasPrefix(path.Base(name), "out.")
	}); len(named) == 1 {
		names = named
	}
	if len(names) != 1 {
		return "", input.Errorf("the archive holds %d files that may be a graph, %.200s: unpack it, and give one of them", len(names), fmt.Sprintf("%q", names[:min(len(names), 5)]))
	}
	b.remark(0, "read "+excerpt(names[0])+" in the archive")
	return names[0], nil
}

func (b *builder) fromZip(data []byte) ([]byte, error) {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, err
	}
	var names []string
	files := map[string]*zip.File{}
	for _, f := range archive.File {
		if f.Mode().IsRegular() {
			names, files[f.Name] = append(names, f.Name), f
		}
	}
	name, err := b.member(names)
	if err != nil {
		return nil, err
	}
	return readOpened(files[name].Open())
}

func (b *builder) fromTar(data []byte) ([]byte, error) {
	var names []string
	for archive := tar.NewReader(bytes.NewReader(data)); ; {
		f, err := archive.Next()
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			return nil, err
		}
		if f.Typeflag == tar.TypeReg {
			names = append(names, f.Name)
		}
	}
	name, err := b.member(names)
	for archive := tar.NewReader(bytes.NewReader(data)); err == nil; {
		var f *tar.Header
		if f, err = archive.Next(); err == nil && f.Name == name && f.Typeflag == tar.TypeReg {
			return readAll(archive)
		}
	}
	return nil, err
}
