package main

import (
	"encoding/json"
	"strings"
	"testing"
)

// execute runs a command line, with a result store of its own.
func execute(t *testing.T, args ...string) (stdout, stderr string, status int) {
	t.Helper()
	t.Setenv("FPCA_CACHE", t.TempDir())
	t.Setenv("FPCA_SCALE", "")
	var out, errs strings.Builder
	status = run(t.Context(), args, &out, &errs)
	return out.String(), errs.String(), status
}

// executeJSON returns the rows that a command line prints, and the whole object.
func executeJSON(t *testing.T, args ...string) (rows []map[string]any, object map[string]any) {
	t.Helper()
	stdout, stderr, status := execute(t, append(args, "--format", "json")...)
	var parsed struct{ Rows []map[string]any }
	if status != 0 || json.Unmarshal([]byte(stdout), &parsed) != nil || json.Unmarshal([]byte(stdout), &object) != nil {
		t.Fatalf("%v: status %d\n%s%s", args, status, stdout, stderr)
	}
	return parsed.Rows, object
}

// refuses checks that a command line is bad input, with a message that holds want.
func refuses(t *testing.T, want string, args ...string) {
	t.Helper()
	if stdout, stderr, status := execute(t, args...); status != 2 || stdout != "" || !strings.Contains(stderr, want) {
		t.Errorf("%v: status %d, output %q, message %q; want status 2 and %q", args, status, stdout, stderr, want)
	}
}

func TestBadCommandLines(t *testing.T) {
	refuses(t, "frobnicate", "frobnicate")
	refuses(t, "--colour", "--colour")
}
