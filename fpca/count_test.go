package fpca

import (
	"errors"
	"math"
	"math/big"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/fixedpoints/fixedpoints/fpca/exact"
)

func TestStoredCountsKeepTheCallersNames(t *testing.T) {
	t.Setenv("FPCA_CACHE", t.TempDir())
	for _, text := range []string{"a b\nb c\n", "x y\ny z\n"} {
		g := Must(ParseGraph(text, ReadOptions{})).Graph
		counts := Must(Count(t.Context(), "perfect-code", CountSettings{Graph: g, Samples: 1}))
		if got := counts.SampleTable().Rows[0][2].String(); got != text[2:3] || counts.Total.Int64() != 1 {
			t.Errorf("%q has %v perfect codes, such as %q", text, counts.Total, got)
		}
		if fresh := Must(Count(t.Context(), "perfect-code", CountSettings{Graph: g, Samples: 1, NoCache: true})); fresh.String() != counts.String() || !reflect.DeepEqual(fresh.Samples, counts.Samples) {
			t.Errorf("the store gave %v, and counting again %v", counts, fresh)
		}
		if _, err := counts.Sample(1); !errors.Is(err, ErrInput) {
			t.Errorf("a sample that was not drawn gave %v", err)
		}
	}
}

func TestDefaultCountAtEveryScaleOfDegree(t *testing.T) {
	for _, degree := range []int{1, 2, 4, 7} {
		counts := Must(Count(t.Context(), Rule(strings.Repeat("+", degree+1)), CountSettings{Scale: Quick, NoCache: true}))
		if math.Abs(counts.Entropy()-math.Ln2) > 1e-14 || degree == 2 && len(counts.Plot().Series) != 2 {
			t.Errorf("degree %d: %v", degree, counts)
		}
	}
}

func TestLogarithmBeyondFloats(t *testing.T) {
	n := new(big.Int).Exp(big.NewInt(3), big.NewInt(5000), nil)
	if got := logInt(n); math.Abs(got-5000*math.Log(3)) > 1e-9 || logInt(big.NewInt(1)) != 0 || !math.IsInf(logInt(new(big.Int)), -1) {
		t.Errorf("ln 3^5000 = %v", got)
	}
}

func TestExactEntropyApproachesTheCavityValue(t *testing.T) {
	s := Must(FiniteSize(t.Context(), "+000", FiniteSizeSettings{Nodes: []int{60, 12}, Graphs: 12, NoCache: true}))
	small, large := math.Abs(s.Rows[0].Entropy.Value-*s.PhiRS), math.Abs(s.Rows[1].Entropy.Value-*s.PhiRS)
	// Short cycles shift ln Z by a constant, which is far below 1 here.
	if large > small || large > 0.3/60 || s.Rows[1].Entropy.Err <= 0 {
		t.Error(s)
	}
}

func TestFiniteSizeWithoutSolutions(t *testing.T) {
	s := Must(FiniteSize(t.Context(), "----", FiniteSizeSettings{Graphs: 2, Scale: Quick, NoCache: true}))
	if s.PhiRS != nil || s.Rows[0].Solvable != 0 || s.Rows[0].Entropy != nil || strings.Contains(s.String(), "NaN") {
		t.Error(s)
	}
}

func TestForecastNamesTheCheaperWay(t *testing.T) {
	bySize := CountSettings{}.forecast(exact.Estimate{Time: time.Hour, TotalTime: 5 * time.Second, Memory: 3e7})
	if !strings.Contains(bySize, "about 60 minutes and 30 MB") || !strings.HasSuffix(bySize, "--total-only) takes about 5 s.") {
		t.Errorf("got %q", bySize)
	}
	total := CountSettings{TotalOnly: true}.forecast(exact.Estimate{Time: time.Hour, TotalTime: time.Hour})
	if strings.Contains(total, "--total-only") || !strings.Contains(total, "Bethe") {
		t.Errorf("got %q", total)
	}
}
