package kernel

// pair holds a number for each state of the node that is updated.
type pair [2]float32

// cavityAny is cavity for many nodes of any degree up to maxNarrow.
func cavityAny(rule *Rule, in, raw []Message) {
	var stack [4 * maxNarrow]pair
	d := rule.Degree()
	for n := range d + 1 {
		stack[n] = pair{rule[0][n], rule[1][n]}
	}
	for k := 0; k < len(in); k += d {
		cavity(stack[:d+1], stack[d+1:], in[k:k+d], raw[k:k+d])
	}
}

// cavity sets raw[j](s, t) = Σ f[t + Σ_k s_k][s] Π_k in[k](s_k, s) for every j,
// where k runs over the others: eq. (6) before it is normalised. Summing out one
// neighbour shortens f by one entry. Each half of the neighbours is summed out
// once for the whole of the other half, which takes O(d²) operations in all.
func cavity(f, stack []pair, in, raw []Message) {
	switch len(in) {
	case 1:
		raw[0] = Message{f[0][0], f[1][0], f[0][1], f[1][1]}
	case 2:
		f := (*[3]pair)(f)
		for j := range 2 {
			m, r := &in[1-j], &raw[j]
			r[0], r[1] = shorten3(m[0], m[2], f[0][0], f[1][0], f[2][0])
			r[2], r[3] = shorten3(m[1], m[3], f[0][1], f[1][1], f[2][1])
		}
	default:
		half := len(in) / 2
		cavity(sumOut(stack, f, in[half:]), stack[len(in):], in[:half], raw[:half])
		cavity(sumOut(stack, f, in[:half]), stack[len(in):], in[half:], raw[half:])
	}
}

// sumOut applies f[n][s] ← in(0, s) f[n][s] + in(1, s) f[n+1][s] for each
// message, and returns the result in buf.
func sumOut(buf, f []pair, in []Message) []pair {
	for k := range in {
		empty0, empty1, full0, full1 := in[k][0], in[k][1], in[k][2], in[k][3]
		below0, below1, rest := f[0][0], f[0][1], f[1:]
		buf = buf[:len(rest)]
		for n := range rest {
			above0, above1 := rest[n][0], rest[n][1]
			buf[n][0], buf[n][1] = dot(empty0, below0, full0, above0), dot(empty1, below1, full1, above1)
			below0, below1 = above0, above1
		}
		f = buf
	}
	return f
}

// cavity3 is cavity, unrolled, for many nodes of degree 3.
func cavity3(rule *Rule, ins, raws []Message) {
	for s := range 2 {
		f := (*[4]float32)(rule[s])
		for k := 0; k+3 <= len(ins); k += 3 {
			in, raw := (*[3]Message)(ins[k:]), (*[3]Message)(raws[k:])

			x, y, z := shorten4(in[1][s], in[1][2+s], f[0], f[1], f[2], f[3])
			raw[0][2*s], raw[0][2*s+1] = shorten3(in[2][s], in[2][2+s], x, y, z)

			x, y, z = shorten4(in[0][s], in[0][2+s], f[0], f[1], f[2], f[3])
			raw[1][2*s], raw[1][2*s+1] = shorten3(in[2][s], in[2][2+s], x, y, z)
			raw[2][2*s], raw[2][2*s+1] = shorten3(in[1][s], in[1][2+s], x, y, z)
		}
	}
}

// cavity4 is the same for degree 4, by pairs of messages.
func cavity4(rule *Rule, ins, raws []Message) {
	for s := range 2 {
		f := (*[5]float32)(rule[s])
		for k := 0; k+2 <= len(ins); k += 2 {
			near, far, raw := (*[2]Message)(ins[k:]), (*[2]Message)(ins[k^2:]), (*[2]Message)(raws[k:])

			x, y, z := shorten4(far[0][s], far[0][2+s], f[0], f[1], f[2], f[3])
			x, y, z = shorten4(far[1][s], far[1][2+s], x, y, z, dot(far[0][s], f[3], far[0][2+s], f[4]))
			raw[0][2*s], raw[0][2*s+1] = shorten3(near[1][s], near[1][2+s], x, y, z)
			raw[1][2*s], raw[1][2*s+1] = shorten3(near[0][s], near[0][2+s], x, y, z)
		}
	}
}

// shorten3 and shorten4 are one step of sumOut on a table held in registers.
func shorten3(a, b, f0, f1, f2 float32) (g0, g1 float32) {
	return dot(a, f0, b, f1), dot(a, f1, b, f2)
}

func shorten4(a, b, f0, f1, f2, f3 float32) (g0, g1, g2 float32) {
	return dot(a, f0, b, f1), dot(a, f1, b, f2), dot(a, f2, b, f3)
}
