package fpca

import (
	"encoding/json"
	"errors"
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

	s.folder.Algorithm--
	if err := s.Run(t.Context(), 0); err == nil || !strings.Contains(err.Error(), "version") {
		t.Errorf("going on with another algorithm: %v", err)
	}
}
