package bp

import (
	"context"
	"math"

	"github.com/fixedpoints/fixedpoints/fpca/internal/kernel"
)

// Why BP gives no answer.
const (
	stillChanging = "the messages were still changing at the last iteration"
	notSettling   = "the messages showed no sign of settling"
	restsOnFloor  = "the answer would rest on states that are forbidden, or rarer than the messages resolve"
)

const (
	// floorTolerance bounds the share of the edge marginals that the messages' floor carries.
	floorTolerance = 2e-5
	// roundingNoise is what float32 can leave in a weighted residual.
	roundingNoise = 2e-6
)

// edgeErrors holds sums over directed edges, of shares of the edge's marginal
// P(s, t) ∝ w_i(s) ψ[i→j](s, t) w_j(t) ψ[j→i](t, s), eq. (26).
type edgeErrors struct {
	moving float64 // what an undamped update of ψ[i→j] changes
	floor  float64 // what only the floor under ψ[i→j] keeps up
	edges  float64
}

// add adds an edge, given the weighted messages that it receives and sends, the
// update of the latter, and the floor under that for each of the sender's states.
func (e *edgeErrors) add(in, out, update, floors []float64) {
	var z, moving, floor float64
	for s, least := range floors {
		for t, q := 0, len(floors); t < q; t++ {
			if back := in[t*q+s]; out[s*q+t] > 0 {
				z += back * out[s*q+t]
				moving += back * math.Abs(update[s*q+t]-out[s*q+t])
				floor += back * least
			}
		}
	}
	e.merge(edgeErrors{moving / z, floor / z, 1})
}

func (e *edgeErrors) merge(parts ...edgeErrors) {
	for _, part := range parts {
		e.moving, e.floor, e.edges = e.moving+part.moving, e.floor+part.floor, e.edges+part.edges
	}
}

// convergence decides when BP has ended. A small residual is not enough: a
// strong field or a polarised neighbour can give all the weight to a message's
// smallest component, which may be far from settled, or nothing but the floor.
type convergence struct {
	messages
	tolerance float64
	next      int // the first iteration at which the marginals may be checked again
}

// ended is called after an iteration whose residual is within the tolerance. It
// reports whether to stop, and then why there is no answer, if there is none.
func (c *convergence) ended(ctx context.Context, f field, iteration int) (stop bool, reason string, err error) {
	if iteration < c.next {
		return false, "", nil
	}
	c.next = iteration + 12 + iteration/16 // A check costs several sweeps.
	if _, err := c.sweep(ctx, f.step(kernel.Plain, 0)); err != nil {
		return false, "", err
	}
	e, err := c.edgeErrors(ctx, f)
	switch {
	case !(e.moving <= (10*c.tolerance+roundingNoise)*e.edges):
		return false, "", err
	case e.floor > floorTolerance*e.edges:
		return true, restsOnFloor, err
	}
	return true, "", err
}

// residualTrend follows the mean residual over windows of iterations.
type residualTrend struct {
	window, count int
	sums          [3]float64 // the current window's first
}

// levelledOff records a residual, and reports whether it is large and has fallen
// by less than a tenth over the last two windows.
func (r *residualTrend) levelledOff(residual float64) bool {
	r.sums[0] += residual
	if r.count++; r.count%r.window != 0 {
		return false
	}
	sums := r.sums
	r.sums = [3]float64{0, sums[0], sums[1]}
	return r.count > 3*r.window && sums[0] > 1e-4*float64(r.window) && sums[0] > 0.9*sums[2]
}

func (n *network) edgeErrors(ctx context.Context, f field) (total edgeErrors, err error) {
	w, parts := f.weights(), make([]edgeErrors, len(n.spans))
	err = n.eachSpan(ctx, func(i int, span *kernel.Span) {
		var sum edgeErrors
		for e := span.FirstEdge; e < span.FirstEdge+span.Nodes*span.Rule.Degree(); e++ {
			in, out, update := n.Old[n.Reverse[e]].Weighted(&w), n.Old[e].Weighted(&w), n.New[e].Weighted(&w)
			own := &w[n.Old[e].Mark()]
			sum.add(in[:], out[:], update[:], []float64{own[0] * kernel.Floor * kernel.Unit, own[1] * kernel.Floor * kernel.Unit})
		}
		parts[i] = sum
	})
	total.merge(parts...)
	return total, err
}
