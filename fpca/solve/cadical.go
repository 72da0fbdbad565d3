package solve

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os/exec"
	"strconv"

	"github.com/fixedpoints/fixedpoints/fpca/graph"
	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
	"github.com/fixedpoints/fixedpoints/fpca/rule"
)

// ErrNoCaDiCaL is the error of the method CaDiCaL where that program is missing.
var ErrNoCaDiCaL = input.Errorf("the program cadical is not on the PATH: install it (apt install cadical, brew install cadical) or choose another method")

// runCaDiCaL hands the problem to the SAT solver and returns as ReadAnswer does.
func runCaDiCaL(ctx context.Context, g *graph.Graph, p rule.Problem, s Settings) ([]uint8, error) {
	path, err := exec.LookPath("cadical")
	if err != nil {
		return nil, ErrNoCaDiCaL
	}
	var formula formulaBuffer
	var complaints bytes.Buffer
	if err := WriteCNF(&formula, g, p); err != nil {
		return nil, err
	}
	// The solver must not outlive this process, however that ends. Linux sees to
	// that; elsewhere its next line of progress does, by meeting a closed pipe.
	cmd := exec.CommandContext(ctx, path, "-c", strconv.Itoa(s.Conflicts))
	defer endWithParent(cmd)()
	cmd.Stdin, cmd.Stderr = &formula, &complaints
	answer, err := cmd.Output()
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	// SAT solvers exit with 10 or 20 when they decide, and with 0 when they give up.
	var exit *exec.ExitError
	switch {
	case err == nil:
		return nil, ErrUnknown
	case errors.As(err, &exit) && (exit.ExitCode() == 10 || exit.ExitCode() == 20):
		return ReadAnswer(bytes.NewReader(answer), g, p)
	}
	return nil, fmt.Errorf("cadical failed: %w: %s", err, bytes.TrimSpace(complaints.Bytes()))
}

// A formulaBuffer refuses a formula that memory cannot hold, as text here and as
// clauses in the solver.
type formulaBuffer struct{ bytes.Buffer }

func (b *formulaBuffer) Write(p []byte) (int, error) {
	const perByte = 12
	if err := input.Memory(perByte*float64(b.Len()+len(p)), "even a part of the formula for cadical", "use a smaller graph or another method"); err != nil {
		return 0, err
	}
	return b.Buffer.Write(p)
}
