package graph

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"errors"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"
)

// packed returns what the packer makes of the text.
func packed[W io.WriteCloser](t *testing.T, packer func(io.Writer) (W, error), text string) string {
	t.Helper()
	var out bytes.Buffer
	w, err := packer(&out)
	if err != nil {
		t.Fatal(err)
	}
	if _, err = io.WriteString(w, text); errors.Join(err, w.Close()) != nil {
		t.Fatal("packing failed")
	}
	return out.String()
}

func zstdWriter(w io.Writer) (*zstd.Encoder, error) { return zstd.NewWriter(w) }

// archives returns a tar and a zip archive of files given by name and content in turn.
func archives(t *testing.T, files ...string) (asTar, asZip string) {
	t.Helper()
	folder := fstest.MapFS{}
	for file := range slices.Chunk(files, 2) {
		folder[file[0]] = &fstest.MapFile{Data: []byte(file[1])}
	}
	var a, b bytes.Buffer
	tw, zw := tar.NewWriter(&a), zip.NewWriter(&b)
	if err := errors.Join(tw.AddFS(folder), tw.Close(), zw.AddFS(folder), zw.Close()); err != nil {
		t.Fatal(err)
	}
	return a.String(), b.String()
}

// bzip2 is written by Python in TestFilesOfOtherPrograms: Go can only read it.
func TestCompressionsAndArchivesAreUnpacked(t *testing.T) {
	const text = "0 1\n1 2\n"
	konect, repository := archives(t, "g/README.g", "About", "g/meta.g", "name: g", "g/out.g", text, "g/notes.txt", "")
	suiteSparse, _ := archives(t, "g/g.mtx", text, "g/g_coord.mtx", "")
	for _, c := range [][2]string{
		{"xz", packed(t, xz.NewWriter, text)},
		{"zstd", packed(t, zstdWriter, text)},
		{"zstd", packed(t, zstdWriter, text[:4]) + packed(t, zstdWriter, text[4:])},
		{"tar", konect}, {"zip", repository}, {"gzip tar", gzipped(suiteSparse)},
	} {
		g, report := readString(t, c[1], ReadOptions{})
		if describe(g) != path012 || strings.Join(report.Packing, " ") != c[0] {
			t.Errorf("%s: got %s from %v", c[0], describe(g), report.Packing)
		}
		if c[0] == "tar" {
			continue // It ends in padding.
		}
		if _, _, err := Read(strings.NewReader(c[1][:len(c[1])-5]), ReadOptions{}); err == nil || !strings.Contains(err.Error(), "cut short") {
			t.Errorf("%s, truncated: got %v", c[0], err)
		}
	}
}

func TestLimitsHoldInsidePackedFiles(t *testing.T) {
	_, two := archives(t, "a.txt", "0 1\n", "b.txt", "1 2\n")
	for want, text := range map[string]string{
		"more than 256 MiB":   strings.Repeat(packed(t, zstdWriter, strings.Repeat("0 1\n", 1<<18)), 257),
		"nested more than 64": packed(t, xz.NewWriter, strings.Repeat("[", 100)),
		"more than 4 times":   gzipped(gzipped(gzipped(gzipped(gzipped("0 1\n"))))),
		"holds 2 files":       two,
	} {
		if _, _, err := Read(strings.NewReader(text), ReadOptions{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
