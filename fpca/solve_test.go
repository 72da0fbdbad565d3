package fpca

import (
	"encoding/json"
	"errors"
	"math"
	"reflect"
	"strings"
	"testing"
)

func TestSolveIsStoredAndSurvivesJSON(t *testing.T) {
	t.Setenv("FPCA_CACHE", t.TempDir())
	s := SolveSettings{Scale: Quick, Nodes: 2000, Graphs: 2}
	fresh := Must(Solve(t.Context(), "1010", s))
	var loaded Solving
	if err := json.Unmarshal(Must(json.Marshal(Must(Solve(t.Context(), "1010", s)))), &loaded); err != nil || !reflect.DeepEqual(fresh, &loaded) {
		t.Errorf("the stored result differs (%v):\n%v\n%v", err, fresh, &loaded)
	}
	// No two solutions of a parity rule are close, so all nodes are frozen.
	if row := loaded.Rows[1]; loaded.Solved() != 2 || row.Method != Elimination || row.Field != 2 || *row.Frozen != 1 {
		t.Errorf("got %v", &loaded)
	}
	if _, err := loaded.Solution(); err != nil {
		t.Error(err)
	}
	s.Method, s.Sweeps = Annealing, 10
	other := Must(Solve(t.Context(), "1010", s))
	if _, err := other.Solution(); err == nil || other.Rows[0].Impossible || *other.Rows[0].Violated == 0 {
		t.Errorf("another method got the stored rows: %v", other)
	}
}

// Under --10 each node and its neighbours hold three occupied nodes, and 3N/4
// is no whole number here.
func TestSolveProvesThatThereIsNone(t *testing.T) {
	s := Must(Solve(t.Context(), "--10", SolveSettings{Scale: Quick, Nodes: 102, NoCache: true}))
	if _, err := s.Solution(); !s.Rows[0].Impossible || s.Rows[0].Field != 5 || err == nil || !strings.Contains(s.String(), "none exists") {
		t.Errorf("got %v", s)
	}
}

func TestCompareSolvers(t *testing.T) {
	t.Setenv("PATH", t.TempDir())
	s := CompareSettings{Scale: Quick, Methods: []Method{Annealing, Elimination, CaDiCaL}, Nodes: []int{800, 400}, Graphs: 2, Sweeps: 100, NoCache: true}
	c := Must(CompareSolvers(t.Context(), []Rule{"1000", "1010"}, s))
	var got [][]any
	for _, row := range c.Rows {
		got = append(got, []any{row.Rule, row.Method, row.Nodes, row.Solved()})
	}
	want := [][]any{
		{Rule("1000"), Annealing, 400, 2}, {Rule("1000"), Annealing, 800, 2},
		{Rule("1010"), Annealing, 400, 0}, {Rule("1010"), Elimination, 400, 2}, {Rule("1010"), Elimination, 800, 2},
	}
	if !reflect.DeepEqual(got, want) || len(c.LeftOut) != 2 {
		t.Errorf("got %v", c)
	}
	if panels := c.Plot().Panels; len(panels) != 2 || len(panels[1].Series) != 1 || len(panels[1].Series[0].Y) != 2 {
		t.Errorf("the plot has %d panels", len(panels))
	}
	s.Graphs = 1
	if _, err := CompareSolvers(t.Context(), []Rule{"1000"}, s); !errors.Is(err, ErrInput) {
		t.Errorf("one graph: got %v", err)
	}
}

func TestTimeToSolution(t *testing.T) {
	solved := SolveRow{Solved: true}
	row := ComparisonRow{Runs: []TimedRun{{solved, 1}, {solved, 3}}}
	if got := *row.TimeToSolution(); got != (Estimate{Value: 2, Err: 1}) { // the mean and its standard error
		t.Errorf("all solved: got %v", got)
	}
	row.Runs = append(row.Runs, TimedRun{Seconds: 6})
	if got := *row.TimeToSolution(); got.Value != 5 || math.Abs(got.Err-math.Sqrt(21)) > 1e-12 {
		t.Errorf("one failed: got %v", got)
	}
}
