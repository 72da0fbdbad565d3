package fpca

import (
	"encoding/json"
	"errors"
	"slices"
	"strings"
	"testing"
)

// wantSameJSON compares results in the form in which they are stored.
func wantSameJSON(t *testing.T, got, want any) {
	t.Helper()
	a, errA := json.Marshal(got)
	b, errB := json.Marshal(want)
	if err := errors.Join(errA, errB); err != nil || string(a) != string(b) {
		t.Errorf("%v\ngot  %s\nwant %s", err, a, b)
	}
}

func TestReinforceSweepLoadsAsTheCallReturns(t *testing.T) {
	dir, rules := t.TempDir(), []Rule{"1000", "1+-00"}
	settings := ReinforceSettings{Nodes: 100, Graphs: 2, FirstGraph: 3, Seed: 1<<64 - 1, Gamma: Set(0.2), NoCache: true}
	want := Must(ReinforceAll(t.Context(), rules, settings))

	s := Must(NewReinforceSweep(dir, rules, settings))
	if _, err := s.Hardness(); err == nil || !strings.Contains(err.Error(), "none of the 4 units") {
		t.Errorf("loading an empty sweep: %v", err)
	}
	if err := s.Run(t.Context(), 3); err != nil || s.String() != "1 of 4 units finished" {
		t.Fatal(s, err)
	}
	part := Must(Must(OpenSweep(dir)).Hardness())
	if len(part.Searches) != 1 {
		t.Fatalf("one unit gave %d searches", len(part.Searches))
	}
	wantSameJSON(t, part.Searches[0].Rows, want.Searches[1].Rows[1:])

	if err := s.Run(t.Context()); err != nil {
		t.Fatal(err)
	}
	whole := Must(Must(OpenSweep(dir)).Hardness())
	wantSameJSON(t, whole, want)
	if _, err := whole.Searches[0].Solution(); err != nil {
		t.Error(err)
	}
	if _, err := s.Classification(); !errors.Is(err, ErrInput) {
		t.Errorf("loading it as a classification: %v", err)
	}
	if err := s.Run(t.Context(), 4); !errors.Is(err, ErrInput) {
		t.Errorf("running a unit that does not exist: %v", err)
	}
}

func TestClassifySweepLoadsAsTheCallReturns(t *testing.T) {
	dir, rules := t.TempDir(), []Rule{"[1 0 1 0]", "----", "+000"}
	settings := ClassifySettings{Mu: 0.25, Population: 1024, NoCache: true}
	s := Must(NewClassifySweep(dir, rules, settings))
	if err := s.Run(t.Context()); err != nil {
		t.Fatal(err)
	}
	wantSameJSON(t, Must(Must(OpenSweep(dir)).Classification()), Must(Classify(t.Context(), rules, settings)))
}

func TestSweepResults(t *testing.T) {
	rules, settings := []Rule{"1000", "dominating-set"}, FiniteSizeSettings{Nodes: []int{10, 6}, Graphs: 3, NoCache: true}
	s := Must(NewSweep(t.TempDir(), rules, settings))
	if err := s.Run(t.Context()); err != nil || s.String() != "12 of 12 units finished" {
		t.Fatal(s, err)
	}
	for i, got := range Must(SweepResults[Scaling](s)) {
		wantSameJSON(t, got, Must(FiniteSize(t.Context(), rules[i], settings)))
	}
	_, otherType := SweepResults[Search](s)
	_, noCall := NewSweep(t.TempDir(), rules, ReadOptions{})
	_, uneven := NewSweep(t.TempDir(), []Rule{"1000", "100000"}, FiniteSizeSettings{Scale: Quick})
	for _, err := range []error{otherType, noCall, uneven, s.SaveSolutions(t.Context(), t.TempDir())} {
		if !errors.Is(err, ErrInput) {
			t.Errorf("want bad input, got %v", err)
		}
	}
}

// Each rule keeps its own default, where those of a sweep's rules differ.
func TestSweepLeavesDifferingDefaultsOpen(t *testing.T) {
	s := Must(NewSweep(t.TempDir(), []Rule{"----", "-----------"}, ComplexitySettings{}))
	if err := s.Run(t.Context()); err != nil {
		t.Fatal(err)
	}
	for _, got := range Must(SweepResults[ComplexityCurve](s)) {
		wantSameJSON(t, got, Must(Complexity(t.Context(), got.Rule, ComplexitySettings{NoCache: true})))
	}
}

func TestSweepOfAnOlderAlgorithm(t *testing.T) {
	dir, rules := t.TempDir(), []Rule{"1000"}
	reinforceCall.Version--
	s := Must(NewSweep(dir, rules, ReinforceSettings{Nodes: 20, Graphs: 2, MaxIterations: 77})) // As if that had been the default.
	err := s.Run(t.Context(), 0)
	reinforceCall.Version++
	if err != nil {
		t.Fatal(err)
	}

	s = Must(NewSweep(dir, rules, ReinforceSettings{Nodes: 20, Graphs: 2}))
	if search := Must(s.Hardness()).Searches[0]; len(search.Rows) != 1 || search.Settings.MaxIterations != 77 {
		t.Errorf("it holds %+v", search)
	}
	if err := s.Run(t.Context()); !errors.Is(err, ErrInput) || !strings.Contains(err.Error(), "version") {
		t.Errorf("going on with another algorithm: %v", err)
	}
	if _, err := NewSweep(dir, rules, ReinforceSettings{Nodes: 30, Graphs: 2}); err == nil || !strings.Contains(err.Error(), "nodes is 20 there") {
		t.Errorf("other settings: %v", err)
	}
}

func TestWatchSeesTheResultGrow(t *testing.T) {
	var sizes []int
	settings := PropagateSettings{Sizes: []int{10, 20, 30}}
	whole := Must(propagateCall.watch(t.Context(), "1000", settings, true, func(p *Propagation) { sizes = append(sizes, len(p.Rows)) }))
	if !slices.Equal(sizes, []int{1, 2, 3}) || len(whole.Rows) != 3 {
		t.Errorf("saw results of %v rows", sizes)
	}
}

func TestUnfinishedSizeIsLeftOut(t *testing.T) {
	s := Must(NewSweep(t.TempDir(), []Rule{"1000"}, FiniteSizeSettings{Nodes: []int{6, 8}, Graphs: 2}))
	if err := s.Run(t.Context(), 0, 1, 2); err != nil {
		t.Fatal(err)
	}
	if rows := Must(SweepResults[Scaling](s))[0].Rows; len(rows) != 1 || rows[0].Nodes != 8 || rows[0].Solvable != 2 {
		t.Errorf("rows: %+v", rows)
	}
}
