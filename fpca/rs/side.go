package rs

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// side holds the nodes in one state. At a fixed point the share of them with j
// unlike neighbours is proportional to C(d,j) e^{jt}, over the j that the rule
// allows, so one number, the tilt t, describes a side.
type side struct {
	degree int
	unlike []int     // The allowed j, ascending.
	lnWays []float64 // ln C(d,j) for each.
}

// maxTilt is far past any tilt that |μ| ≤ input.MaxMu calls for.
const maxTilt = 150

func (m *Model) side(state int) side {
	s := side{degree: m.rule.Degree()}
	for j := 0; j <= s.degree; j++ {
		if occupied := j + state*(s.degree-2*j); m.rule.Allows(uint8(state), occupied) {
			s.unlike = append(s.unlike, j)
			s.lnWays = append(s.lnWays, m.lnWays[0][j])
		}
	}
	return s
}

func (s side) allows(j int) bool { return slices.Contains(s.unlike, j) }

// mixes reports whether a node of the side may have an unlike neighbour.
func (s side) mixes() bool { return len(s.unlike) > 0 && s.unlike[len(s.unlike)-1] > 0 }

// tilted is a side at one tilt.
type tilted struct {
	lnSum            float64 // ln Σ C(d,j) e^{jt}
	lnUnlike, lnLike float64 // ln E[j] and ln E[d−j]
}

func (s side) at(t float64) tilted {
	n := len(s.unlike)
	terms := make([]float64, 3*n)
	for i, j := range s.unlike {
		terms[i] = s.lnWays[i] + float64(j)*t
		terms[n+i] = terms[i] + math.Log(float64(j))
		terms[2*n+i] = terms[i] + math.Log(float64(s.degree-j))
	}
	lnSum := floats.LogSumExp(terms[:n])
	return tilted{lnSum, floats.LogSumExp(terms[n:2*n]) - lnSum, floats.LogSumExp(terms[2*n:]) - lnSum}
}

// tilts returns a grid that is finest around zero, and on which the mean number
// of unlike neighbours moves in small steps.
func (s side) tilts() []float64 {
	const points = 100
	step := 0.02 * math.Sqrt(float64(s.degree))
	mean := func(t float64) float64 { return math.Exp(s.at(t).lnUnlike) }
	grid := []float64{-maxTilt}
	for i := 1 - points; i <= points; i++ {
		from, to := grid[len(grid)-1], math.Sinh(math.Asinh(maxTilt)*float64(i)/points)
		parts := max(1, math.Ceil((mean(to)-mean(from))/step))
		for part := 1.0; part <= parts; part++ {
			grid = append(grid, from+(to-from)*part/parts)
		}
	}
	return grid
}
