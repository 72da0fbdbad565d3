package bp

import (
	"math"
	"reflect"
	"testing"
)

func TestGap(t *testing.T) {
	failed := math.NaN()
	for _, c := range []struct {
		entropies []float64 // at distances 0.2, 0.4, 0.6, 0.8; the peak is at 0.5
		want      *bool
	}{
		{[]float64{0.1, 0.2, 0.1, -0.1}, new(false)},
		{[]float64{0.1, 0.2, 0.1, failed}, new(false)},
		{[]float64{-0.1, 0.2, 0.1, 0.1}, new(true)},
		{[]float64{failed, -0.1, failed, failed}, new(true)},
		{[]float64{failed, 0.2, 0.1, 0.1}, nil},
	} {
		p := Profile{Peak: LocalPoint{Distance: 0.5, Entropy: 0.3, Converged: true}}
		for i, s := range c.entropies {
			p.Points = append(p.Points, LocalPoint{Distance: 0.2 * float64(i+1), Entropy: s, Converged: !math.IsNaN(s)})
		}
		if got := p.Gap(); !reflect.DeepEqual(got, c.want) {
			t.Errorf("%v: the wrong verdict", c.entropies)
		}
	}
}
