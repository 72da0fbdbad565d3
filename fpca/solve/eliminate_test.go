package solve

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"testing"

	"github.com/fixedpoints/fixedpoints/fpca/graph"
	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
	"github.com/fixedpoints/fixedpoints/fpca/rule"
)

// smallestField tries every equation over every small prime.
func smallestField(r rule.Rule) int {
	for _, p := range []int{2, 3, 5, 7, 11} {
		for code := range p * p * p {
			a, b, c, same := code%p, code/p%p, code/p/p, true
			for e := 0; same && e < 2*r.Degree()+2; e++ {
				same = r.Allows(uint8(e&1), e/2) == ((a*(e&1)+b*(e/2))%p == c)
			}
			if same {
				return p
			}
		}
	}
	return 0
}

func TestFieldAgainstEveryEquation(t *testing.T) {
	for d := 2; d <= 4; d++ {
		for _, r := range must(rule.All(d)) {
			for _, r := range []rule.Rule{r, r.Mirror()} {
				want := smallestField(r)
				if got, linear := Field(r); got != want || linear != (want != 0) {
					t.Errorf("Field(%s) = %d, %v; want %d", r, got, linear, want)
				}
			}
		}
	}
}

func TestEliminateAgainstBruteForce(t *testing.T) {
	check := func(g *graph.Graph, p rule.Problem) *Algebra {
		e, err := Eliminate(t.Context(), g, p)
		if errors.Is(err, ErrNotLinear) && errors.Is(err, input.Err) {
			return nil
		}
		e, count := must(e, err), len(bruteForce(g, p))
		switch {
		case e.States != nil && (e.Impossible || !solves(g, p, e.States)):
			t.Errorf("%v: %+v is no solution", p, e)
		case e.Stricter && e.Impossible:
			t.Errorf("%v: stricter equations prove nothing, but got %+v", p, e)
		case !e.Stricter && (e.Impossible != (count == 0) || (e.States == nil) != (count == 0)):
			t.Errorf("%v has %d solutions, but got %+v", p, count, e)
		case !e.Stricter && e.Prime == 2 && count > 0 && count != 1<<e.Free:
			t.Errorf("%v has %d solutions, but got 2^%d", p, count, e.Free)
		}
		return e
	}
	solvedOver := make(map[int]int)
	for seed := range uint64(6) {
		for d := 2; d <= 4; d++ {
			g := regular(t, 8+2*int(seed%3), d, seed)
			for _, r := range must(rule.All(d)) {
				if e := check(g, r.Problem()); e != nil && e.States != nil {
					solvedOver[e.Prime]++
				}
			}
		}
		if check(irregular(12, 0.2, seed), problem("perfect-code")) == nil {
			t.Error("perfect-code was not seen to be linear")
		}
	}
	if solvedOver[2] == 0 || solvedOver[3] == 0 || solvedOver[5] == 0 {
		t.Errorf("some field was never put to the test: %v", solvedOver)
	}
}

// Sutner's theorem: (A + I)x = 1 has a solution over GF(2) on every graph.
func TestParityRuleIsAlwaysSolved(t *testing.T) {
	for seed, nodes := range []int{100, 420, 1000, 10_000} {
		g := regular(t, nodes, 3, uint64(seed))
		if e := must(Eliminate(t.Context(), g, problem("1010"))); e.States == nil || !solves(g, problem("1010"), e.States) {
			t.Errorf("no solution on %d nodes", nodes)
		}
	}
}

func TestBitsAgreeWithGeneralField(t *testing.T) {
	for seed := range uint64(20) {
		sys, _, err := newSystem(regular(t, 200+50*int(seed), 4, seed), problem("-+-+-"))
		tri := must(sys, err).triangulate()
		got, want := must(sys.reduceBits(t.Context(), tri)), must(sys.reduce(t.Context(), tri))
		if !slices.Equal(got.leading, want.leading) {
			t.Errorf("seed %d: leading columns %v, want %v", seed, got.leading, want.leading)
		}
	}
}

// A clique of four nodes adds three free unknowns to a perfect code.
func TestManyFreeUnknownsAreNotCalledImpossible(t *testing.T) {
	var edges [][2]int32
	for i := range int32(60) {
		for j := i / 4 * 4; j < i; j++ {
			edges = append(edges, [2]int32{j, i})
		}
	}
	if e := must(Eliminate(t.Context(), must(graph.FromEdges(60, edges)), problem("perfect-code"))); e.Free != 45 || e.States == nil {
		t.Errorf("fifteen cliques: got %+v", e)
	}
	// A cycle of length 4 has no perfect code, but that is now out of reach.
	edges = append(edges, [][2]int32{{60, 61}, {61, 62}, {62, 63}, {63, 60}}...)
	e := must(Eliminate(t.Context(), must(graph.FromEdges(64, edges)), problem("perfect-code")))
	if !e.Consistent || e.States != nil || e.Impossible {
		t.Errorf("with a square: got %+v, want undecided", e)
	}
}

func TestEliminateStops(t *testing.T) {
	g := regular(t, 40_000, 3, 1)
	if _, err := Eliminate(t.Context(), g, problem("0-10")); !errors.Is(err, ErrTooLarge) || !errors.Is(err, input.Err) {
		t.Errorf("got %v, want a refusal", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Eliminate(ctx, g, problem("1010")); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, want it cancelled", err)
	}
}

func BenchmarkEliminate(b *testing.B) {
	for _, nodes := range []int{10_000, 80_000} {
		b.Run(fmt.Sprint("N=", nodes), func(b *testing.B) {
			g := regular(b, nodes, 3, 1)
			for b.Loop() {
				must(Eliminate(b.Context(), g, problem("1010")))
			}
		})
	}
}
