package main

import (
	"fmt"
	"strings"

	"github.com/fixedpoints/fixedpoints/fpca"
	"github.com/fixedpoints/fixedpoints/fpca/atlas/internal/recorded"
	"github.com/fixedpoints/fixedpoints/fpca/internal/sweep"
)

// addOverlaps keeps the gaps without the curves, which take a moment to compute.
func addOverlaps(run *recorded.Run, s *fpca.Sweep, folder *sweep.Folder) (err error) {
	if run.Overlaps, err = fpca.SweepResults[fpca.OverlapCurve](s); err != nil {
		return err
	}
	for _, curve := range run.Overlaps {
		curve.Rows = nil
	}
	used := run.Overlaps[0].Settings
	run.Command = fmt.Sprintf("fpca sweep overlap --degree %d --distance 0 --scale %s --out FOLDER", used.Degree, used.Scale)

	rules, err := fpca.Rules(used.Degree)
	if err == nil {
		_, err = fpca.NewSweep(folder.Dir, rules, fpca.OverlapSettings{Scale: used.Scale, Distances: []float64{0}})
	}
	return err
}

// addSearches keeps all but the solutions and the courses.
func addSearches(run *recorded.Run, s *fpca.Sweep, folder *sweep.Folder) (err error) {
	if run.Searches, err = fpca.SweepResults[fpca.Solving](s); err != nil {
		return err
	}
	var rules []fpca.Rule
	for _, search := range run.Searches {
		rules = append(rules, search.Rule)
		for i := range search.Rows {
			search.Rows[i].States, search.Rows[i].Course = nil, nil
		}
	}
	used := run.Searches[0].Settings
	run.Seed = used.Seed
	run.Command = fmt.Sprintf("fpca sweep solve --rule %s --scale %s --nodes %d --graphs %d --seed %d --out FOLDER",
		strings.Join(folder.Rules, " --rule "), used.Scale, used.Nodes, used.Graphs, used.Seed)

	_, err = fpca.NewSweep(folder.Dir, rules, fpca.SolveSettings{Scale: used.Scale, Nodes: used.Nodes, Graphs: used.Graphs, Seed: used.Seed})
	return err
}
