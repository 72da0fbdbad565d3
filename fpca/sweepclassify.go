package fpca

import (
	"context"

	"github.com/fixedpoints/fixedpoints/fpca/internal/sweep"
	"github.com/fixedpoints/fixedpoints/fpca/rule"
)

const classifySweep = "classify"

// NewClassifySweep prepares dir for what Classify would compute. If dir holds
// that sweep already it is opened, and if it holds another it is refused.
func NewClassifySweep(dir string, rules []Rule, s ClassifySettings) (*Sweep, error) {
	s, err := s.resolve()
	if err != nil {
		return nil, err
	}
	plan := sweep.Plan{Kind: classifySweep, Algorithm: classifyVersion}
	for _, r := range rules {
		if r, err = rule.Parse(string(r)); err != nil {
			return nil, err
		}
		plan.Rules = append(plan.Rules, string(r))
	}
	return newSweep(dir, plan, s)
}

func (s *Sweep) classifyWork() (sweep.Work, error) {
	var settings ClassifySettings
	err := s.settings(classifySweep, &settings)
	if err == nil {
		settings, err = settings.resolve()
	}
	return sweep.Work{
		Workers: s.workers(settings.typical().Bytes()),
		Compute: func(ctx context.Context, unit int) (any, error) {
			i, _ := s.folder.Unit(unit)
			r, err := rule.Parse(s.folder.Rules[i])
			if err != nil {
				return nil, err
			}
			return classifyRule(ctx, nil, r, settings)
		},
	}, err
}

// Classification returns what Classify returns, for the finished rules of a
// classify sweep.
func (s *Sweep) Classification() (*Classification, error) {
	c := new(Classification)
	if err := s.settings(classifySweep, &c.Settings); err != nil {
		return nil, err
	}
	if err := eachRow(s, func(_ int, row ClassRow) { c.Rows = append(c.Rows, row) }); err != nil {
		return nil, err
	}
	return c, nil
}
