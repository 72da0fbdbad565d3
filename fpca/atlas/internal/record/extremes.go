package main

import (
	"fmt"

	"github.com/fixedpoints/fixedpoints/fpca"
	"github.com/fixedpoints/fixedpoints/fpca/atlas/internal/recorded"
	"github.com/fixedpoints/fixedpoints/fpca/internal/sweep"
)

// addExtremes keeps all but the curves and the rounds of clipping.
func addExtremes(run *recorded.Run, s *fpca.Sweep, folder *sweep.Folder) (err error) {
	if run.Extremes, err = fpca.SweepResults[fpca.ExtremeDensities](s); err != nil {
		return err
	}
	for _, ends := range run.Extremes {
		for i := range ends.Rows {
			ends.Rows[i].Curve, ends.Rows[i].Rounds = nil, nil
		}
	}
	used := run.Extremes[0].Settings
	run.Command = fmt.Sprintf("fpca sweep extremes --degree %d --scale %s --out FOLDER", used.Degree, used.Scale)

	rules, err := fpca.Rules(used.Degree)
	if err == nil {
		_, err = fpca.NewSweep(folder.Dir, rules, fpca.ExtremesSettings{Scale: used.Scale})
	}
	return err
}
