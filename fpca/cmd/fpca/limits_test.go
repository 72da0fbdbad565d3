//go:build long && linux

package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"
)

var refusal = regexp.MustCompile(`^fpca: .* needs about (\S+) GB of memory, and (\S+) GB can be used here, by (.*?):`)

// Under a real limit, each command refuses a huge size in words, and answers at
// nearly the largest size that it accepts.
func TestMemoryLimits(t *testing.T) {
	dir := buildCommand(t)
	t.Chdir(dir)
	t.Setenv("GOMAXPROCS", "2") // Each thread's stack counts against the limit.
	t.Setenv("GOMEMLIMIT", "")
	under := func(limit, line string) (status int, said string) {
		var stderr strings.Builder
		cmd := exec.CommandContext(t.Context(), "sh", "-c", "ulimit -s 8192; "+limit+" && exec ./fpca --no-cache "+line)
		cmd.Stderr = &stderr
		_ = cmd.Run() // The status tells.
		lines := strings.Split(strings.TrimSpace(stderr.String()), "\n")
		if status = cmd.ProcessState.ExitCode(); status != 0 && !refusal.MatchString(lines[len(lines)-1]) {
			t.Fatalf("%s; fpca %s: status %d\n%.2000s", limit, line, status, &stderr)
		}
		return status, lines[len(lines)-1]
	}

	const data, search = "ulimit -d 250000", "reinforce --rule 1++0 --pi 0.3 --max-iterations 20 --nodes %d"
	for _, c := range []struct{ limit, source, line string }{
		{data, "ulimit -d", search},
		{data, "ulimit -d", "solve --rule 1000 --save found --nodes %d"},
		{data, "ulimit -d", "propagate --rule 1000 --max-iterations 2 --nodes %d"},
		{"ulimit -v 2500000", "ulimit -v", "solve --rule 1000 --nodes %d"},
		{"export SLURM_MEM_PER_CPU=20 SLURM_CPUS_ON_NODE=2", "Slurm", search},
	} {
		size, refusals := 1e8, 0
		for ; ; refusals++ {
			status, said := under(c.limit, fmt.Sprintf(c.line, int(size)/8*8))
			if status == 0 {
				break
			}
			match := refusal.FindStringSubmatch(said)
			if status != 2 || !strings.Contains(match[3], c.source) || refusals > 5 {
				t.Fatalf("%s: status %d, %s", c.limit, status, said)
			}
			needed, _ := strconv.ParseFloat(match[1], 64)
			usable, _ := strconv.ParseFloat(match[2], 64)
			size *= 0.85 * usable / needed
		}
		if refusals == 0 || size < 1e5 {
			t.Errorf("%s; %s: the size %.0f was accepted after %d refusals", c.limit, c.line, size, refusals)
		}
	}

	var edges, saved []byte
	for i := range 3_000_000 {
		edges, saved = fmt.Appendf(edges, "%d %d\n", i, i+1), fmt.Appendf(saved, "[%d,%d],", i, i+1)
	}
	saved = fmt.Appendf(nil, `{"format":"fixedpoints","version":1,"kind":"graph","data":{"nodes":3000001,"edges":[%s[0,2]]}}`, saved)
	for name, text := range map[string][]byte{"path.edges": edges, "saved.json": saved} {
		if err := os.WriteFile(filepath.Join(dir, name), text, 0o666); err != nil {
			t.Fatal(err)
		}
		if status, said := under(data, "solve --problem independent-set --graph "+name); status != 2 {
			t.Errorf("%s: status %d, %s", name, status, said)
		}
	}
}
