// Record turns a sweep's folder into a data file of the atlas.
//
//	go run ./fpca/atlas/internal/record FOLDER COMMIT fpca/atlas/data/NAME.json.gz
//
// COMMIT is the one that the sweep's fpca was built from. The sweep's command is
// worked out from its settings, and checked against the folder.
package main

import (
	"fmt"
	"log"
	"os"
	"strings"

	"github.com/fixedpoints/fixedpoints/fpca"
	"github.com/fixedpoints/fixedpoints/fpca/atlas/internal/recorded"
	"github.com/fixedpoints/fixedpoints/fpca/internal/store"
	"github.com/fixedpoints/fixedpoints/fpca/internal/sweep"
	"github.com/fixedpoints/fixedpoints/fpca/rsb"
)

func main() {
	log.SetFlags(0)
	if len(os.Args) != 4 {
		log.Fatal("usage: record FOLDER COMMIT FILE")
	}
	if err := record(os.Args[1], os.Args[2], os.Args[3]); err != nil {
		log.Fatal(err)
	}
}

func record(dir, commit, path string) error {
	folder, err := sweep.Open(dir)
	if err != nil {
		return err
	}
	s, err := fpca.OpenSweep(dir)
	if err != nil {
		return err
	}
	run := &recorded.Run{Commit: commit, Algorithm: folder.Algorithm}
	run.Finished, run.Units = s.Finished()
	switch folder.Kind {
	case "classify":
		err = addClassification(run, s, folder)
	case "extremes":
		err = addExtremes(run, s, folder)
	case "overlap":
		err = addOverlaps(run, s, folder)
	case "solve":
		err = addSearches(run, s, folder)
	default:
		err = addHardness(run, s, folder)
	}
	if err != nil {
		return err
	}
	data, err := run.Encode()
	if err != nil {
		return err
	}
	return store.WriteFile(path, data)
}

// addClassification keeps all but the populations' histories.
func addClassification(run *recorded.Run, s *fpca.Sweep, folder *sweep.Folder) error {
	c, err := s.Classification()
	if err != nil {
		return err
	}
	for _, row := range c.Rows {
		if k := row.Clusters; k != nil {
			for _, history := range []*rsb.Run{&k.HardFields, k.SmallNoise, k.TypeII} {
				if history != nil {
					history.Generations, history.Overlaps = nil, nil
				}
			}
		}
	}
	degree, used := c.Rows[0].Rule.Degree(), c.Settings
	run.Classification, run.Seed = c, used.Seed
	run.Command = fmt.Sprintf("fpca sweep classify --degree %d --scale %s --seed %d --out FOLDER", degree, used.Scale, used.Seed)

	rules, err := fpca.Rules(degree)
	if err == nil {
		_, err = fpca.NewClassifySweep(folder.Dir, rules, fpca.ClassifySettings{Scale: used.Scale, Seed: used.Seed})
	}
	return err
}

// addHardness keeps all but the solutions and the traces.
func addHardness(run *recorded.Run, s *fpca.Sweep, folder *sweep.Folder) error {
	h, err := s.Hardness()
	if err != nil {
		return err
	}
	for _, search := range h.Searches {
		for i := range search.Rows {
			search.Rows[i].States, search.Rows[i].Trace = nil, nil
		}
	}
	used := h.Searches[0].Settings
	run.Hardness, run.Seed = h, used.Seed
	run.Command = fmt.Sprintf("fpca sweep reinforce --rule %s --scale %s --graphs %d --exhaustive=%t --seed %d --out FOLDER",
		strings.Join(folder.Rules, " --rule "), used.Scale, used.Graphs, used.Exhaustive, used.Seed)

	var rules []fpca.Rule
	for _, r := range folder.Rules {
		rules = append(rules, fpca.Rule(r))
	}
	_, err = fpca.NewReinforceSweep(folder.Dir, rules, fpca.ReinforceSettings{
		Scale: used.Scale, Graphs: used.Graphs, Exhaustive: used.Exhaustive, Seed: used.Seed,
	})
	return err
}
