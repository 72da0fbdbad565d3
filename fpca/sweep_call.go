package fpca

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"slices"

	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
	"github.com/fixedpoints/fixedpoints/fpca/internal/job"
	"github.com/fixedpoints/fixedpoints/fpca/internal/sweep"
	"github.com/fixedpoints/fixedpoints/widgets"
)

// A sweeper is a call as a Sweep sees it, without its types.
type sweeper interface {
	version() int
	takes(settings any) bool
	createSweep(dir string, rules []Rule, settings any) (*sweep.Folder, error)
	runSweep(ctx context.Context, folder *sweep.Folder, units []int) error
	loadAny(folder *sweep.Folder) ([]Rule, []result, error)
}

// sweepable holds every call by its name.
var sweepable = map[string]sweeper{}

func (c *call[S, Row, R]) version() int { return c.Version }

func (c *call[S, Row, R]) takes(settings any) bool {
	_, ok := settings.(S)
	return ok
}

func (c *call[S, Row, R]) createSweep(dir string, rules []Rule, settings any) (*sweep.Folder, error) {
	plans, err := c.planAll(rules, settings.(S))
	if err != nil {
		return nil, err
	}
	first := plans[0]
	plan := sweep.Plan{Kind: c.Name, Algorithm: c.Version}
	if c.Part != "" || len(first.units) > 1 {
		plan.SetParts(cmp.Or(c.Part, "part"), len(first.units))
	}
	var resolved []S
	for _, p := range plans {
		if len(p.units) != len(first.units) {
			return nil, input.Errorf("%s has %d units and %s has %d: sweep them in separate folders", first.rule, len(first.units), p.rule, len(p.units))
		}
		plan.Rules, resolved = append(plan.Rules, string(p.rule)), append(resolved, p.settings)
	}
	if plan.Settings, plan.Defaults, err = sharedSettings(settings.(S), resolved); err != nil {
		return nil, err
	}
	return sweep.Create(dir, plan)
}

// sharedSettings returns the settings that a sweep records, and the keys in them
// that hold defaults. A default is filled in if all rules resolved it alike.
func sharedSettings[S any](given S, resolved []S) (_ json.RawMessage, defaults []string, err error) {
	var asked, shared map[string]json.RawMessage
	if err := cmp.Or(viaJSON(given, &asked), viaJSON(resolved[0], &shared)); err != nil {
		return nil, nil, err
	}
	differs := map[string]bool{"degree": true} // A rule has its own.
	for _, s := range resolved[1:] {
		var own map[string]json.RawMessage
		if err := viaJSON(s, &own); err != nil {
			return nil, nil, err
		}
		for key := range shared {
			differs[key] = differs[key] || !bytes.Equal(own[key], shared[key])
		}
	}
	for _, key := range slices.Sorted(maps.Keys(shared)) {
		if differs[key] {
			shared[key] = asked[key]
		} else if key != "scale" && !bytes.Equal(asked[key], shared[key]) {
			defaults = append(defaults, key)
		}
	}
	var s S // Through it the keys come back into their order.
	if err := viaJSON(shared, &s); err != nil {
		return nil, nil, err
	}
	data, err := json.Marshal(s)
	return data, defaults, err
}

func viaJSON(from, to any) error {
	data, err := json.Marshal(from)
	if err != nil {
		return err
	}
	return json.Unmarshal(data, to)
}

// recorded returns the rules and settings in a sweep's folder.
func (c *call[S, Row, R]) recorded(f *sweep.Folder) (rules []Rule, s S, err error) {
	if err := json.Unmarshal(f.Settings, &s); err != nil {
		return nil, s, input.Errorf("the settings in %s cannot be read (%w): restore its sweep.json", f.Dir, err)
	}
	for _, r := range f.Rules {
		rules = append(rules, Rule(r))
	}
	return rules, s, nil
}

func (c *call[S, Row, R]) runSweep(ctx context.Context, f *sweep.Folder, units []int) error {
	rules, s, err := c.recorded(f)
	if err != nil {
		return err
	}
	plans, err := c.planAll(rules, s)
	if err != nil {
		return err
	}
	j := job.Job[Row]{Kind: c.Kind, Units: make([]job.Unit[Row], f.Units())}
	for unit := range j.Units {
		rule, part := f.Unit(unit)
		if len(plans[rule].units)*len(plans) != f.Units() {
			return input.Errorf("the settings in %s do not give its %d units: restore its sweep.json", f.Dir, f.Units())
		}
		j.Units[unit] = plans[rule].units[part]
	}
	return j.Sweep(ctx, f, units)
}

// load returns the rules that have a finished unit, and their results. It warns
// if the sweep is unfinished or of another algorithm.
func (c *call[S, Row, R]) load(f *sweep.Folder) (rules []Rule, results []*R, err error) {
	all, shared, err := c.recorded(f)
	if err != nil {
		return nil, nil, err
	}
	rows, done := make([][]Row, len(all)), 0
	for unit := range f.Units() {
		data := f.Result(unit)
		if data == nil {
			continue
		}
		var row Row
		if err := json.Unmarshal(data, &row); err != nil {
			return nil, nil, fmt.Errorf("reading %s in %s: %w", f.Name(unit), f.Dir, err)
		}
		rule, _ := f.Unit(unit)
		rows[rule], done = append(rows[rule], row), done+1
	}
	if done == 0 {
		return nil, nil, fmt.Errorf("none of the %d units in %s is finished yet", f.Units(), f.Dir)
	}
	if done < f.Units() {
		widgets.Warnf("the sweep is unfinished: these results are %d of its %d units", done, f.Units())
	}
	if f.Algorithm != c.Version {
		widgets.Warnf("these results are from version %d of the algorithm, and this is version %d: a new sweep may give others", f.Algorithm, c.Version)
	}
	for i, r := range all {
		if rows[i] == nil {
			continue
		}
		// Rows can be read even if this machine or this version would refuse to compute them.
		s := shared
		if plans, err := c.planAll([]Rule{r}, shared); err == nil {
			s = plans[0].settings
		}
		result, err := c.collect(r, s, rows[i])
		if err != nil {
			return nil, nil, err
		}
		rules, results = append(rules, r), append(results, result)
	}
	return rules, results, nil
}

// loadAny is load, with the results joined into one if their type holds several rules.
func (c *call[S, Row, R]) loadAny(f *sweep.Folder) (rules []Rule, results []result, err error) {
	rules, typed, err := c.load(f)
	if err != nil {
		return nil, nil, err
	}
	if first, ok := any(typed[0]).(interface{ join([]*R) *R }); ok {
		typed = []*R{first.join(typed[1:])}
	}
	for _, r := range typed {
		results = append(results, any(r).(result))
	}
	return rules, results, nil
}
