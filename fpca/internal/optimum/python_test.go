package optimum

import (
	"bytes"
	"encoding/json"
	"os"
	"os/exec"
	"testing"
)

// python runs a script of testdata on one thread. Its input is the graph and the fields, as JSON.
func python(t testing.TB, interpreter, script string, g named, fields map[string]any) (string, error) {
	t.Helper()
	lists := make([][]int32, g.Nodes())
	for i := range lists {
		lists[i] = append([]int32{}, g.Neighbors(i)...)
	}
	fields["neighbours"] = lists
	cmd := exec.CommandContext(t.Context(), interpreter, "testdata/"+script)
	cmd.Stdin, cmd.Env = bytes.NewReader(must(json.Marshal(fields))), append(os.Environ(), "OMP_NUM_THREADS=1", "OPENBLAS_NUM_THREADS=1")
	out, err := cmd.CombinedOutput()
	return string(out), err
}
