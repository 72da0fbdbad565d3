package kernel

// Products are wrapped in float32() wherever a sum follows: the conversion
// forbids the compiler to fuse the two, which would round differently.

// batchEdges is the most edges that go through the stages together. Short loops
// over a batch let the processor fetch many messages at once.
const batchEdges = 128

// batch is some adjacent nodes on their way through a sweep.
type batch struct {
	from, degree int // from counts nodes from the start of the span
	reverse      []int32
	old, next    []Message // what the nodes sent, and will send
	in, raw      []Message // what they receive, weighted, and their unnormalised answers
}

// sweepPortable updates the nodes of span from the one at offset from.
func sweepPortable(b *Buffers, span *Span, step *Step, from int, sums *laneSums) {
	if from == span.Nodes {
		return
	}
	var (
		inBuf, rawBuf [batchEdges]Message
		hub           *hubCavity
	)
	d, in, raw := span.Rule.Degree(), inBuf[:], rawBuf[:]
	if d > maxNarrow {
		hub = newHubCavity(d)
		in, raw = hub.in, hub.raw
	}
	for size := len(in) / d; from < span.Nodes; from += size {
		first, n := span.FirstEdge+from*d, min(size, span.Nodes-from)*d
		x := batch{from, d, b.Reverse[first:][:n], b.Old[first:][:n], b.New[first:][:n], in[:n], raw[:n]}
		x.receive(b.Old, &step.Weight)
		if hub != nil {
			hub.update(span.Rule)
		} else {
			x.answer(&span.Rule)
		}
		x.finish(b, span, step, sums)
	}
}

// finish sends the answers, and does what else the mode asks for.
func (x *batch) finish(b *Buffers, span *Span, step *Step, sums *laneSums) {
	x.send(step.Damping)
	switch step.Mode {
	case Measure:
		x.measure(&step.Weight, sums)
	case Reinforce:
		x.reinforce(b, span, step, sums)
	}
}

func (x *batch) receive(all []Message, weight *[2][2]float32) {
	in := x.in[:len(x.reverse)]
	for k, e := range x.reverse {
		in[k] = all[e]
	}
	// The weight of a first component undoes the sign that marks it.
	signed := [2][3]float32{{weight[0][0], weight[0][0], weight[0][1]}, {-weight[1][0], weight[1][0], weight[1][1]}}
	for k := range in {
		m := &in[k]
		w := &signed[m.Mark()]
		m[0], m[1], m[2], m[3] = w[0]*m[0], w[1]*m[1], w[2]*m[2], w[2]*m[3]
	}
}

func (x *batch) answer(rule *Rule) {
	switch x.degree {
	case 3:
		cavity3(rule, x.in, x.raw)
	case 4:
		cavity4(rule, x.in, x.raw)
	default:
		cavityAny(rule, x.in, x.raw)
	}
}

// send normalises, floors and damps the answers, and leaves the marks as they were.
func (x *batch) send(keep float32) {
	gain, sign := (1-keep)*Unit, [2]float32{1, -1}
	old, next := x.old[:len(x.raw)], x.next[:len(x.raw)]
	for k := range x.raw {
		r, o, n := &x.raw[k], &old[k], &next[k]
		z := (r[0] + r[1]) + (r[2] + r[3]) + tiny
		low, scale := float32(z*Floor), gain/z
		n[0] = dot(r[0]+low, scale*sign[o.Mark()], o[0], keep)
		n[1] = dot(r[1]+low, scale, o[1], keep)
		n[2] = dot(r[2]+low, scale, o[2], keep)
		n[3] = dot(r[3]+low, scale, o[3], keep)
	}
}

func (x *batch) measure(weight *[2][2]float32, sums *laneSums) {
	for i, k := x.from, 0; k < len(x.in); i, k = i+1, k+x.degree {
		mark := x.old[k].Mark()
		sums.away[i%lanes] += away(&x.in[k], &x.raw[k], &weight[mark], mark)
		for e := k; e < k+x.degree; e++ {
			o, n := &x.old[e], &x.next[e]
			sums.change[i%lanes] += (abs(n[0]-o[0]) + abs(n[1]-o[1])) + (abs(n[2]-o[2]) + abs(n[3]-o[3]))
		}
	}
}

// reinforce records and checks the old marks, and draws the new ones.
func (x *batch) reinforce(b *Buffers, span *Span, step *Step, sums *laneSums) {
	for i, k := x.from, 0; k < len(x.in); i, k = i+1, k+x.degree {
		node, mark, reverse := span.FirstNode+i, x.old[k].Mark(), x.reverse[k:k+x.degree]
		var occupied uint32
		for _, e := range reverse {
			occupied += b.Old[e].Mark()
		}
		b.Marks[node] = uint8(mark)
		sums.violated[i%lanes] += 1 - uint32(span.Rule[mark][occupied])
		if draw(uint32(node), step.Key) < step.Chance && prefer(b.Old, reverse, x.old[k:]) != mark {
			for e := range reverse {
				x.next[k+e][0] = -x.next[k+e][0]
			}
		}
	}
}

// dot returns a·x + b·y.
func dot(a, x, b, y float32) float32 { return float32(a*x) + float32(b*y) }

// prefer returns the state s that maximises Π_k Σ_t ψ[k→i](t, s) ψ[i→k](s, t),
// and 1 on a tie: eqs. (24) to (26).
func prefer(all []Message, reverse []int32, sent []Message) uint32 {
	odds := float32(1)
	for k, e := range reverse {
		in, out := &all[e], &sent[k]
		odds *= dot(in[1], out[2], in[3], out[3]) / dot(abs(in[0]), abs(out[0]), in[2], out[1])
		odds = min(max(odds, 1/maxOdds), maxOdds)
	}
	return likelier(odds)
}

// likelier returns the state that the odds of state 1 favour.
func likelier(odds float32) uint32 {
	if odds >= 1 {
		return 1
	}
	return 0
}

// away returns the probability that a node's state is not its mark, from the
// weighted message that it receives along an edge and its raw answer: one term
// of eq. (68).
func away(in, raw *Message, weight *[2]float32, mark uint32) float32 {
	z := [2]float32{
		float32(weight[0] * dot(in[0], raw[0], in[2], raw[1])),
		float32(weight[1] * dot(in[1], raw[2], in[3], raw[3])),
	}
	return z[1-mark] / (z[0] + z[1] + tiny)
}

// draw hashes a node and a key to 31 uniform bits. Having no state, it gives a
// node the same number whichever thread updates it.
func draw(node, key uint32) int32 {
	x := node*0x9e3779b1 ^ key
	x = (x ^ x>>16) * 0x85ebca6b
	x = (x ^ x>>13) * 0xc2b2ae35
	return int32(x >> 1)
}
