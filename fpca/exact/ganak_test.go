package exact

import (
	"bytes"
	"context"
	"fmt"
	"math/big"
	"os"
	"os/exec"
	"testing"
	"time"

	"github.com/fixedpoints/fixedpoints/fpca/graph"
	"github.com/fixedpoints/fixedpoints/fpca/rule"
	"github.com/fixedpoints/fixedpoints/fpca/solve"
)

const ganakPatience = 30 * time.Second

// BenchmarkBesideGanak times the total count, with the search for an order,
// and reports how many times longer the model counter Ganak takes on the same
// problem as a formula. The two counts must agree.
func BenchmarkBesideGanak(b *testing.B) {
	python := os.Getenv("FPCA_GANAK_PYTHON")
	if python == "" {
		b.Skip("set FPCA_GANAK_PYTHON to a Python that has pyganak")
	}
	for _, c := range targets {
		for seed := range uint64(3) {
			b.Run(fmt.Sprintf("rule=%s/N=%d/graph=%d", c.rule, c.nodes, seed), func(b *testing.B) {
				g := regular(c.nodes, 3, seed)
				var ours *big.Int
				for b.Loop() {
					ours = count(g, string(c.rule), Settings{TotalOnly: true}).Total
				}
				theirs, seconds := countWithGanak(b, python, g, c.rule)
				unit := "ganak/ours"
				if theirs == nil {
					unit += "-at-least"
				} else if theirs.Cmp(ours) != 0 {
					b.Fatalf("Ganak counts %v, and we %v", theirs, ours)
				}
				b.ReportMetric(seconds*float64(b.N)/b.Elapsed().Seconds(), unit)
			})
		}
	}
}

// countWithGanak returns a nil count if Ganak has not finished in time.
func countWithGanak(b *testing.B, python string, g *graph.Graph, r rule.Rule) (models *big.Int, seconds float64) {
	b.Helper()
	var formula bytes.Buffer
	if err := solve.WriteCNF(&formula, g, r.Problem()); err != nil {
		b.Fatal(err)
	}
	ctx, cancel := context.WithTimeout(b.Context(), ganakPatience)
	defer cancel()
	cmd := exec.CommandContext(ctx, python, "testdata/ganak.py")
	cmd.Stdin, cmd.Stderr = &formula, os.Stderr
	out, err := cmd.Output()
	if ctx.Err() != nil {
		return nil, ganakPatience.Seconds()
	}
	models = new(big.Int)
	if err == nil {
		_, err = fmt.Sscan(string(out), models, &seconds)
	}
	if err != nil {
		b.Fatalf("%v: %s", err, out)
	}
	return models, seconds
}
