package extreme

import (
	"slices"

	"github.com/fixedpoints/fixedpoints/fpca/internal/model"
)

// A vector holds one byte for each choice: its loss, that is, how many fewer
// nodes can be occupied with it than with the best choice. So its least loss is
// zero, and it is the negative of a message of [model.MaxPlus].
//
// A message has the choices (sender, receiver), at 2·sender + receiver. A partial
// sum has the tallies of an empty node, and then those of an occupied one.
type vector = string

// impossible is an infinite loss. The sum of two losses still fits a byte.
const impossible = 127

// normalise makes the least loss zero and returns what that gained. It reports
// false if every choice is impossible.
func normalise(losses []byte) (gain int, ok bool) {
	least := slices.Min(losses)
	if least >= impossible {
		return 0, false
	}
	for k, loss := range losses {
		if loss < impossible {
			losses[k] -= least
		}
	}
	return -int(least), true
}

// depth returns the largest finite loss.
func depth(v vector) int {
	deepest := 0
	for _, loss := range []byte(v) {
		if loss < impossible {
			deepest = max(deepest, int(loss))
		}
	}
	return deepest
}

// clip makes the choices with the largest finite loss impossible. That changes
// only what happens when all better choices fail, which weighs e^(−y·depth).
func clip(v vector) vector {
	deepest, losses := byte(depth(v)), []byte(v)
	for k, loss := range losses {
		if loss == deepest {
			losses[k] = impossible
		}
	}
	return vector(losses)
}

// shallowMessages returns the messages whose finite losses are 0 or 1.
func shallowMessages() *set {
	all := newSet()
	values := []byte{0, 1, impossible}
	for code := range 81 {
		if m := []byte{values[code%3], values[code/3%3], values[code/9%3], values[code/27]}; slices.Contains(m, 0) {
			all.add(m)
		}
	}
	return all
}

// node applies the (max, +) cavity update one neighbour at a time:
//
//	E[i→j](s, t) = s + max Σ_k E[k→i](s_k, s),
//
// over the states s_k of the other neighbours that the rule allows beside s and t.
type node struct {
	*model.Model
	// serves[t][a][b] says that a node in the state t takes a neighbour in the
	// state a wherever it takes one in the state b; takes[t][b], that it ever does.
	serves [2][2][2]bool
	takes  [2][2]bool
}

func newNode(m *model.Model) *node {
	n := &node{Model: m}
	for t, a := range m.Allowed {
		n.serves[t] = [2][2]bool{{true, true}, {true, true}}
		last := &a.Layers[m.Degree-1]
		for _, arc := range last.Arcs {
			n.takes[t][arc.State] = true
			if _, ok := last.Next(int(arc.From), int(1-arc.State)); !ok {
				n.serves[t][1-arc.State][arc.State] = false
			}
		}
	}
	return n
}

// start returns the partial sum of no neighbours, and its gain.
func (n *node) start() (vector, int) { return "\x01\x00", 1 }

// add appends to dst the partial sum after neighbour i sent the message m.
func (n *node) add(dst []byte, sum, m vector, i int) []byte {
	for s, a := range n.Allowed {
		layer, first := &a.Layers[i], len(dst)
		for range layer.After {
			dst = append(dst, impossible)
		}
		to := dst[first:]
		for _, arc := range layer.Arcs {
			to[arc.To] = min(to[arc.To], sum[arc.From]+m[2*int(arc.State)+s])
		}
		sum = sum[layer.Before():]
	}
	return dst
}

// send returns the message that the partial sum of d−1 neighbours makes.
func (n *node) send(sum []byte) [4]byte {
	m := [4]byte{impossible, impossible, impossible, impossible}
	for s, a := range n.Allowed {
		layer := &a.Layers[n.Degree-1]
		for _, arc := range layer.Arcs {
			k := 2*s + int(arc.State)
			m[k] = min(m[k], sum[arc.From])
		}
		sum = sum[layer.Before():]
	}
	return m
}

// hear returns the message as its receiver sees it: messages with the same
// effect become equal. Those of independent sets come down to two.
func (n *node) hear(m vector) [4]byte {
	heard := [4]byte{impossible, impossible, impossible, impossible}
	for t := range 2 {
		for b := range 2 {
			for a := range 2 {
				if n.takes[t][b] && n.serves[t][a][b] {
					heard[2*b+t] = min(heard[2*b+t], m[2*a+t])
				}
			}
		}
	}
	return heard
}

// edgeLoss returns the least loss of two opposite messages together.
func edgeLoss(a, b vector) byte {
	return min(a[0]+b[0], a[1]+b[2], a[2]+b[1], a[3]+b[3], impossible)
}
