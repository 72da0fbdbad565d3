package promises

import (
	"errors"
	"os"
	"path/filepath"
	"testing"

	"github.com/fixedpoints/fixedpoints/fpca"
)

// sweepLines write the sweep folders of a new record.
var sweepLines = []string{
	"sweep classify --rule 1+-0 --rule +-00 --rule 0100 --rule 1000 --population 4096 --precision 0.002 --out sweeps/classify",
	"sweep classify --rule 1+-0 --rule -0+0 --rs-only --mu 0.5 --out sweeps/rs-only",
	"sweep reinforce --rule 1000 --rule -0+0 --nodes 40 --graphs 2 --seed 7 --out sweeps/reinforce",
	"sweep reinforce --problem maximal-independent-set --graph friends.csv --header yes --out sweeps/own-graph",
}

// saveSweep opens a sweep's folder, and saves its result.
func saveSweep(t *testing.T, dir, path string) (result any) {
	t.Helper()
	s, err := fpca.OpenSweep(dir)
	check(t, err)
	if readJSON[struct{ Kind string }](t, filepath.Join(dir, "sweep.json")).Kind == "classify" {
		c, err := s.Classification()
		check(t, errors.Join(err, fpca.Save(path, c)))
		return c
	}
	h, err := s.Hardness()
	check(t, errors.Join(err, fpca.Save(path, h)))
	for _, search := range h.Searches {
		_, err := search.Solutions()
		check(t, err)
	}
	return h
}

// sweepsOpenWhole checks each folder against the result that its release read from it.
func sweepsOpenWhole(t *testing.T) {
	for _, plan := range glob(t, "sweeps/*/sweep.json") {
		dir := filepath.Dir(plan)
		use(t, saveSweep(t, dir, "again.json"))
		keepsData(t, dir+".json", "again.json")
	}
	// The command that made a folder prints its rows again.
	for _, was := range readJSON[[]command](t, "sweeps.json") {
		rows := func(c command) any { return c.Output.(map[string]any)["rows"] }
		report(t, losses("fpca "+was.Line+": rows", rows(was), rows(runCommand(t, was.Line)), true))
	}
}

func TestSweepsOpenWhole(t *testing.T) { eachRelease(t, sweepsOpenWhole) }

func TestUnfinishedSweepsOpen(t *testing.T) {
	eachRelease(t, func(t *testing.T) {
		for _, dir := range []string{"sweeps/classify", "sweeps/reinforce"} {
			units := glob(t, dir+"/units/*.json")
			check(t, os.Remove(units[0]))
			use(t, saveSweep(t, dir, "again.json"))
			if done, total := fpca.Must(fpca.OpenSweep(dir)).Finished(); done != len(units)-1 || total != len(units) {
				t.Errorf("%s has %d of %d units finished, want all of %d but one", dir, done, total, len(units))
			}
		}
	})
}
