package popkernel

import "math"

// The series are cut where they are good to a relative 10⁻¹²,
// far below any sampling error.
var (
	// ln f = 2 atanh(s) = s Σ 2 s^{2n}/(2n+1), with s = (f−1)/(f+1).
	logSeries = [...]float64{2, 2. / 3, 2. / 5, 2. / 7, 2. / 9, 2. / 11, 2. / 13, 2. / 15}
	// e^r = Σ rⁿ/n!
	expSeries = [...]float64{1, 1, 1. / 2, 1. / 6, 1. / 24, 1. / 120, 1. / 720, 1. / 5040, 1. / 40320, 1. / 362880, 1. / 3628800}
)

const (
	oneBits      = 0x3ff0000000000000
	halfRootBits = 0x3fe6a09e667f3bcd // 1/√2
	fractionBits = 1<<52 - 1
	rounder      = 0x1.8p52 // Adding it rounds to a whole number, held in the low bits.
	minExponent  = -700
)

// Log sets dst[i] = ln x[i] for x[i] ≥ 0. At zero it gives about −709 instead
// of −∞, so that 0 · ln 0 is 0.
func Log(dst, x []float64) {
	dst = dst[:len(x)]
	done := logVector(dst, x)
	logPortable(dst[done:], x[done:])
}

func logPortable(dst, x []float64) {
	for i, v := range x {
		dst[i] = ln(v)
	}
}

func ln(x float64) float64 {
	// x = 2^e f with 1/√2 ≤ f < √2.
	shifted := math.Float64bits(x) + (oneBits - halfRootBits)
	e := float64(int(shifted>>52) - 1023)
	f := math.Float64frombits(shifted&fractionBits + halfRootBits)
	s := (f - 1) / (f + 1)
	c, u := &logSeries, s*s
	series := c[4] + float64(u*(c[5]+float64(u*(c[6]+float64(u*c[7])))))
	series = c[0] + float64(u*(c[1]+float64(u*(c[2]+float64(u*(c[3]+float64(u*series)))))))
	return float64(e*math.Ln2) + float64(s*series)
}

// Power sets dst[i] = x[i]^m for x[i] ≥ 0, with 0^m = 0 even at m = 0: a
// contradiction has no weight. The slices must not overlap.
func Power(dst, x []float64, m float64) {
	if dst = dst[:len(x)]; m == 1 {
		copy(dst, x)
		return
	}
	Log(dst, x)
	done := expVector(dst, x, m)
	expPortable(dst[done:], x[done:], m)
}

// expPortable sets y[i] = e^{m·y[i]}, or 0 where x[i] is 0.
func expPortable(y, x []float64, m float64) {
	c := &expSeries
	for i, v := range y {
		if v = float64(v * m); v < minExponent {
			v = minExponent
		}
		// v = n ln 2 + r with |r| ≤ ½ ln 2.
		rounded := float64(v*math.Log2E) + rounder
		r := v - float64((rounded-rounder)*math.Ln2)
		sum := c[7] + float64(r*(c[8]+float64(r*(c[9]+float64(r*c[10])))))
		sum = c[4] + float64(r*(c[5]+float64(r*(c[6]+float64(r*sum)))))
		sum = c[0] + float64(r*(c[1]+float64(r*(c[2]+float64(r*(c[3]+float64(r*sum)))))))
		positive := uint64(-int64(math.Float64bits(x[i])) >> 63)
		y[i] = math.Float64frombits((math.Float64bits(sum) + math.Float64bits(rounded)<<52) & positive)
	}
}
