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

// Each folder must give the result that its release read from it.
func TestSweepsOpenWhole(t *testing.T) {
	eachRelease(t, func(t *testing.T) {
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
	})
}

// A folder with a unit missing opens. It is finished if the algorithm is still
// the same, and otherwise keeps its rows and gets no more.
func TestUnfinishedSweeps(t *testing.T) {
	older := 0
	eachRelease(t, func(t *testing.T) {
		for _, dir := range []string{"sweeps/classify", "sweeps/reinforce"} {
			units := glob(t, dir+"/units/*.json")
			check(t, os.Remove(units[0]))
			use(t, saveSweep(t, dir, "again.json"))
			if rows, _ := runCommand(t, "sweep show "+dir).Output.(map[string]any)["rows"].([]any); len(rows) != len(units)-1 {
				t.Errorf("%s shows %d rows of %d finished units", dir, len(rows), len(units)-1)
			}

			s, want := fpca.Must(fpca.OpenSweep(dir)), len(units)
			if err := s.Run(t.Context()); errors.Is(err, fpca.ErrInput) && s.Check() != nil {
				older, want = older+1, want-1
			} else {
				check(t, err)
			}
			if done, total := s.Finished(); done != want || total != len(units) {
				t.Errorf("%s has %d of %d units finished, want %d of %d", dir, done, total, want, len(units))
			}
		}
	})
	if older == 0 {
		t.Error("no folder is of an older algorithm, so that case was not tried")
	}
}
