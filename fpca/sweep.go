package fpca

import (
	"context"
	"encoding/json"
	"fmt"
	"slices"

	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
	"github.com/fixedpoints/fixedpoints/fpca/internal/sweep"
	"github.com/fixedpoints/fixedpoints/widgets"
)

// Sweep is a long run of Classify or Reinforce, split into units that are kept
// in a folder as they finish. A unit is a rule, or a rule on one graph. Any
// number of runs may share the folder, and any of them may be killed.
//
// A sweep neither reads nor fills the result store: its folder is its store.
type Sweep struct {
	folder *sweep.Folder
}

// OpenSweep opens the folder of a sweep, finished or not, such as the one that
// "fpca sweep" was given as --out.
func OpenSweep(dir string) (*Sweep, error) {
	folder, err := sweep.Open(dir)
	if err != nil {
		return nil, err
	}
	return &Sweep{folder}, nil
}

// newSweep completes the plan, and starts or opens its folder.
func newSweep(dir string, plan sweep.Plan, settings any) (_ *Sweep, err error) {
	if plan.Settings, err = json.Marshal(settings); err != nil {
		return nil, err
	}
	folder, err := sweep.Create(dir, plan)
	if err != nil {
		return nil, err
	}
	return &Sweep{folder}, nil
}

// Run computes the missing units on all cores: all of them, or only those among
// the given numbers, which count from 0. A unit that fails does not stop the
// others, and is named in the error.
func (s *Sweep) Run(ctx context.Context, units ...int) error {
	if i := slices.IndexFunc(units, func(u int) bool { return u < 0 || u >= s.folder.Units() }); i >= 0 {
		return input.Count("the unit", units[i], 0, s.folder.Units()-1)
	}
	if len(units) == 0 {
		units = s.folder.Missing()
	}
	prepare, version := s.classifyWork, classifyVersion
	if s.folder.Kind == reinforceSweep {
		prepare, version = s.reinforceWork, reinforceVersion
	}
	work, err := prepare()
	if err != nil {
		return err
	}
	if s.folder.Algorithm != version {
		return input.Errorf("%s was begun with version %d of the algorithm, and this is version %d: finish it with the fpca that began it, or start another folder",
			s.folder.Dir, s.folder.Algorithm, version)
	}
	bar := widgets.NewProgress("Sweeping")
	defer bar.Close()
	work.Progress = bar.Update
	return s.folder.Run(ctx, units, work)
}

// workers returns how many units memory holds at once.
func (s *Sweep) workers(bytesEach float64) int {
	return int(max(1, min(input.MemoryLimit()/bytesEach, float64(s.folder.Units()))))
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

// settings reads the settings of a sweep that must be of the given kind.
func (s *Sweep) settings(kind string, settings any) error {
	if s.folder.Kind != kind {
		return input.Errorf("%s holds a %s sweep, not a %s sweep: Classification loads a classify sweep, and Hardness a reinforce sweep",
			s.folder.Dir, s.folder.Kind, kind)
	}
	if err := json.Unmarshal(s.folder.Settings, settings); err != nil {
		return input.Errorf("the settings in %s cannot be read (%w): restore its sweep.json", s.folder.Dir, err)
	}
	return nil
}

// eachRow calls f with the row of every finished unit, in order, and the index
// of its rule. It warns if the sweep is unfinished.
func eachRow[Row any](s *Sweep, f func(rule int, row Row)) error {
	done, total := 0, s.folder.Units()
	for unit := range total {
		result := s.folder.Result(unit)
		if result == nil {
			continue
		}
		var row Row
		if err := json.Unmarshal(result, &row); err != nil {
			return fmt.Errorf("reading %s in %s: %w", s.folder.Name(unit), s.folder.Dir, err)
		}
		rule, _ := s.folder.Unit(unit)
		f(rule, row)
		done++
	}
	if done == 0 {
		return fmt.Errorf("none of the %d units in %s is finished yet", total, s.folder.Dir)
	}
	if done < total {
		widgets.Warnf("the sweep is unfinished: these results are %d of its %d units", done, total)
	}
	return nil
}
