package fpca

import (
	"context"
	"slices"

	"github.com/fixedpoints/fixedpoints/fpca/internal/sweep"
)

const reinforceSweep = "reinforce"

// NewReinforceSweep prepares dir for what ReinforceAll would compute. If dir
// holds that sweep already it is opened, and if it holds another it is refused.
func NewReinforceSweep(dir string, rules []Rule, s ReinforceSettings) (*Sweep, error) {
	plan := sweep.Plan{Kind: reinforceSweep, Algorithm: reinforceVersion}
	var shared ReinforceSettings
	for _, r := range rules {
		resolved, in, err := s.resolve(r)
		if err != nil {
			return nil, err
		}
		shared, plan.Graphs = resolved, in.count
		plan.Rules = append(plan.Rules, string(in.rule()))
	}
	shared.Degree = s.Degree // The one setting that resolves differently from rule to rule.
	return newSweep(dir, plan, shared)
}

// searches returns an empty search for each rule, and the graphs that it is on.
func (s *Sweep) searches() (searches []*Search, graphs []instances, err error) {
	var shared ReinforceSettings
	if err := s.settings(reinforceSweep, &shared); err != nil {
		return nil, nil, err
	}
	for _, r := range s.folder.Rules {
		resolved, in, err := shared.resolve(Rule(r))
		if err != nil {
			return nil, nil, err
		}
		searches, graphs = append(searches, &Search{Rule: in.rule(), Settings: resolved}), append(graphs, in)
	}
	return searches, graphs, nil
}

func (s *Sweep) reinforceWork() (sweep.Work, error) {
	searches, graphs, err := s.searches()
	var bytes float64
	for _, in := range graphs {
		bytes = max(bytes, in.messageBytes())
	}
	return sweep.Work{
		Workers: s.workers(bytes),
		Compute: func(ctx context.Context, unit int) (any, error) {
			r, k := s.folder.Unit(unit)
			return reinforceGraph(ctx, nil, graphs[r], searches[r].Settings, graphs[r].first+k, nil)
		},
	}, err
}

// Hardness returns what ReinforceAll returns, with each rule's Search in it,
// from the finished units of a reinforce sweep. Rules with none are left out.
func (s *Sweep) Hardness() (*Hardness, error) {
	searches, _, err := s.searches()
	if err != nil {
		return nil, err
	}
	err = eachRow(s, func(r int, row SearchRow) { searches[r].Rows = append(searches[r].Rows, row) })
	if err != nil {
		return nil, err
	}
	return &Hardness{Searches: slices.DeleteFunc(searches, func(s *Search) bool { return s.Rows == nil })}, nil
}
