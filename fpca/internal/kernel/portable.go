package kernel

// Products are wrapped in float32() wherever a sum follows: the conversion
// forbids the compiler to fuse the two, which would round differently.

// sweepPortable updates the nodes of span from the one at offset from.
func sweepPortable(b *Buffers, span *Span, step *Step, from int, sums *laneSums) {
	d := span.Rule.Degree()
	var (
		inBuf, rawBuf [maxNarrow]Message
		in, raw       []Message
		wide          *wideCavity
	)
	if d <= maxNarrow {
		in, raw = inBuf[:d], rawBuf[:d]
	} else {
		wide = newWideCavity(d)
		in, raw = wide.in, wide.raw
	}
	keep, gain := step.Damping, (1-step.Damping)*Unit

	for i := from; i < span.Nodes; i++ {
		first := span.FirstEdge + i*d
		reverse, old, next := b.Reverse[first:][:d], b.Old[first:][:d], b.New[first:][:d]
		for k, e := range reverse {
			m, x := &b.Old[e], &in[k]
			w := &step.Weight[m.Mark()]
			x[0], x[1], x[2], x[3] = w[0]*abs(m[0]), w[0]*m[1], w[1]*m[2], w[1]*m[3]
		}
		switch {
		case d == 3:
			cavity3(&span.Rule, (*[3]Message)(in), (*[3]Message)(raw))
		case d == 4:
			cavity4(&span.Rule, (*[4]Message)(in), (*[4]Message)(raw))
		case d <= maxNarrow:
			cavity(span.Rule[0], 0, in, raw)
			cavity(span.Rule[1], 1, in, raw)
		default:
			wide.update(span.Rule)
		}

		mark := old[0].Mark()
		if step.Mode == Reinforce {
			node := span.FirstNode + i
			preferred, occupied := poll(b.Old, reverse, old)
			b.Marks[node] = uint8(mark)
			sums.violated[i%lanes] += 1 - uint32(span.Rule[mark][occupied])
			if draw(uint32(node), step.Key) < step.Chance {
				mark = preferred
			}
		}
		for k := range next {
			r, o, n := &raw[k], &old[k], &next[k]
			z := (r[0] + r[1]) + (r[2] + r[3]) + tiny
			low, scale := float32(z*Floor), gain/z
			n[0] = withSign(dot(r[0]+low, scale, abs(o[0]), keep), mark)
			n[1] = dot(r[1]+low, scale, o[1], keep)
			n[2] = dot(r[2]+low, scale, o[2], keep)
			n[3] = dot(r[3]+low, scale, o[3], keep)
		}
		if step.Mode == Measure {
			sums.away[i%lanes] += away(&in[0], &raw[0], &step.Weight[mark], mark)
			for k := range next {
				o, n := &old[k], &next[k]
				sums.change[i%lanes] += (abs(n[0]-o[0]) + abs(n[1]-o[1])) + (abs(n[2]-o[2]) + abs(n[3]-o[3]))
			}
		}
	}
}

// dot returns a·x + b·y.
func dot(a, x, b, y float32) float32 { return float32(a*x) + float32(b*y) }

// poll returns the number of a node's neighbours that are marked 1, and the
// state s that maximises Π_k Σ_t ψ[k→i](t, s) ψ[i→k](s, t), with 1 on a tie.
func poll(all []Message, reverse []int32, sent []Message) (preferred, occupied uint32) {
	odds := float32(1)
	for k, e := range reverse {
		in, out := &all[e], &sent[k]
		occupied += in.Mark()
		odds *= dot(in[1], out[2], in[3], out[3]) / dot(abs(in[0]), abs(out[0]), in[2], out[1])
		odds = min(max(odds, 1/maxOdds), maxOdds)
	}
	if odds >= 1 {
		preferred = 1
	}
	return preferred, occupied
}

// away returns the probability that a node's state is not its mark, from the
// weighted message that it receives along an edge and its raw answer.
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
