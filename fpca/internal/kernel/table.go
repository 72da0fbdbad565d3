package kernel

import "math"

// Table is a function of the number of occupied neighbours, F[n]·2^Exp. The
// separate exponent lets it hold products over any number of neighbours. The
// last entry also stands for all higher n, so a hub under a rule such as
// "at least one" has a short table.
type Table struct {
	F   []float64
	Exp int
}

// Table returns the rule's row for state s, held in buf.
func (r Rule) Table(buf []float64, s int) Table {
	row := r.trimmed(s)
	for n, f := range row {
		buf[n] = float64(f)
	}
	return Table{F: buf[:len(row)]}
}

// trimmed returns the row for state s without the repeats of its last entry.
func (r Rule) trimmed(s int) []float32 {
	row := r[s]
	for len(row) > 2 && row[len(row)-1] == row[len(row)-2] {
		row = row[:len(row)-1]
	}
	return row
}

// SumOut returns F[n] ← empty·F[n] + full·F[n+1] for n up to left, the number
// of neighbours that remain. The result is held in buf, which may be t.F.
func (t Table) SumOut(buf []float64, empty, full float64, left int) Table {
	last, sum := len(t.F)-1, 0.0
	buf = buf[:min(last, left)+1]
	for n := range buf {
		buf[n] = float64(empty*t.F[n]) + float64(full*t.F[min(n+1, last)])
		sum += buf[n]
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

// Align writes x·2^xExp and y·2^yExp with one exponent.
func Align(x float64, xExp int, y float64, yExp int) (z [2]float64, exp int) {
	switch {
	case xExp == yExp || y == 0:
		return [2]float64{x, y}, xExp
	case x == 0:
		return [2]float64{x, y}, yExp
	}
	exp = max(xExp, yExp)
	return [2]float64{math.Ldexp(x, xExp-exp), math.Ldexp(y, yExp-exp)}, exp
}

// hubCavity is cavity for the nodes that have too many tallies for a block. It is slower
// than an automaton, but its memory is O(d) under every rule.
type hubCavity struct {
	in, raw []Message
	answers [][2]answer // by neighbour and own state
	stack   []float64   // the tables of a recursion
}

// answer is a Table of two entries.
type answer struct {
	f   [2]float64
	exp int
}

func newHubCavity(d int) *hubCavity {
	// The rule takes d+1 entries and the levels at most d, ⌈d/2⌉, ⌈d/4⌉, ….
	return &hubCavity{make([]Message, d), make([]Message, d), make([][2]answer, d), make([]float64, 4*d)}
}

// update fills w.raw from w.in, each message normalised.
func (w *hubCavity) update(rule Rule) {
	d := len(w.in)
	for s := range 2 {
		w.split(rule.Table(w.stack, s), s, 0, d, w.stack[d+1:])
	}
	for j, a := range w.answers {
		sums := [2]float64{a[0].f[0] + a[0].f[1], a[1].f[0] + a[1].f[1]}
		shares, _ := Align(sums[0], a[0].exp, sums[1], a[1].exp)
		w.raw[j] = Message{}
		for s, sum := range sums {
			if sum > 0 {
				share := shares[s] / (shares[0] + shares[1])
				w.raw[j][2*s], w.raw[j][2*s+1] = float32(a[s].f[0]/sum*share), float32(a[s].f[1]/sum*share)
			}
		}
	}
}

// split finds the answers to neighbours lo to hi, given t with all others
// summed out.
func (w *hubCavity) split(t Table, s, lo, hi int, stack []float64) {
	if hi-lo == 1 {
		w.answers[lo][s] = answer{[2]float64(t.F), t.Exp}
		return
	}
	without := func(in []Message) Table {
		u := t
		for k := range in {
			u = u.SumOut(stack, float64(in[k][s]), float64(in[k][2+s]), hi-lo-k-1)
		}
		return u
	}
	mid := (lo + hi) / 2
	w.split(without(w.in[mid:hi]), s, lo, mid, stack[hi-lo:])
	w.split(without(w.in[lo:mid]), s, mid, hi, stack[hi-lo:])
}
