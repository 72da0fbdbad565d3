package extreme

import (
	"math"
	"slices"
)

// An outcome is the vector that an operation gives, by number, and its gain.
type outcome struct{ to, gain int32 }

const contradiction = -1

// A set numbers vectors in the order in which they come.
type set struct {
	vectors []vector
	numbers map[vector]int32
}

func newSet() *set { return &set{numbers: map[vector]int32{}} }

func (s *set) add(losses []byte) int32 {
	k, ok := s.numbers[vector(losses)]
	if !ok {
		k = int32(len(s.vectors))
		s.vectors = append(s.vectors, vector(losses))
		s.numbers[s.vectors[k]] = k
	}
	return k
}

// outcome normalises the losses and adds them to the set.
func (s *set) outcome(losses []byte) outcome {
	gain, ok := normalise(losses)
	if !ok {
		return outcome{to: contradiction}
	}
	return outcome{s.add(losses), int32(gain)}
}

// nearest returns the number of v, clipped until it is in the set.
func (s *set) nearest(v vector) int32 {
	for {
		if k, ok := s.numbers[v]; ok {
			return k
		}
		v = clip(v)
	}
}

// thin adds to kept the vectors that matter, and returns for each vector the
// number of the one that stands for it. A vector is clipped while its weight,
// with that of those clipped to it, times e^(−y(depth−1)) is below the cutoff.
func thin(kept *set, vectors []vector, weights []float64, y, cutoff float64) []int32 {
	all, weights := newSet(), slices.Clone(weights)
	var byDepth [impossible][]int32
	enter := func(v vector) int32 {
		before := len(all.vectors)
		k := all.add([]byte(v))
		if int(k) == before {
			byDepth[depth(v)] = append(byDepth[depth(v)], k)
		}
		if int(k) == len(weights) {
			weights = append(weights, 0)
		}
		return k
	}
	for _, v := range vectors {
		enter(v)
	}
	for loss := impossible - 1; loss >= 0; loss-- {
		for _, k := range byDepth[loss] {
			v := all.vectors[k]
			if _, known := kept.numbers[v]; known || loss == 0 || weights[k] > cutoff*math.Exp(y*float64(loss-1)) {
				kept.add([]byte(v))
			} else {
				parent := enter(clip(v))
				weights[parent] += weights[k]
			}
		}
	}
	numbers := make([]int32, len(vectors))
	for k, v := range vectors {
		numbers[k] = kept.nearest(v)
	}
	return numbers
}

// A layer holds the outcome of adding each heard message to each partial sum.
type layer struct {
	outcomes []outcome // at sum·len(heard) + message
	after    int       // the number of vectors that they lead to
}

// A table is the cavity update on a closed set of messages.
type table struct {
	*node
	messages   *set
	heard      []vector
	hearing    []outcome // by message
	layers     []layer   // one for each of d−1 neighbours; the last leads to sent
	sent       []vector  // the messages that the update gives, before clipping
	clipped    []int32   // the message that stands for each of those
	edgeLosses []byte    // of a message and an opposite one, at message·len(heard) + opposite
	size       int       // the number of outcomes
}

// newTable lists the update of the messages, and merges equal partial sums.
// The survey p decides which partial sums are clipped. It returns nil if there
// would be more than limit outcomes.
func newTable(n *node, messages *set, p []float64, y, cutoff float64, limit int) *table {
	t := &table{node: n, messages: messages}
	heard := newSet()
	for _, m := range messages.vectors {
		h := n.hear(m)
		t.hearing = append(t.hearing, heard.outcome(h[:]))
	}
	t.heard = heard.vectors
	weigh := newWeigher(y)
	in := t.listen(p, weigh)
	first, _ := n.start()
	sums, weights := []vector{first}, weighted{{1, 0}}
	var buffer []byte
	for i := range n.Degree - 1 {
		if t.size += len(sums) * len(t.heard); t.size > limit {
			return nil
		}
		last, next := i == n.Degree-2, newSet()
		l := layer{outcomes: make([]outcome, 0, len(sums)*len(t.heard))}
		for _, sum := range sums {
			for _, m := range t.heard {
				if buffer = n.add(buffer[:0], sum, m, i); last {
					sent := n.send(buffer)
					buffer = append(buffer[:0], sent[:]...)
				}
				l.outcomes = append(l.outcomes, next.outcome(buffer))
			}
		}
		if l.after, sums = len(next.vectors), next.vectors; !last {
			exact, _ := l.apply(weights, in, weigh)
			kept := newSet()
			l.renumber(thin(kept, sums, exact.weights(), y, cutoff))
			l.after, sums = len(kept.vectors), kept.vectors
			weights, _ = l.apply(weights, in, weigh)
		}
		t.layers = append(t.layers, l)
	}
	for _, m := range messages.vectors {
		for _, opposite := range t.heard {
			t.edgeLosses = append(t.edgeLosses, edgeLoss(m, opposite))
		}
	}
	t.sent = sums
	for _, m := range t.sent {
		t.clipped = append(t.clipped, messages.nearest(m))
	}
	return t
}

func (l *layer) renumber(numbers []int32) {
	for k, o := range l.outcomes {
		if o.to != contradiction {
			l.outcomes[k].to = numbers[o.to]
		}
	}
}
