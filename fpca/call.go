package fpca

import (
	"context"
	"slices"

	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
	"github.com/fixedpoints/fixedpoints/fpca/internal/job"
	"github.com/fixedpoints/fixedpoints/widgets"
)

// maxUnits bounds the units of one call.
const maxUnits = 1_000_000

var errTooManyUnits = input.Errorf("the work is more than %d units, such as graphs: split it into several calls", maxUnits)

// A call says how a function of this package, with settings S, splits its work
// on one rule into units, and how their rows make its result R. That is all it
// takes to run it at once or as a sweep.
type call[S, Row, R any] struct {
	job.Kind

	// plan parses the rule and fills in the defaults, both in place, checks them,
	// and names the units. It must be quick, must leave its own output as it is,
	// and must not write through the slices and pointers of the settings.
	plan func(r *Rule, s *S) ([]job.Unit[Row], error)

	// collect makes the result from the rows of the finished units, in order. There
	// is at least one, but of an unfinished run some are missing.
	collect func(r Rule, s S, rows []Row) (*R, error)
}

// newCall returns a call, and lets sweeps find it.
func newCall[S, Row, R any](kind job.Kind, plan func(*Rule, *S) ([]job.Unit[Row], error), collect func(Rule, S, []Row) (*R, error)) *call[S, Row, R] {
	c := &call[S, Row, R]{kind, plan, collect}
	sweepable[kind.Name] = c
	return c
}

// A rulePlan is what plan made of one rule.
type rulePlan[S, Row any] struct {
	rule     Rule
	settings S
	units    []job.Unit[Row]
}

func (c *call[S, Row, R]) planAll(rules []Rule, s S) ([]rulePlan[S, Row], error) {
	if len(rules) == 0 {
		return nil, input.Errorf("the list of rules is empty: give at least one")
	}
	plans, total := make([]rulePlan[S, Row], len(rules)), 0
	for i, r := range rules {
		p := rulePlan[S, Row]{rule: r, settings: s}
		var err error
		if p.units, err = c.plan(&p.rule, &p.settings); err != nil {
			return nil, err
		}
		if plans[i], total = p, total+len(p.units); total > maxUnits {
			return nil, errTooManyUnits
		}
	}
	return plans, nil
}

// run returns the result for one rule.
func (c *call[S, Row, R]) run(ctx context.Context, r Rule, s S, noCache bool) (*R, error) {
	return c.watch(ctx, r, s, noCache, nil)
}

// runLive is run, with the plot of the rows so far drawn in the notebook's cell meanwhile.
func (c *call[S, Row, R]) runLive(ctx context.Context, r Rule, s S, noCache bool) (*R, error) {
	live := widgets.NewLiveChart()
	defer live.Close()
	return c.watch(ctx, r, s, noCache, func(soFar *R) { live.Update(any(soFar).(result).Plot()) })
}

// watch is run, and calls draw with the result so far whenever a row arrives.
func (c *call[S, Row, R]) watch(ctx context.Context, r Rule, s S, noCache bool, draw func(soFar *R)) (*R, error) {
	plans, err := c.planAll([]Rule{r}, s)
	if err != nil {
		return nil, err
	}
	r, s, units := plans[0].rule, plans[0].settings, plans[0].units
	j := job.Job[Row]{Kind: c.Kind, Units: units, NoCache: noCache}
	if draw != nil {
		arrived := make([][]Row, len(units)) // Each holds one row or none.
		j.Watch = func(unit int, row Row) {
			arrived[unit] = []Row{row}
			if soFar, err := c.collect(r, s, slices.Concat(arrived...)); err == nil {
				draw(soFar)
			}
		}
	}
	rows, err := j.Run(ctx)
	if err != nil {
		return nil, err
	}
	return c.collect(r, s, rows)
}

// runAll returns the result for each rule. Their units share the cores.
func (c *call[S, Row, R]) runAll(ctx context.Context, rules []Rule, s S, noCache bool) ([]*R, error) {
	plans, err := c.planAll(rules, s)
	if err != nil {
		return nil, err
	}
	j := job.Job[Row]{Kind: c.Kind, NoCache: noCache}
	for _, p := range plans {
		j.Units = append(j.Units, p.units...)
	}
	rows, err := j.Run(ctx)
	if err != nil {
		return nil, err
	}
	results := make([]*R, len(plans))
	for i, p := range plans {
		n := len(p.units)
		if results[i], err = c.collect(p.rule, p.settings, rows[:n:n]); err != nil {
			return nil, err
		}
		rows = rows[n:]
	}
	return results, nil
}
