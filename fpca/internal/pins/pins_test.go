package pins

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestCheck(t *testing.T) {
	dir := t.TempDir()
	type result = map[string]any
	released := filepath.Join(dir, "released")
	if err := os.Mkdir(released, 0o777); err != nil {
		t.Fatal(err)
	}
	for i, step := range []struct {
		dir, name string
		version   int
		result    result
		update    bool
		refusal   string
	}{
		{released, "call", 2, result{"x": 0.5, "n": 1e7}, true, ""},
		{released, "graph", Forever, result{"x": 1}, true, ""},
		{dir, "call", 2, result{"x": 0.5, "n": 1e7}, false, "-update-pins"},
		{dir, "call", 2, result{"x": 0.5, "n": 1e7}, true, ""},
		{dir, "call", 2, result{"x": 0.5000001, "n": 1e7, "seconds": 3}, false, ""},
		{dir, "call", 2, result{"x": 0.501, "n": 1e7}, true, "raise the version above 2"},
		{dir, "call", 2, result{"x": 0.5, "n": 1e7 + 1}, true, "raise the version above 2"},
		{dir, "call", 2, result{"x": 0.5, "n": 1e7, "new": 1}, true, "raise the version above 2"},
		{dir, "call", 1, result{"x": 0.5, "n": 1e7}, true, "below the released"},
		{dir, "call", 3, result{"x": 0.6}, false, "-update-pins"},
		{dir, "call", 3, result{"x": 0.6}, true, ""},
		{dir, "call", 3, result{"x": 0.7}, false, "result.x was 0.6 and is 0.7"},
		{dir, "call", 3, result{"x": 0.7}, true, ""},
		{dir, "graph", 1, result{"x": 2}, true, "undo the change"},
	} {
		err := Check(step.dir, step.name, step.version, step.result, step.update)
		if (err == nil) != (step.refusal == "") || err != nil && !strings.Contains(err.Error(), step.refusal) {
			t.Errorf("step %d: got %v, want %q", i, err, step.refusal)
		}
	}
}
