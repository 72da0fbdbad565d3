package kernel

import "math"

// Table is a function of the number of occupied neighbours, F[n]·2^Exp. The
// separate exponent lets it hold products over any number of neighbours.
type Table struct {
	F   []float64
	Exp int
}

// Table returns the rule's row for state s, held in buf.
func (r Rule) Table(buf []float64, s int) Table {
	for n, f := range r[s] {
		buf[n] = float64(f)
	}
	return Table{F: buf[:len(r[s])]}
}

// SumOut returns F[n] ← empty·F[n] + full·F[n+1], held in buf, which may be t.F.
func (t Table) SumOut(buf []float64, empty, full float64) Table {
	buf = buf[:len(t.F)-1]
	below, sum := t.F[0], 0.0
	for n, above := range t.F[1:] {
		buf[n] = float64(empty*below) + float64(full*above)
		sum += buf[n]
		below = above
	}
	if sum > 0x1p100 || 0 < sum && sum < 0x1p-100 {
		_, exp := math.Frexp(sum)
		scale := math.Ldexp(1, -max(exp, -1000))
		for n := range buf {
			buf[n] *= scale
		}
		t.Exp += max(exp, -1000)
	}
	return Table{F: buf, Exp: t.Exp}
}

// wideCavity is cavity for the degrees above maxNarrow.
type wideCavity struct {
	in, raw []Message
	answers [][2]answer // by neighbour and own state
	stack   []float64   // the tables of a recursion
}

// answer is a Table of two entries.
type answer struct {
	f   [2]float64
	exp int
}

func newWideCavity(d int) *wideCavity {
	// The rule takes d+1 entries and the levels at most d, ⌈d/2⌉, ⌈d/4⌉, ….
	return &wideCavity{make([]Message, d), make([]Message, d), make([][2]answer, d), make([]float64, 4*d)}
}

// update fills w.raw from w.in, each message on a scale of its own.
func (w *wideCavity) update(rule Rule) {
	d := len(w.in)
	for s := range 2 {
		w.split(rule.Table(w.stack, s), s, 0, d, w.stack[d+1:])
	}
	for j := range w.answers {
		top := math.MinInt32
		for _, a := range w.answers[j] {
			if sum := a.f[0] + a.f[1]; sum > 0 {
				_, exp := math.Frexp(sum)
				top = max(top, a.exp+exp)
			}
		}
		for s, a := range w.answers[j] {
			scale := math.Ldexp(1, min(a.exp-top, 1000))
			w.raw[j][2*s], w.raw[j][2*s+1] = float32(a.f[0]*scale), float32(a.f[1]*scale)
		}
	}
}

// split finds the answers to neighbours lo to hi, given t with all others
// summed out.
func (w *wideCavity) split(t Table, s, lo, hi int, stack []float64) {
	if hi-lo == 1 {
		w.answers[lo][s] = answer{[2]float64(t.F), t.Exp}
		return
	}
	without := func(in []Message) Table {
		u := t
		for k := range in {
			u = u.SumOut(stack, float64(in[k][s]), float64(in[k][2+s]))
		}
		return u
	}
	mid := (lo + hi) / 2
	w.split(without(w.in[mid:hi]), s, lo, mid, stack[hi-lo:])
	w.split(without(w.in[lo:mid]), s, mid, hi, stack[hi-lo:])
}
