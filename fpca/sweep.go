package fpca

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
	"github.com/fixedpoints/fixedpoints/fpca/internal/sweep"
	"github.com/fixedpoints/fixedpoints/widgets"
)

// Sweep is a long run of a call on one or more rules, split into units that are
// kept in a folder as they finish. A unit is a rule, or a part of its work such
// as one graph. Any number of runs may share the folder, and any of them may be killed.
//
// A sweep neither reads nor fills the result store: its folder is its store.
type Sweep struct {
	folder *sweep.Folder
	call   sweeper
}

// NewSweep prepares dir for what a call would compute for each rule. The type
// of the settings says which call: a SolveSettings makes a sweep of Solve, and a
// SurveySettings one of LocalEntropy. If dir holds that sweep already it is
// opened, and if it holds another it is refused.
func NewSweep(dir string, rules []Rule, settings any) (*Sweep, error) {
	for _, c := range sweepable {
		if !c.takes(settings) {
			continue
		}
		folder, err := c.createSweep(dir, rules, settings)
		if err != nil {
			return nil, err
		}
		return &Sweep{folder, c}, nil
	}
	return nil, input.Errorf("no sweep takes a %T: give the settings of a call on rules, such as fpca.SolveSettings{}", settings)
}

// NewClassifySweep is NewSweep for Classify.
func NewClassifySweep(dir string, rules []Rule, s ClassifySettings) (*Sweep, error) {
	return NewSweep(dir, rules, s)
}

// NewReinforceSweep is NewSweep for Reinforce.
func NewReinforceSweep(dir string, rules []Rule, s ReinforceSettings) (*Sweep, error) {
	return NewSweep(dir, rules, s)
}

// OpenSweep opens the folder of a sweep, finished or not, such as the one that
// "fpca sweep" was given as --out. One that an older algorithm began can be
// read, but not continued.
func OpenSweep(dir string) (*Sweep, error) {
	folder, err := sweep.Open(dir)
	if err != nil {
		return nil, err
	}
	c, known := sweepable[folder.Kind]
	if !known {
		return nil, input.Errorf("%s holds a sweep of %q, which this version does not know: upgrade fpca", dir, folder.Kind)
	}
	return &Sweep{folder, c}, nil
}

// Run computes the missing units on all cores: all of them, or only those among
// the given numbers, which count from 0. A unit that fails does not stop the
// others, and is named in the error.
func (s *Sweep) Run(ctx context.Context, units ...int) error {
	if i := slices.IndexFunc(units, func(u int) bool { return u < 0 || u >= s.folder.Units() }); i >= 0 {
		return input.Count("the unit", units[i], 0, s.folder.Units()-1)
	}
	if len(units) == 0 {
		if units = s.folder.Missing(); units == nil {
			return nil
		}
	}
	if err := s.Check(); err != nil {
		return err
	}
	return s.call.runSweep(ctx, s.folder, units)
}

// Check returns an error if the sweep cannot be continued, because another
// version of the algorithm began it.
func (s *Sweep) Check() error {
	if version := s.call.version(); s.folder.Algorithm != version {
		return input.Errorf("%s was begun with version %d of the algorithm, and this is version %d: finish it with the fpca that began it, or start another folder; \"fpca sweep show\" prints the rows that it has",
			s.folder.Dir, s.folder.Algorithm, version)
	}
	return nil
}

// Finished returns how many units are finished, and how many there are.
func (s *Sweep) Finished() (done, total int) {
	total = s.folder.Units()
	return total - len(s.folder.Missing()), total
}

// String says how far the sweep has come.
func (s *Sweep) String() string {
	done, total := s.Finished()
	return fmt.Sprintf("%d of %d units finished", done, total)
}

// SweepResults returns what the sweep's call returns for each rule, from the
// finished units. Rules with none are left out. The type says what it must hold:
//
//	curves, err := fpca.SweepResults[fpca.ComplexityCurve](sweep)
func SweepResults[R any](s *Sweep) ([]*R, error) {
	c, ok := s.call.(interface {
		load(*sweep.Folder) ([]Rule, []*R, error)
	})
	if !ok {
		return nil, input.Errorf("%s holds a %s sweep, whose results are not of the type %T: ask for what that call returns",
			s.folder.Dir, s.folder.Kind, *new(R))
	}
	_, results, err := c.load(s.folder)
	return results, err
}

// Classification returns what Classify returns, for the finished rules of a
// classify sweep.
func (s *Sweep) Classification() (*Classification, error) {
	parts, err := SweepResults[Classification](s)
	if err != nil {
		return nil, err
	}
	return parts[0].join(parts[1:]), nil
}

// Hardness returns what ReinforceAll returns, with each rule's Search in it,
// from the finished units of a reinforce sweep. Rules with none are left out.
func (s *Sweep) Hardness() (*Hardness, error) {
	searches, err := SweepResults[Search](s)
	if err != nil {
		return nil, err
	}
	return &Hardness{Searches: searches}, nil
}

// Table returns the rows of the finished units, as the call's own table has
// them. Those of several rules stand one below the other.
func (s *Sweep) Table() (*widgets.Table, error) {
	rules, results, err := s.call.loadAny(s.folder)
	if err != nil {
		return nil, err
	}
	parts := make([]tablePart, len(results))
	for i, r := range results {
		table := r.Table
		if detailed, ok := r.(interface{ sweepTable() *widgets.Table }); ok {
			table = detailed.sweepTable
		}
		parts[i] = tablePart{ruleCell(rules[i]), table()}
	}
	return stackTables(fmt.Sprintf("Sweep of %s over %d rules", s.folder.Kind, len(rules)), "rule", parts), nil
}

// SaveSolutions writes the graphs and solutions of a sweep of searches into dir,
// as [Search.SaveSolutions] does. Several rules get a folder each, named rule_R.
func (s *Sweep) SaveSolutions(ctx context.Context, dir string) error {
	rules, results, err := s.call.loadAny(s.folder)
	for i := 0; err == nil && i < len(results); i++ {
		search, ok := results[i].(interface {
			SaveSolutions(context.Context, string) error
		})
		if !ok {
			return input.Errorf("%s holds a %s sweep, which has no solutions to save", s.folder.Dir, s.folder.Kind)
		}
		target := dir
		if len(s.folder.Rules) > 1 {
			target = filepath.Join(dir, "rule_"+rules[i].Short())
		}
		err = search.SaveSolutions(ctx, target)
	}
	return err
}
