package fpca

import (
	"cmp"
	"context"

	"github.com/fixedpoints/fixedpoints/fpca/graph"
	"github.com/fixedpoints/fixedpoints/fpca/internal/job"
	"github.com/fixedpoints/fixedpoints/widgets"
)

// SurveySettings makes NewSweep find a solution on each of several graphs, as
// Reinforce does by default, and measure the local entropy around it. Each rule's
// result is an EntropySurvey of the graphs that were solved.
type SurveySettings struct {
	LocalEntropySettings

	Nodes  int          `json:"nodes"`           // N; if zero, 10⁴ at Quick and 10⁵ at Paper.
	Degree int          `json:"degree"`          // For a named problem; if zero, 3. A rule has its own.
	Graphs int          `json:"graphs"`          // How many random graphs; if zero, 1.
	Graph  *graph.Graph `json:"graph,omitempty"` // One graph of your own, in place of the random ones.
}

var _ = newCall(job.Kind{Name: "local-entropy", Version: localEntropyVersion + reinforceVersion, Label: "Local entropy", Part: "graph"}, planSurvey, collectSurvey)

// planSurvey makes each graph a unit, whose row is nil if it was not solved.
func planSurvey(r *Rule, s *SurveySettings) (units []job.Unit[*EntropyProfile], err error) {
	if s.LocalEntropySettings, _, err = s.resolve(1); err != nil {
		return nil, err
	}
	find := ReinforceSettings{Scale: s.Scale, Nodes: s.Nodes, Degree: s.Degree, Graphs: cmp.Or(s.Graphs, 1), Graph: s.Graph, Seed: s.Seed}
	searches, err := planReinforce(r, &find)
	s.Nodes, s.Degree, s.Graphs = find.Nodes, find.Degree, find.Graphs
	for _, search := range searches {
		units = append(units, job.Unit[*EntropyProfile]{Bytes: search.Bytes, Compute: func(ctx context.Context, t *job.Task) (*EntropyProfile, error) {
			row, err := search.Compute(ctx, t)
			if err != nil || !row.Solved {
				return nil, err
			}
			sol, err := (&Search{Rule: *r, Settings: find}).solutionOf(row)
			if err != nil {
				return nil, err
			}
			measure, err := s.around(sol)
			if err != nil {
				return nil, err
			}
			profile, err := measure.Compute(ctx, t)
			return &profile, err
		}})
	}
	return units, err
}

func collectSurvey(r Rule, s SurveySettings, rows []*EntropyProfile) (*EntropySurvey, error) {
	survey := new(EntropySurvey)
	for _, profile := range rows {
		if profile != nil {
			profile.Settings = s.LocalEntropySettings
			survey.Profiles = append(survey.Profiles, profile)
		}
	}
	if unsolved := len(rows) - len(survey.Profiles); unsolved > 0 {
		widgets.Warnf("%s: reinforcement found no solution to measure from on %d of %d graphs", r.Short(), unsolved, len(rows))
	}
	return survey, nil
}

// sweepTable has the rows of every profile, as "fpca local-entropy" prints them.
func (s *EntropySurvey) sweepTable() *widgets.Table {
	if len(s.Profiles) == 0 {
		return &widgets.Table{Title: surveyTitle, Columns: new(EntropyProfile).Table().Columns}
	}
	var parts []tablePart
	for i, p := range s.Profiles {
		parts = append(parts, tablePart{widgets.Int(i), p.Table()})
	}
	return stackTables(s.Profiles[0].title(), "solution", parts)
}
