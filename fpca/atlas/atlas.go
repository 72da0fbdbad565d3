// Package atlas holds recorded runs that take too long for a notebook: every
// rule of degree 3, 4 and 5 with its overlap gap, the extreme densities of degree
// 3 and 4, and the paper's Table 4 at its full size.
//
// They are there to be explored. Package fpca never answers from them.
package atlas

import (
	"embed"
	"fmt"
	"io/fs"
	"path"
	"slices"
	"strings"

	"github.com/fixedpoints/fixedpoints/fpca"
	"github.com/fixedpoints/fixedpoints/fpca/atlas/internal/recorded"
	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
	"github.com/fixedpoints/fixedpoints/widgets"
)

//go:embed data/*.json.gz
var data embed.FS

const ext = ".json.gz"

// each calls f with every run whose name matches the pattern.
func each(pattern string, f func(name string, run *recorded.Run)) error {
	files, err := fs.Glob(data, "data/"+pattern+ext)
	if err != nil {
		return err
	}
	for _, file := range files {
		content, err := data.Open(file)
		if err != nil {
			return err
		}
		run, err := recorded.Decode(content)
		if err != nil {
			return fmt.Errorf("reading the recorded run %s: %w", file, err)
		}
		f(strings.TrimSuffix(path.Base(file), ext), run)
	}
	return nil
}

// Classification returns the recorded classification of all rules of the given
// degrees, at μ = 0. The populations' histories were not kept.
func Classification(degrees ...int) (*fpca.Classification, error) {
	all := new(fpca.Classification)
	for _, degree := range degrees {
		before := len(all.Rows)
		err := each(fmt.Sprint("degree-", degree), func(_ string, run *recorded.Run) {
			all.Settings, all.Rows = run.Classification.Settings, append(all.Rows, run.Classification.Rows...)
		})
		if err != nil {
			return nil, err
		}
		if len(all.Rows) == before {
			return nil, input.Errorf("degree %d is not recorded: choose 3, 4 or 5, or run fpca sweep classify", degree)
		}
	}
	return all, nil
}

// Hardness returns the recorded searches for the rules of the paper's Table 4,
// on 10⁵ nodes. The solutions and the traces were not kept.
func Hardness() (*fpca.Hardness, error) {
	all := new(fpca.Hardness)
	err := each("hardness-*", func(_ string, run *recorded.Run) {
		all.Searches = append(all.Searches, run.Hardness.Searches...)
	})
	return all, err
}

// Runs lists the recorded runs, with the command that repeats each.
func Runs() (*widgets.Table, error) {
	t := &widgets.Table{Title: "Recorded runs", Columns: []widgets.Column{
		{Key: "run"}, {Key: "units"}, {Key: "commit"}, {Key: "algorithm"}, {Key: "seed", DataOnly: true}, {Key: "command", DataOnly: true},
	}}
	return t, each("*", func(name string, run *recorded.Run) {
		t.Add(widgets.Text(name), widgets.Int(run.Finished).ShownAs(fmt.Sprintf("%d of %d", run.Finished, run.Units)),
			widgets.Code(run.Commit), widgets.Int(run.Algorithm), widgets.Decimal(fmt.Sprint(run.Seed)), widgets.Text(run.Command))
		// The data column has the whole of a command that lists many rules.
		if words := strings.Fields(run.Command); len(words) > 50 {
			run.Command = strings.Join(slices.Concat(words[:7], []string{"…"}, words[len(words)-12:]), " ")
		}
		t.Notes = append(t.Notes, name+": "+run.Command)
	})
}
