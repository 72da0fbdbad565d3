package store

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// counter returns a computation whose result is the number of its calls.
func counter() func() (int, error) {
	calls := 0
	return func() (int, error) { calls++; return calls, nil }
}

func open(t *testing.T) (*Store, string) {
	t.Helper()
	dir := t.TempDir()
	t.Setenv("FPCA_CACHE", dir)
	return Open(func(message string) { t.Errorf("warning: %s", message) }), dir
}

func TestKeyDecidesWhatIsComputedAgain(t *testing.T) {
	s, _ := open(t)
	compute := counter()
	for _, test := range []struct {
		key  Key
		want int
	}{
		{Key{"a", 1, 0.5}, 1}, {Key{"a", 1, 0.5}, 1},
		{Key{"a", 2, 0.5}, 2}, {Key{"a", 1, 0.25}, 3}, {Key{"b", 1, 0.5}, 4},
		{Key{"a", 1, 0.5}, 1},
	} {
		if got, err := Get(s, test.key, compute); got != test.want || err != nil {
			t.Errorf("%v: got %d, %v; want %d", test.key, got, err, test.want)
		}
	}
}

func TestDamagedEntryIsComputedAgain(t *testing.T) {
	s, dir := open(t)
	compute, key := counter(), Key{Kind: "a"}
	last, _ := Get(s, key, compute)
	paths, _ := filepath.Glob(filepath.Join(dir, "a", "*"))
	if len(paths) != 1 {
		t.Fatalf("entries: %v", paths)
	}
	for name, damage := range map[string]func([]byte) []byte{
		"empty":         func([]byte) []byte { return nil },
		"cut short":     func(b []byte) []byte { return b[:len(b)-1] },
		"another value": func(b []byte) []byte { return append(b, '7') },
	} {
		entry, _ := os.ReadFile(paths[0])
		if err := os.WriteFile(paths[0], damage(entry), 0o600); err != nil {
			t.Fatal(err)
		}
		last++
		for range 2 { // The second time it is read from the mended entry.
			if got, err := Get(s, key, compute); got != last || err != nil {
				t.Errorf("%s: got %d, %v; want %d", name, got, err, last)
			}
		}
	}
}

func TestFailureIsNotKept(t *testing.T) {
	s, _ := open(t)
	failed := errors.New("interrupted")
	if _, err := Get(s, Key{Kind: "a"}, func() (int, error) { return 9, failed }); !errors.Is(err, failed) {
		t.Fatalf("got %v", err)
	}
	if got, _ := Get(s, Key{Kind: "a"}, counter()); got != 1 {
		t.Errorf("got %d, the value that came with an error", got)
	}
}

func TestUnwritableStoreWarnsOnce(t *testing.T) {
	file := filepath.Join(t.TempDir(), "file")
	if err := WriteFile(file, nil); err != nil {
		t.Fatal(err)
	}
	t.Setenv("FPCA_CACHE", file)
	var warnings []string
	s, compute := Open(func(message string) { warnings = append(warnings, message) }), counter()
	for want := 1; want <= 2; want++ {
		if got, err := Get(s, Key{Kind: "a"}, compute); got != want || err != nil {
			t.Errorf("got %d, %v; want %d", got, err, want)
		}
	}
	if len(warnings) != 1 || !strings.Contains(warnings[0], "FPCA_CACHE") {
		t.Errorf("warnings: %q", warnings)
	}
}

func TestFailedWriteLeavesNothing(t *testing.T) {
	dir := t.TempDir()
	target := filepath.Join(dir, "folder")
	if err := os.Mkdir(target, 0o700); err != nil {
		t.Fatal(err)
	}
	if err := WriteFile(target, []byte("x")); err == nil || strings.Contains(err.Error(), ".tmp") {
		t.Errorf("writing over a folder: %v", err)
	}
	if entries, _ := os.ReadDir(dir); len(entries) != 1 {
		t.Errorf("left behind: %v", entries)
	}
}
