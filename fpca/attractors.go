package fpca

import (
	"cmp"
	"context"
	"strings"

	"github.com/fixedpoints/fixedpoints/fpca/dynamics"
	"github.com/fixedpoints/fixedpoints/fpca/internal/job"
)

// attractorsVersion is raised whenever the same settings come to give another basin.
const attractorsVersion = 1

// End is a kind of attractor: "any"; "ones" or "zeros", the fixed point in which every
// node is occupied or empty; or "rattling", a cycle within which every node changes.
type End = dynamics.End

// AttractorsSettings holds the parameters of Attractors. The zero value counts the fixed points.
type AttractorsSettings struct {
	Scale  Scale `json:"scale"`
	Degree int   `json:"degree"` // For a named problem; if zero, 3. A rule has its own.

	Transient int `json:"transient"` // p: a start counts if it is on its cycle after at most p steps.
	Period    int `json:"period"`    // c: the cycle's length divides it. If zero, 1, or 2 for rattling.
	End       End `json:"end"`       // If empty, any.

	// Densities lists the shares of nodes that start occupied, each from 0 to 1. If it is
	// empty, the one row is at the largest entropy. The curve is found whatever they are.
	Densities []float64 `json:"densities"`

	// Effort multiplies the number of random messages from which the highest
	// fixed point is looked for; if zero, 1 at Quick and 4 at Paper.
	Effort int `json:"effort"`
	// MaxCost refuses work in which one update of the message takes more multiplications.
	// If zero, it is 10⁷ at Quick, which is a minute or two, and 10⁸ at Paper.
	MaxCost float64 `json:"max_cost"`

	NoCache bool `json:"-"`
}

// Basin is the result of Attractors. It has no random error.
type Basin struct {
	Rule     Rule               `json:"rule"`
	Settings AttractorsSettings `json:"settings"` // With the defaults filled in.

	dynamics.Basin // The rows, the curve and the least density.
}

var attractorsCall = newCall(job.Kind{Name: "attractors", Version: attractorsVersion, Label: "Counting starts"}, planAttractors, collectAttractors)

// Attractors counts the starts from which the automaton reaches a cycle of length c
// within p steps, by their density, on large random regular graphs. It uses the
// backtracking dynamical cavity method of Behrens, Hudcová and Zdeborová. The rule
// has two states, and may be a problem's name.
//
// Of the e^{N H(ρ)} starts of density ρ, about e^{N s(ρ)} count. So a typical start gets
// there where s is close to the binary entropy H, and none does where s is negative.
func Attractors(ctx context.Context, r Rule, s AttractorsSettings) (*Basin, error) {
	return attractorsCall.run(ctx, r, s, s.NoCache)
}

// planAttractors makes the rule one unit.
func planAttractors(r *Rule, s *AttractorsSettings) (_ []job.Unit[dynamics.Basin], err error) {
	if s.Scale, err = s.Scale.resolve(); err != nil {
		return nil, err
	}
	if *r, err = regularRule(*r, s.Degree); err != nil {
		return nil, err
	}
	s.Degree, s.End = r.Degree(), cmp.Or(End(strings.ToLower(string(s.End))), dynamics.Any)
	if s.End == dynamics.Rattling {
		s.Period = cmp.Or(s.Period, 2)
	}
	s.Period, s.Effort, s.MaxCost = cmp.Or(s.Period, 1), cmp.Or(s.Effort, byScale(s.Scale, 1, 4)), cmp.Or(s.MaxCost, byScale(s.Scale, 1e7, 1e8))
	rule, set := *r, dynamics.BasinSettings{Transient: s.Transient, Period: s.Period, End: s.End, Densities: s.Densities, Effort: s.Effort, MaxCost: s.MaxCost}
	if err := set.Check(rule); err != nil {
		return nil, err
	}
	return []job.Unit[dynamics.Basin]{{
		Inputs: []any{rule, s.Transient, s.Period, s.End, s.Densities, s.Effort},
		Compute: func(ctx context.Context, t *job.Task) (dynamics.Basin, error) {
			set := set
			set.Progress = t.Progress
			return dynamics.Attractors(ctx, rule, set)
		},
	}}, nil
}

func collectAttractors(r Rule, s AttractorsSettings, rows []dynamics.Basin) (*Basin, error) {
	return &Basin{Rule: r, Settings: s, Basin: rows[0]}, nil
}
