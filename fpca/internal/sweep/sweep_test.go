package sweep

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
)

// squares is a sweep of twelve units, whose results are their squares.
func squares() Plan {
	return Plan{
		Kind: "squares", Algorithm: 1, Rules: []string{"+-00", "1010", "----"}, Graphs: 4,
		Settings: json.RawMessage(`{"seed": 18446744073709551615, "search": {"pi": 0.25}}`),
	}
}

func square(_ context.Context, unit int) (any, error) { return unit * unit, nil }

func create(t *testing.T, dir string) *Folder {
	t.Helper()
	f, err := Create(dir, squares())
	if err != nil {
		t.Fatal(err)
	}
	return f
}

func write(t *testing.T, path, text string) {
	t.Helper()
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
}

// resume finishes the sweep, and checks that it computed just the units wanted.
func resume(t *testing.T, dir string, want ...int) {
	t.Helper()
	var (
		mu       sync.Mutex
		computed []int
	)
	f := create(t, dir)
	err := f.Run(t.Context(), f.Missing(), Work{Compute: func(ctx context.Context, unit int) (any, error) {
		mu.Lock()
		defer mu.Unlock()
		computed = append(computed, unit)
		return square(ctx, unit)
	}})
	if err != nil {
		t.Fatal(err)
	}
	if slices.Sort(computed); !slices.Equal(computed, want) {
		t.Errorf("computed units %v, want %v", computed, want)
	}
	for unit := range f.Units() {
		if got, want := string(f.Result(unit)), fmt.Sprint(unit*unit); got != want {
			t.Errorf("unit %d holds %q, want %s", unit, got, want)
		}
	}
}

func wantError(t *testing.T, err error, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if err == nil || !strings.Contains(err.Error(), part) {
			t.Errorf("got error %v, want one with %q", err, part)
		}
	}
}

func TestOnlyMissingAndDamagedUnitsAreComputed(t *testing.T) {
	dir := t.TempDir()
	f := create(t, dir)
	if err := f.Run(t.Context(), []int{0, 1, 2, 3, 4, 5, 6, 7, 8, 9}, Work{Compute: square}); err != nil {
		t.Fatal(err)
	}
	write(t, f.path(1, finishedExt), "")
	write(t, f.path(2, finishedExt), `{"sweep":"`+f.id+`","unit":2,"resu`)
	write(t, f.path(3, finishedExt), `{"sweep":"another","unit":3,"result":1}`)
	write(t, f.path(4, finishedExt), `{"sweep":"`+f.id+`","unit":5,"result":25}`)
	resume(t, dir, 1, 2, 3, 4, 10, 11)
	resume(t, dir)
}

func TestFailedUnitsAreNamedAndSpareTheRest(t *testing.T) {
	dir := t.TempDir()
	f := create(t, dir)
	err := f.Run(t.Context(), f.Missing(), Work{Compute: func(ctx context.Context, unit int) (any, error) {
		switch unit {
		case 4:
			return nil, errors.New("no luck")
		case 6:
			return math.NaN(), nil
		}
		return square(ctx, unit)
	}})
	wantError(t, err, "2 units of 12 failed", "rule 1010 on graph 1: no luck", "rule +-00 on graph 2: json")
	resume(t, dir, 4, 6)
	if left, _ := filepath.Glob(filepath.Join(dir, unitsDir, "*")); len(left) != 12 {
		t.Errorf("a finished sweep holds %v, want its 12 results alone", left)
	}
}

func TestInterruptionIsNoFailure(t *testing.T) {
	f := create(t, t.TempDir())
	ctx, interrupt := context.WithCancel(t.Context())
	err := f.Run(ctx, f.Missing(), Work{Compute: func(ctx context.Context, _ int) (any, error) {
		interrupt()
		return nil, ctx.Err()
	}})
	failed, _ := filepath.Glob(filepath.Join(f.Dir, unitsDir, "*"))
	if !errors.Is(err, context.Canceled) || failed != nil {
		t.Errorf("got %v and files %v, want cancellation and no files", err, failed)
	}
}

func TestOtherSettingsAreRefusedByName(t *testing.T) {
	dir := t.TempDir()
	create(t, dir)
	settings := func(text string) func(*Plan) { return func(p *Plan) { p.Settings = []byte(text) } }
	for want, change := range map[string]func(*Plan){
		"the command is squares there and cubes here":   func(p *Plan) { p.Kind = "cubes" },
		"version is 1 there and 0 here":                 func(p *Plan) { p.Algorithm = 0 },
		"graphs is 4 there and 5 here":                  func(p *Plan) { p.Graphs = 5 },
		"rules is 3 there and 2 here":                   func(p *Plan) { p.Rules = p.Rules[:2] },
		"rule 2 is 1010 there and 0101 here":            func(p *Plan) { p.Rules[1] = "0101" },
		"search.pi is 0.25 there and unset here":        settings(`{"seed": 18446744073709551615}`),
		"mu is unset there and 1 here":                  settings(`{"mu": 1}`),
		"551615 there and 18446744073709551614 here; r": settings(`{"seed": 18446744073709551614, "search": {"pi": 0.25}}`),
	} {
		plan := squares()
		change(&plan)
		_, err := Create(dir, plan)
		wantError(t, err, want)
	}
	create(t, dir)
}

func TestOneOfManyPlansWinsANewFolder(t *testing.T) {
	dir := t.TempDir()
	var (
		wg  sync.WaitGroup
		won atomic.Int32
	)
	for graphs := range 8 {
		wg.Go(func() {
			plan := squares()
			plan.Graphs = graphs
			if _, err := Create(dir, plan); err == nil {
				won.Add(1)
			}
		})
	}
	if wg.Wait(); won.Load() != 1 {
		t.Errorf("%d plans were accepted, want 1", won.Load())
	}
}

func TestUnusableFolders(t *testing.T) {
	dir := t.TempDir()
	_, err := Open(dir)
	wantError(t, err, "not a sweep's folder")

	resume(t, dir, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11)
	path := filepath.Join(dir, planFile)
	_, err = Create(path, squares())
	wantError(t, err, "is a file")

	for text, want := range map[string]string{
		`{"format": 2, "rules": {}}`: "upgrade",
		`{"format": 1, "rules": []}`: "damaged",
		`{"format": 1, "ru`:          "damaged",
	} {
		write(t, path, text)
		_, err = Create(dir, squares())
		wantError(t, err, want)
	}
	if err := os.Remove(path); err != nil { // The cure that the message gives.
		t.Fatal(err)
	}
	resume(t, dir)

	huge := squares()
	huge.Graphs = math.MaxInt
	_, err = Create(t.TempDir(), huge)
	wantError(t, err, "split the sweep")
}

func TestArrayLimit(t *testing.T) {
	for config, want := range map[string]int{
		"MaxArraySize            = 1001\nMaxJobCount = 7":                        100,
		"MaxArraySize            = 4":                                            4,
		"MaxArraySize            = 0":                                            0,
		"MaxArraySize = 50000\nSchedulerParameters = defer,max_array_tasks=20,x": 20,
	} {
		if got := arrayLimit(config, 100); got != want {
			t.Errorf("arrayLimit(%q) = %d, want %d", config, got, want)
		}
	}
}
