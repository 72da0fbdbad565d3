package paper

import (
	"errors"
	"testing"

	"github.com/fixedpoints/fixedpoints/fpca"
	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
)

func TestRounding(t *testing.T) {
	small := RoundingSettings{Population: 1000, Rounds: 100}
	table, err := Rounding(t.Context(), []fpca.Rule{"[1 0 + 0]"}, small)
	if err != nil || len(table.Rows) != 3 {
		t.Fatal(table, err)
	}
	if again := fpca.Must(Rounding(t.Context(), []fpca.Rule{"10+0"}, small)); again.String() != table.String() {
		t.Errorf("one seed gave\n%s\nand\n%s", table, again)
	}
	for _, r := range []fpca.Rule{"1000", "10000", "1+-0", "x"} {
		if _, err := Rounding(t.Context(), []fpca.Rule{r}, small); !errors.Is(err, input.Err) {
			t.Errorf("%s: got %v, want it refused", r, err)
		}
	}
}
