package model

import "math"

// Semiring is an arithmetic in which to sum over configurations.
type Semiring struct {
	Zero, One float64
	Add, Mul  func(a, b float64) float64
	// Ln returns the logarithm of the weight that a number stands for, and Exp
	// the number that stands for the weight of that logarithm.
	Ln, Exp func(x float64) float64

	underflows bool // Long products leave the range of a float64.
}

var (
	// SumProduct is (+, ×), on weights: it gives probabilities and entropies.
	// A term is lost if it is below about 10⁻²⁸⁰ of the largest in its layer.
	SumProduct = &Semiring{Zero: 0, One: 1, Add: plus, Mul: times, Ln: math.Log, Exp: math.Exp, underflows: true}

	// LogSumProduct is (+, ×) on the logarithms of weights: slower, but it loses no term.
	LogSumProduct = &Semiring{Zero: math.Inf(-1), One: 0, Add: logPlus, Mul: plus, Ln: same, Exp: same}

	// OrAnd is (or, and), on 0 and 1: it gives supports, the components that are not zero.
	OrAnd = &Semiring{Zero: 0, One: 1, Add: larger, Mul: times, Ln: math.Log, Exp: possible}

	// MaxPlus is (max, +), on gains: it gives the best configurations. Whole
	// numbers stay whole, and −∞ stands for the impossible.
	MaxPlus = &Semiring{Zero: math.Inf(-1), One: 0, Add: larger, Mul: plus, Ln: same, Exp: same}
)

func plus(a, b float64) float64   { return a + b }
func times(a, b float64) float64  { return a * b }
func larger(a, b float64) float64 { return max(a, b) }
func same(x float64) float64      { return x }

func logPlus(a, b float64) float64 {
	if math.IsInf(min(a, b), -1) {
		return max(a, b)
	}
	return max(a, b) + math.Log1p(math.Exp(-math.Abs(a-b)))
}

func possible(ln float64) float64 {
	if math.IsInf(ln, -1) {
		return 0
	}
	return 1
}

// Sum adds up v.
func (r *Semiring) Sum(v []float64) float64 {
	sum := r.Zero
	for _, x := range v {
		sum = r.Add(sum, x)
	}
	return sum
}

func (r *Semiring) clear(v []float64) {
	for k := range v {
		v[k] = r.Zero
	}
}

func (r *Semiring) scale(v []float64, factor float64) {
	for k := range v {
		v[k] = r.Mul(v[k], factor)
	}
}

// rescale divides v by a power of two if it drifts out of range, and returns
// the logarithm of that divisor.
func (r *Semiring) rescale(v []float64) (ln float64) {
	if !r.underflows {
		return 0
	}
	sum := r.Sum(v)
	if sum == 0 || 0x1p-32 < sum && sum < 0x1p32 {
		return 0
	}
	_, exp := math.Frexp(sum)
	for k := range v {
		v[k] = math.Ldexp(v[k], -exp)
	}
	return float64(exp) * math.Ln2
}

// normalise takes v as rows, of which row s stands for e^ln[s] times its
// entries. It makes v sum to One and returns the logarithm of the former sum,
// which is −∞ if v is all Zero.
func (r *Semiring) normalise(v, ln []float64) (lnZ float64) {
	n := len(v) / len(ln)
	top := math.Inf(-1)
	for s := range ln {
		row := v[s*n:][:n]
		if ln[s] += r.rescale(row); r.Sum(row) == r.Zero {
			ln[s] = math.Inf(-1)
		}
		top = max(top, ln[s])
	}
	if math.IsInf(top, -1) {
		r.clear(v)
		return top
	}
	for s := range ln {
		if ln[s] != top {
			r.scale(v[s*n:][:n], r.Exp(ln[s]-top))
		}
	}
	lnSum := r.Ln(r.Sum(v))
	r.scale(v, r.Exp(-lnSum))
	return top + lnSum
}
