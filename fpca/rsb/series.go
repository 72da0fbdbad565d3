package rsb

import (
	"math"

	"gonum.org/v1/gonum/stat"
)

// series holds one number for each generation of a population.
type series []float64

// estimate returns the mean, with an error that allows for the correlation of
// successive terms, and the number of independent terms that the series is worth.
// It sums the autocovariances in pairs for as long as they are positive (Geyer).
func (s series) estimate() (e Estimate, independent float64) {
	n, mean := float64(len(s)), stat.Mean(s, nil)
	covariance := func(lag int) (sum float64) {
		for i := lag; i < len(s); i++ {
			sum += (s[i] - mean) * (s[i-lag] - mean)
		}
		return sum / n
	}
	variance := covariance(0)
	if variance < 1e-22 { // Rounding, as in a locked solution.
		return Estimate{Value: mean}, n
	}
	total, lag := -variance, 0
	for ; lag < len(s)/2; lag += 2 {
		pair := covariance(lag) + covariance(lag+1)
		if pair <= 0 {
			break
		}
		total += 2 * pair
	}
	// Measured from the series' own mean, each of the 2·lag − 1 terms is short by total/n.
	total = max(total*(1+float64(2*lag-1)/n), variance)
	return Estimate{mean, math.Sqrt(total / n)}, n * variance / total
}

// controlled returns the series less its regression on another, whose true mean is known.
// A control that is still on its way to that mean would add a bias, and is not used.
func (s series) controlled(control series, mean float64) series {
	sampled, variance := stat.MeanVariance(control, nil)
	if variance < 1e-22 || math.Abs(sampled-mean) > significance*math.Sqrt(variance/float64(len(control))) {
		return s
	}
	slope := stat.Covariance(s, control, nil) / variance
	rest := make(series, len(s))
	for i := range rest {
		rest[i] = s[i] - slope*(control[i]-mean)
	}
	return rest
}

// withDrift returns the mean, with an error that includes what the two halves differ
// by beyond their noise: the bias of too short a wait.
func (s series) withDrift() Estimate {
	e, _ := s.estimate()
	first, _ := s[:len(s)/2].estimate()
	drift := s.lateHalf().minus(first)
	return Estimate{e.Value, rounded(math.Hypot(e.Err, max(0, math.Abs(drift.Value)-drift.Err)))}
}

// lateHalf returns the estimate from the second half.
func (s series) lateHalf() Estimate {
	e, _ := s[len(s)/2:].estimate()
	return e
}

// stoppedFalling reports whether the last quarter is no lower than the one
// before. It comes true once noise outweighs the fall, or the fall is below 0.01%.
func (s series) stoppedFalling() bool {
	quarter := len(s) / 4
	last, before := s[len(s)-quarter:], s[len(s)-2*quarter:len(s)-quarter]
	return stat.Mean(last, nil) >= stat.Mean(before, nil)*(1-1e-4)
}

// minus returns the difference of two independent estimates.
func (e Estimate) minus(other Estimate) Estimate {
	return Estimate{e.Value - other.Value, math.Hypot(e.Err, other.Err)}
}

// across returns the estimate from one value of each of several independent runs.
func across[T any](runs []T, value func(T) float64) Estimate {
	values := make([]float64, len(runs))
	for i, run := range runs {
		values[i] = value(run)
	}
	mean, std := stat.MeanStdDev(values, nil)
	return Estimate{mean, rounded(stat.StdErr(std, float64(len(runs))))}
}

// rounded returns an error, or zero if rounding explains it.
func rounded(err float64) float64 {
	if err < 1e-11 {
		return 0
	}
	return err
}
