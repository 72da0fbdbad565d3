package promises

import (
	"encoding/json"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// program is the fpca command, built from the checkout.
var program string

func TestMain(m *testing.M) {
	scratch, err := os.MkdirTemp("", "promises")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(scratch)
	program = filepath.Join(scratch, "fpca")
	if out, err := exec.Command("go", "build", "-o", program, "../../fpca/cmd/fpca").CombinedOutput(); err != nil {
		log.Fatalf("%v\n%s", err, out)
	}
	os.Setenv("FPCA_CACHE", filepath.Join(scratch, "store"))
	os.Unsetenv("FPCA_SCALE")
	m.Run()
}

// eachRelease runs a test inside a copy of each release's record.
func eachRelease(t *testing.T, test func(t *testing.T)) {
	for _, dir := range glob(t, "releases/*") {
		t.Run(filepath.Base(dir), func(t *testing.T) {
			scratch := t.TempDir()
			check(t, os.CopyFS(scratch, os.DirFS(dir)))
			t.Chdir(scratch)
			test(t)
		})
	}
}

// run returns the output of a command line, which must succeed.
func run(t *testing.T, line string) []byte {
	t.Helper()
	var stderr strings.Builder
	cmd := exec.CommandContext(t.Context(), program, strings.Fields(line)...)
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("fpca %s: %v\n%s", line, err, &stderr)
	}
	return out
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func glob(t *testing.T, pattern string) []string {
	t.Helper()
	paths, err := filepath.Glob(pattern)
	if len(paths) == 0 {
		t.Fatalf("nothing matches %s (%v)", pattern, err)
	}
	return paths
}

func decode[T any](t *testing.T, data []byte) (v T) {
	t.Helper()
	check(t, json.Unmarshal(data, &v))
	return v
}

func readJSON[T any](t *testing.T, path string) T {
	t.Helper()
	data, err := os.ReadFile(path)
	check(t, err)
	return decode[T](t, data)
}

func writeJSON(t *testing.T, path string, v any) {
	t.Helper()
	data, err := json.MarshalIndent(v, "", " ")
	check(t, err)
	check(t, os.WriteFile(path, append(data, '\n'), 0o666))
}

// losses lists what one JSON value has and a later one lacks; the later may have more keys.
// Without values, only keys and types count, and null stands for any type.
func losses(where string, before, after any, values bool) (lost []string) {
	if !values && (before == nil || after == nil) {
		return nil
	}
	if fmt.Sprintf("%T", before) != fmt.Sprintf("%T", after) {
		return []string{fmt.Sprintf("%s was %.60v and is %.60v", where, fmt.Sprint(before), fmt.Sprint(after))}
	}
	switch old := before.(type) {
	case map[string]any:
		for key := range old {
			if now, ok := after.(map[string]any)[key]; ok {
				lost = append(lost, losses(where+"."+key, old[key], now, values)...)
			} else {
				lost = append(lost, fmt.Sprintf("%s.%s is gone", where, key))
			}
		}
	case []any:
		now := after.([]any)
		if len(now) != len(old) && (values || len(now) == 0) {
			return []string{fmt.Sprintf("%s had %d items and has %d", where, len(old), len(now))}
		}
		for i := range min(len(old), len(now)) {
			lost = append(lost, losses(fmt.Sprintf("%s[%d]", where, i), old[i], now[i], values)...)
		}
	default:
		if values && before != after {
			lost = append(lost, fmt.Sprintf("%s was %v and is %v", where, before, after))
		}
	}
	return lost
}

func report(t *testing.T, lost []string) {
	t.Helper()
	if len(lost) > 0 {
		t.Errorf("%d losses, among them:\n%s", len(lost), strings.Join(lost[:min(len(lost), 10)], "\n"))
	}
}

func TestLosses(t *testing.T) {
	const before = `{"rows": [{"a": 1, "b": null}]}`
	for after, want := range map[string][2]int{ // Without values, and with.
		`{"rows": [{"a": 1, "b": null, "c": 2}]}`: {0, 0},
		`{"rows": [{"a": 2, "b": 3}, {}]}`:        {0, 1},
		`{"rows": [{"a": 2, "b": 3}]}`:            {0, 2},
		`{"rows": [{"a": "1"}]}`:                  {2, 2},
		`{"rows": []}`:                            {1, 1},
	} {
		for i, values := range []bool{false, true} {
			if lost := losses("", decode[any](t, []byte(before)), decode[any](t, []byte(after)), values); len(lost) != want[i] {
				t.Errorf("%s, with values %v: got %q, want %d losses", after, values, lost, want[i])
			}
		}
	}
}
