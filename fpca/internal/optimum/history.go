package optimum

// offer keeps a solution of a piece if it is the best so far.
func (r *run) offer(p *piece, states []uint8, m Method) {
	n := r.sizeOf(states)
	if n <= p.size {
		return
	}
	if p.states == nil {
		r.missing--
	}
	r.size += n - max(p.size, 0)
	p.states, p.size = states, n
	r.note(m)
}

// note adds the present size to the history. Improvements that follow closely on
// each other by one method become one.
func (r *run) note(m Method) {
	if r.missing > 0 {
		return
	}
	next := Improvement{r.sweeps(), r.shown(r.size), m}
	if n := len(r.history); n > 1 && r.history[n-1].Method == m && next.Sweep-r.history[n-2].Sweep <= float64(r.Sweeps)/200 {
		r.history = r.history[: n-1 : n-1]
	}
	r.history = append(r.history, next)
	r.advance(r.spent - r.before)
}

// advance reports the steps made on the piece that is being searched.
func (r *run) advance(steps int64) {
	if r.spent = r.before + steps; r.Progress != nil {
		r.Progress(min(int(r.sweeps()), r.Sweeps), r.history)
	}
}

func (r *run) sweeps() float64 { return float64(r.spent) / float64(r.sweepSteps) }

// shown turns a size of the search into that of the user's solution.
func (r *run) shown(size int) int {
	if r.Smallest {
		return r.order - size
	}
	return size
}
