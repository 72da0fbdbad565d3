package fpca

import (
	"context"
	"errors"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/fixedpoints/fixedpoints/fpca/internal/phase"
	"github.com/fixedpoints/fixedpoints/fpca/rs"
	"github.com/fixedpoints/fixedpoints/fpca/rsb"
)

// rough keeps the populations small.
var rough = ClassifySettings{Scale: Quick, Population: 1 << 12, Precision: 1e-3, NoCache: true}

func classified(t *testing.T, s ClassifySettings, rules ...Rule) *Classification {
	t.Helper()
	c, err := Classify(t.Context(), rules, s)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func TestClassesKnownFromTheRulesThemselves(t *testing.T) {
	for _, test := range []struct {
		rule      Rule
		mu        float64
		solutions Solutions
		phase     Phase
	}{
		{"++++", 0, Exponential, RS},
		{"0--1", 0, OnlyHomogeneous, ""},
		{"1--0", 0, NoSolutions, UNSAT}, // A random graph is not bipartite.
		{"--00", 0, LocallyContradictory, UNSAT},
		{"1010", 0, Subexponential, D1RSB}, // A square linear system.
		{"0010", 0, Exponential, RSStar},   // Loops come and go one at a time.
		{"0100", -2, Exponential, RS},      // The empty graph outweighs all else.
		{"-100", 3, NoSolutions, UNSAT},    // φ > 0 at this μ, yet no weight makes a solution.
		{"+0", 0, Exponential, RS},
		{"+00", 1, Exponential, RS},
		{Rule("+" + strings.Repeat("0", 128)), -5, Exponential, RS},
	} {
		s := rough
		s.Mu = test.mu
		if row := classified(t, s, test.rule).Rows[0]; row.Solutions != test.solutions || row.Phase != test.phase {
			t.Errorf("%s at μ = %v: %s and %s (%s), want %s and %s", test.rule, test.mu, row.Solutions, row.Phase, row.Note, test.solutions, test.phase)
		}
	}
}

func TestUnconvergedNeverLooksLikeAnAnswer(t *testing.T) {
	k := rsb.Clusters{Found: true, PhiInt: Estimate{Value: 0.1234, Err: 1e-4}, Doubt: "still changing"}
	row := ClassRow{Rule: "0100", FixedPoints: []rs.FixedPoint{{Stable: true}}, Clusters: &k}
	name, reason := phase.Of(row.FixedPoints[0], k)
	row.Phase, row.Note = Phase(name), reason
	text := (&Classification{Rows: []ClassRow{row}}).String()
	if row.Rigid() || strings.Contains(text, "0.1234") || !strings.Contains(text, "undecided") || !strings.Contains(text, "still changing") {
		t.Errorf("got\n%s", text)
	}
}

func TestPopulationsIgnoreTheNumberOfThreads(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	var first []any
	for _, threads := range []int{1, 2, 8} {
		runtime.GOMAXPROCS(threads)
		curve, err := Complexity(t.Context(), "0100", ComplexitySettings{Scale: Quick, Points: 2, Population: 1 << 13, Precision: 0.01, NoCache: true})
		got := []any{classified(t, rough, "0100", "10+0", "+000"), curve, err}
		if first == nil {
			first = got
		}
		if err != nil || !reflect.DeepEqual(got, first) {
			t.Errorf("%d threads give another result: %v", threads, err)
		}
	}
}

func TestClassifyKeepsRuleByRule(t *testing.T) {
	dir := t.TempDir()
	t.Setenv("FPCA_CACHE", dir)
	s := rough
	s.NoCache, s.Noise = false, Set(0)
	fresh := classified(t, s, "0010", "--00")
	if fresh.Rows[0].Phase != D1RSB {
		t.Errorf("with no noise at all, 0010 is %s", fresh.Rows[0].Phase)
	}
	entries, _ := filepath.Glob(filepath.Join(dir, "classify", "*"))
	var before []os.FileInfo
	for _, path := range entries {
		info, _ := os.Stat(path)
		before = append(before, info)
	}
	if again := classified(t, s, "[0,0,1,0]", "−−00"); len(entries) != 2 || !reflect.DeepEqual(again, fresh) {
		t.Fatalf("%d entries; stored\n%v\nfresh\n%v", len(entries), again, fresh)
	}
	for i, path := range entries {
		if after, _ := os.Stat(path); !os.SameFile(before[i], after) {
			t.Errorf("%s was computed again", path)
		}
	}
	s.Noise = nil
	if phase := classified(t, s, "0010").Rows[0].Phase; phase != RSStar {
		t.Errorf("other settings got the phase %s", phase)
	}
}

func TestCavityCallsRefuseBadInput(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel() // Bad input must be noticed before any work starts.
	classify := func(s ClassifySettings, rules ...Rule) error { _, err := Classify(ctx, rules, s); return err }
	complexity := func(s ComplexitySettings) error { _, err := Complexity(ctx, "+-00", s); return err }
	_, entropyErr := EntropyCurve(ctx, "+000", EntropyCurveSettings{To: 99})
	for want, err := range map[string]error{
		"empty":         classify(ClassifySettings{}),
		"'x'":           classify(ClassifySettings{}, "+000", "+x00"),
		"μ is NaN":      classify(ClassifySettings{Mu: math.NaN()}, "+000"),
		"ε is 1":        classify(ClassifySettings{Damping: Set(1)}, "+000"),
		"noise is -1":   classify(ClassifySettings{Noise: Set(-1)}, "+000"),
		"memory":        classify(ClassifySettings{Population: 1 << 40}, "+000"),
		`"huge"`:        classify(ClassifySettings{Scale: "huge"}, "+000"),
		"m is NaN":      complexity(ComplexitySettings{Parisi: []float64{math.NaN()}}),
		"points is 1":   complexity(ComplexitySettings{Points: 1}),
		"M is -5":       complexity(ComplexitySettings{Population: -5}),
		"μ is +Inf":     complexity(ComplexitySettings{Mu: math.Inf(1)}),
		"a smaller one": complexity(ComplexitySettings{Population: 1 << 40}),
		"μ is 99":       entropyErr,
	} {
		if !errors.Is(err, ErrInput) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want bad input with %q", err, want)
		}
	}
}

func TestEntropyCurveOfFreeNodes(t *testing.T) {
	profile, err := EntropyCurve(t.Context(), "++++", EntropyCurveSettings{Points: 7})
	if err != nil {
		t.Fatal(err)
	}
	points := profile.Plot().Series[0]
	if len(points.X) != 7 || !slices.IsSorted(points.X) {
		t.Fatalf("densities: %v", points.X)
	}
	for i, rho := range points.X {
		if want := -rho*math.Log(rho) - (1-rho)*math.Log(1-rho); math.Abs(points.Y[i]-want) > 1e-9 {
			t.Errorf("s(%v) = %v, want %v", rho, points.Y[i], want)
		}
	}
}

func BenchmarkClassify(b *testing.B) {
	rules := Must(Rules(3))
	for b.Loop() {
		Must(Classify(b.Context(), rules, ClassifySettings{Scale: Quick, NoCache: true}))
	}
}
