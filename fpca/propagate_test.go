package fpca

import (
	"errors"
	"math"
	"strings"
	"testing"
)

func TestPropagateFindsTheRSFreeEntropy(t *testing.T) {
	for r, s := range map[Rule]PropagateSettings{
		"1000":           {Sizes: []int{100, 1000}, Graphs: 2, Mu: 0.5},
		"1+-00":          {Sizes: []int{1000}},
		"dominating-set": {Sizes: []int{300}, Degree: 12, Mu: -1},
	} {
		s.NoCache = true
		p, err := Propagate(t.Context(), r, s)
		if err != nil || len(p.Rows) != len(s.Sizes)*max(s.Graphs, 1) {
			t.Fatal(p, err)
		}
		for _, row := range p.Rows {
			if !(math.Abs(orNaN(row.Phi)-*p.PhiRS) < 1e-7) {
				t.Errorf("got\n%v", p)
			}
		}
	}
}

func TestPropagateWithoutSolutions(t *testing.T) {
	p, err := Propagate(t.Context(), "1---", PropagateSettings{Scale: Quick, NoCache: true})
	if err != nil || p.PhiRS != nil || strings.Count(p.String(), "∞") != len(p.Rows) || p.Plot().Empty == "" {
		t.Error(p, err)
	}
}

func TestPropagateRefusesBadInput(t *testing.T) {
	for i, s := range []PropagateSettings{{Sizes: []int{0}}, {Sizes: []int{11}}, {Mu: 16}, {Degree: 4}, {Tolerance: math.NaN()}} {
		if _, err := Propagate(t.Context(), "1000", s); !errors.Is(err, ErrInput) {
			t.Errorf("case %d: %v", i, err)
		}
	}
}
