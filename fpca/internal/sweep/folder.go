package sweep

import (
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
	"github.com/fixedpoints/fixedpoints/fpca/internal/store"
)

const (
	planFile = "sweep.json"
	unitsDir = "units"

	// Extensions of a unit's files.
	finishedExt = ".json"
	failedExt   = ".failed"
	claimExt    = ".lock"

	// maxUnits keeps a folder within what a shared file system tolerates.
	maxUnits = 1_000_000
)

// Folder is a sweep on disk. Its methods are safe for concurrent use.
type Folder struct {
	Plan
	Dir string // Absolute.

	id string // The plan's fingerprint.
}

// record is the file of a finished unit.
type record struct {
	Sweep   string          `json:"sweep"`
	Unit    int             `json:"unit"`
	Seconds float64         `json:"seconds"`
	Result  json.RawMessage `json:"result"`
}

// Create starts a sweep in dir, or opens the one there if it has the same plan.
func Create(dir string, plan Plan) (*Folder, error) {
	plan.Format = format
	if dir == "" {
		return nil, input.Errorf("a sweep needs a folder for its results")
	}
	if err := plan.checkSize(); err != nil {
		return nil, err
	}
	if info, err := os.Stat(dir); err == nil && !info.IsDir() {
		return nil, input.Errorf("%s is a file: name a folder for the sweep", dir)
	}
	if err := writePlan(dir, &plan); err != nil {
		return nil, fmt.Errorf("starting the sweep: %w", err)
	}
	f, err := Open(dir)
	if err != nil {
		return nil, err
	}
	if found := f.differences(&plan); found != nil {
		return nil, input.Errorf("%s holds a sweep with other settings: %s; repeat its settings or name another folder",
			dir, strings.Join(found, ", "))
	}
	return f, nil
}

func (p *Plan) checkSize() error {
	if len(p.Rules) == 0 {
		return input.Errorf("a sweep needs at least one rule")
	}
	if p.Graphs < 0 || max(p.Graphs, 1) > maxUnits/len(p.Rules) {
		return input.Errorf("%d rules on %d graphs are not between 1 and %d units: split the sweep",
			len(p.Rules), p.Graphs, maxUnits)
	}
	return nil
}

// writePlan writes the plan unless one is there. Of two runs that start
// together exactly one succeeds, since a link never replaces a file.
func writePlan(dir string, plan *Plan) error {
	path := filepath.Join(dir, planFile)
	if _, err := os.Stat(path); err == nil {
		return nil
	}
	data, err := json.MarshalIndent(plan, "", " ")
	if err != nil {
		return err
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	draft := filepath.Join(dir, "."+rand.Text()+".tmp")
	if err := store.WriteFile(draft, append(data, '\n')); err != nil {
		return err
	}
	if err := os.Link(draft, path); err == nil || errors.Is(err, fs.ErrExist) {
		return os.Remove(draft)
	}
	// The file system has no links. Fingerprints still keep plans apart.
	return os.Rename(draft, path)
}

// Open opens the sweep in dir, finished or not. It writes nothing.
func Open(dir string) (*Folder, error) {
	path := filepath.Join(dir, planFile)
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, input.Errorf("%s is not a sweep's folder (%v): name the folder that --out was given", dir, err)
	}
	f := new(Folder)
	err = json.Unmarshal(input.UTF8(data), &f.Plan)
	if f.Format > format {
		return nil, input.Errorf("%s has format %d, and this version reads format %d: upgrade fpca", path, f.Format, format)
	}
	if err != nil || f.Format != format || f.checkSize() != nil {
		return nil, input.Errorf("%s is damaged: delete it and repeat the command that made it, which keeps the finished units", path)
	}
	if f.id, err = f.fingerprint(); err != nil {
		return nil, err
	}
	f.Dir, err = filepath.Abs(dir)
	return f, err
}

func unitFile(unit int, ext string) string { return fmt.Sprintf("%06d%s", unit, ext) }

func (f *Folder) path(unit int, ext string) string {
	return filepath.Join(f.Dir, unitsDir, unitFile(unit, ext))
}

// Result returns a unit's result, or nil if the unit is missing. A damaged
// file, or one from another sweep, counts as missing and is computed again.
func (f *Folder) Result(unit int) json.RawMessage {
	data, err := os.ReadFile(f.path(unit, finishedExt))
	var r record
	if err != nil || json.Unmarshal(data, &r) != nil || r.Sweep != f.id || r.Unit != unit {
		return nil
	}
	return r.Result
}

// Missing returns the units that are not finished, in order.
func (f *Folder) Missing() []int {
	var missing []int
	for unit := range f.Units() {
		if f.Result(unit) == nil {
			missing = append(missing, unit)
		}
	}
	return missing
}

// countFiles returns how many of the units have a file. It lists one directory
// and opens nothing, which a shared file system can bear every few seconds.
func (f *Folder) countFiles(units []int) int {
	entries, _ := os.ReadDir(filepath.Join(f.Dir, unitsDir)) // Only progress depends on it.
	present := make(map[string]bool, len(entries))
	for _, e := range entries {
		present[e.Name()] = true
	}
	var n int
	for _, unit := range units {
		if present[unitFile(unit, finishedExt)] {
			n++
		}
	}
	return n
}
