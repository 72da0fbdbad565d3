package promises

import (
	"flag"
	"os"
	"path/filepath"
	"testing"
)

var record = flag.String("record", "", "record the checkout as the release of this `name`")

// TestRecord writes a record. Without -record it goes to a scratch folder, which
// shows that the next release can be recorded.
func TestRecord(t *testing.T) {
	dir := filepath.Join("releases", *record)
	if *record == "" {
		dir = filepath.Join(t.TempDir(), "next")
	}
	check(t, os.Mkdir(dir, 0o777)) // A record is never written twice.
	t.Chdir(dir)

	check(t, os.WriteFile("friends.csv", []byte(friends), 0o666))
	check(t, os.Mkdir("saved", 0o777))
	for name, kind := range kinds {
		check(t, kind.record(filepath.Join("saved", name+".json")))
	}
	run(t, "reinforce --rule 1000 --nodes 30 --save found")

	runAll := func(lines []string) (all []command) {
		for _, line := range lines {
			all = append(all, runCommand(t, line))
		}
		return all
	}
	writeJSON(t, "flags.json", flags(t, ""))
	writeJSON(t, "commands.json", runAll(commandLines))
	check(t, os.RemoveAll("again"))
	writeJSON(t, "sweeps.json", runAll(sweepLines))
	for _, dir := range glob(t, "sweeps/*") {
		saveSweep(t, dir, dir+".json")
	}
}
