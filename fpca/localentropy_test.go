package fpca

import (
	"errors"
	"math"
	"reflect"
	"slices"
	"testing"
)

func profiled(t *testing.T, sol *Solution, s LocalEntropySettings) *EntropyProfile {
	t.Helper()
	t.Setenv("FPCA_CACHE", t.TempDir())
	s.Scale = Quick
	profile, err := LocalEntropy(t.Context(), sol, s)
	if err != nil {
		t.Fatal(err)
	}
	if stored, err := LocalEntropy(t.Context(), sol, s); err != nil || !reflect.DeepEqual(stored, profile) {
		t.Fatal("the stored profile differs: ", err)
	}
	return profile
}

func TestLocalEntropyWithoutConstraints(t *testing.T) {
	profile := profiled(t, reinforcedSolution(t, "++++", 2000), LocalEntropySettings{})
	for _, row := range profile.Rows {
		d := row.Distance
		want := -d*math.Log(d) - (1-d)*math.Log(1-d)
		if !(math.Abs(orNaN(row.Entropy)-want) < 1e-6) || math.Abs(row.Unconstrained()-want) > 1e-12 {
			t.Errorf("at distance %v the entropy is %v, want %v", d, orNaN(row.Entropy), want)
		}
	}
	if rows := profile.Rows; rows[0].Distance != 0.001 || rows[len(rows)-1].Distance != 0.95 || profile.Gap == nil || *profile.Gap {
		t.Errorf("got\n%v", profile)
	}
}

func TestLocalEntropyOfAWideSolution(t *testing.T) {
	profile := profiled(t, reinforcedSolution(t, "1+-00", 10_000), LocalEntropySettings{})
	highest := 0.0
	for _, row := range profile.Rows {
		if row.Converged {
			highest = max(highest, *row.Entropy)
		}
	}
	if profile.Gap == nil || *profile.Gap || math.Abs(highest-*profile.RSEntropy) > 1e-6 {
		t.Errorf("want no gap and a peak at the RS entropy, got\n%v", profile)
	}
}

// The empty configuration solves 0100, but there a few occupied nodes force
// others without end, so the next solutions lie far away.
func TestLocalEntropyOfAnIsolatedSolution(t *testing.T) {
	sol := &Solution{Rule: "0100", Graph: reinforcedSolution(t, "++++", 200).Graph, States: make([]uint8, 200)}
	profile := profiled(t, sol, LocalEntropySettings{})
	if profile.Gap == nil || !*profile.Gap || *profile.Frozen != 1 {
		t.Errorf("want a gap and all nodes frozen, got\n%v", profile)
	}
}

func TestLocalEntropyByThePapersRule(t *testing.T) {
	sol, s := reinforcedSolution(t, "-++0", 500), LocalEntropySettings{Distances: []float64{0.2, 0.02}}
	steered := profiled(t, sol, s)
	s.Gamma = 5
	for i, row := range profiled(t, sol, s).Rows {
		if !(math.Abs(orNaN(row.Entropy)-orNaN(steered.Rows[i].Entropy)) < 1e-6) || row.Iterations == steered.Rows[i].Iterations {
			t.Errorf("γ = 5 gives %+v, and the default %+v", row, steered.Rows[i])
		}
	}
}

func TestLocalEntropyAdmitsNotConverging(t *testing.T) {
	profile := profiled(t, reinforcedSolution(t, "1000", 100), LocalEntropySettings{MaxIterations: 2})
	if profile.Gap != nil || profile.Plot().Empty == "" || slices.ContainsFunc(profile.Rows, func(r EntropyRow) bool { return r.Converged || r.Entropy != nil }) {
		t.Errorf("got\n%v", profile)
	}
}

func TestLocalEntropyAll(t *testing.T) {
	free := reinforcedSolution(t, "++++", 200)
	isolated := &Solution{Rule: "0100", Graph: free.Graph, States: make([]uint8, 200)}
	s := LocalEntropySettings{Distances: []float64{0.01, 0.1}, MaxIterations: 1000, NoCache: true}
	survey, err := LocalEntropyAll(t.Context(), []*Solution{free, isolated, free}, s)
	if err != nil || survey.Lowest() != survey.Profiles[1] || !reflect.DeepEqual(survey.Profiles[0], survey.Profiles[2]) {
		t.Error(survey, err)
	}
}

func TestLocalEntropyRefusesBadInput(t *testing.T) {
	sol := reinforcedSolution(t, "1000", 20)
	for i, c := range []struct {
		sol *Solution
		s   LocalEntropySettings
	}{
		{sol: nil},
		{sol: &Solution{}},
		{sol: &Solution{Rule: "1000", Graph: sol.Graph, States: sol.States[1:]}},
		{sol: &Solution{Rule: "1000", Graph: sol.Graph, States: make([]uint8, 20)}},
		{sol, LocalEntropySettings{Distances: []float64{0}}},
		{sol, LocalEntropySettings{Distances: []float64{math.NaN()}}},
		{sol, LocalEntropySettings{Gamma: -1}},
		{sol, LocalEntropySettings{KappaEvery: -1}},
	} {
		if _, err := LocalEntropy(t.Context(), c.sol, c.s); !errors.Is(err, ErrInput) {
			t.Errorf("case %d: %v", i, err)
		}
	}
}
