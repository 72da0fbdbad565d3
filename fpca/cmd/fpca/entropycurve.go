package main

import (
	"github.com/fixedpoints/fixedpoints/fpca"
	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
)

func init() {
	addCall(call[fpca.EntropyCurveSettings]{
		name: "entropy-curve", short: "Follow the replica-symmetric entropy and density as μ varies",
		example: "  fpca entropy-curve --problem independent-set --degree 4 --from -2 --to 5",
		unit:    "one rule",
		flags: func(c *command, s *fpca.EntropyCurveSettings) {
			c.degree(&s.Degree)
			c.Float64Var(&s.From, "from", -6, "the first `μ`")
			c.Float64Var(&s.To, "to", 6, "the last `μ`")
			c.positiveInt(&s.Points, "points", "the `number` of values of μ (default 61)")
			c.prepare = append(c.prepare, func() error {
				if s.From == s.To {
					return input.Errorf("--from and --to are both %v: give a range, or use \"fpca classify --rs-only --mu\" for one μ", s.To)
				}
				return nil
			})
		},
		run: printing(fpca.EntropyCurve),
	})
}
