package optimum

import (
	"fmt"
	"os"
	"testing"

	"github.com/fixedpoints/fixedpoints/fpca/internal/cputime"
)

// BenchmarkBesideCHILS finds an independent set with the default sweeps, and then
// gives the local search CHILS at least the same processor time, as one search.
func BenchmarkBesideCHILS(b *testing.B) {
	interpreter := os.Getenv("FPCA_CHILS_PYTHON")
	if interpreter == "" {
		b.Skip("set FPCA_CHILS_PYTHON to a Python that has chszlablib")
	}
	type c struct {
		name string
		make func() named
	}
	var cases []c
	for _, d := range []int{3, 4, 5, 7, 10, 15, 20} {
		cases = append(cases, c{fmt.Sprint("regular-", d), func() named { return regular(10_000, d) }})
	}
	cases = append(cases,
		c{"hubs-3", func() named { return hubs(10_000, 3) }},
		c{"hubs-10", func() named { return hubs(10_000, 10) }},
		c{"grid", func() named { return grid(100, 100) }},
		c{"square-torus", func() named { return torus(101, false) }},
		c{"triangular-torus", func() named { return torus(100, true) }},
		c{"million-regular-3", func() named { return regular(1_000_000, 3) }},
		c{"million-hubs-3", func() named { return hubs(1_000_000, 3) }},
	)
	for _, c := range cases {
		b.Run("graph="+c.name, func(b *testing.B) {
			g := c.make()
			var ours *Result
			start := cputime.Used()
			for b.Loop() {
				ours = find(g, "independent-set", Settings{})
			}
			seconds := (cputime.Used() - start).Seconds() / float64(b.N)
			var theirs, theirSeconds float64
			out, err := python(b, interpreter, "with_chils.py", g, map[string]any{"seconds": seconds, "searches": 1})
			if err == nil {
				_, err = fmt.Sscan(out, &theirs, &theirSeconds)
			}
			if err != nil {
				b.Fatalf("%v: %s", err, out)
			}
			b.ReportMetric(float64(ours.Size), "ours")
			b.ReportMetric(seconds, "our-cpu-s")
			b.ReportMetric(theirs, "chils")
			b.ReportMetric(theirSeconds, "chils-cpu-s")
		})
	}
}
