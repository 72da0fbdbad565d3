package graph

import (
	"errors"
	"maps"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
)

// FuzzRead tells the format from the content.
func FuzzRead(f *testing.F) {
	for _, c := range slices.Concat(readable, refused) {
		f.Add(c.text, uint8(0))
	}
	f.Fuzz(func(t *testing.T, text string, choice uint8) { checkRead(t, text, "", choice) })
}

// FuzzFormats gives any text to any reader.
func FuzzFormats(f *testing.F) {
	formats := slices.Sorted(maps.Keys(readers))
	for i, c := range readable {
		_, report, _ := Read(strings.NewReader(c.text), c.options)
		f.Add(c.text, uint8(slices.Index(formats, report.Format)), uint8(0))
		f.Add(c.text, uint8(i), uint8(i))
	}
	f.Fuzz(func(t *testing.T, text string, format, choice uint8) {
		checkRead(t, text, formats[int(format)%len(formats)], choice)
	})
}

// millions matches sizes that are within the limits, but take the fuzzer too long.
var millions = regexp.MustCompile(`(^|\D)0*[1-9]\d{5,7}(\D|$)`)

// checkRead checks that the text gives a graph that can be written and read
// again, or is refused as bad input. The bits of choice set other options.
func checkRead(t *testing.T, text, format string, choice uint8) {
	if millions.MatchString(text) {
		return
	}
	g, _, err := Read(strings.NewReader(text), ReadOptions{
		Format: format, DropSelfLoops: choice&1 != 0, Header: []string{"", "", "yes", "no"}[choice>>1&3], Number: int(choice >> 3 & 3),
	})
	if err != nil {
		if !errors.Is(err, input.Err) {
			t.Fatalf("%v is not marked as bad input", err)
		}
		return
	}
	if g.Nodes() > 1000 {
		return
	}
	if names := slices.Sorted(slices.Values(g.names)); len(slices.Compact(names)) != len(g.names) {
		t.Fatalf("the names %q are not distinct", g.names)
	}
	var list strings.Builder
	if err := g.WriteEdgeList(&list); err != nil {
		t.Fatal(err)
	}
	if again, _ := readString(t, list.String(), ReadOptions{}); again.Fingerprint() != g.Fingerprint() {
		t.Fatalf("%s came back as %s", describe(g), describe(again))
	}
}
