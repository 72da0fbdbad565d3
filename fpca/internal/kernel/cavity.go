package kernel

// cavity sets raw[j](s, t) = Σ f[t + Σ_k s_k] Π_k in[k](s_k, s) for every j,
// where k runs over the others. Summing out one neighbour shortens f by one
// entry. Each half of the neighbours is summed out once for the whole of the
// other half, which takes O(d²) operations in all.
func cavity(f []float32, s int, in, raw []Message) {
	if len(in) == 1 {
		raw[0][2*s], raw[0][2*s+1] = f[0], f[1]
		return
	}
	var buf [maxNarrow]float32
	half := len(in) / 2
	cavity(sumOut(buf[:], f, s, in[half:]), s, in[:half], raw[:half])
	cavity(sumOut(buf[:], f, s, in[:half]), s, in[half:], raw[half:])
}

// sumOut applies f[n] ← in(0, s) f[n] + in(1, s) f[n+1] for each message, and
// returns the result in buf.
func sumOut(buf, f []float32, s int, in []Message) []float32 {
	for k := range in {
		empty, full := in[k][s&1], in[k][2+s&1]
		buf = buf[:len(f)-1]
		below := f[0]
		for n, above := range f[1:] {
			buf[n] = dot(empty, below, full, above)
			below = above
		}
		f = buf
	}
	return f
}

// cavity3 is cavity for degree 3 and both states, unrolled.
func cavity3(rule *Rule, in, raw *[3]Message) {
	for s := range 2 {
		f := (*[4]float32)(rule[s])
		a0, b0, a1, b1, a2, b2 := in[0][s], in[0][2+s], in[1][s], in[1][2+s], in[2][s], in[2][2+s]

		x, y, z := shorten4(a1, b1, f[0], f[1], f[2], f[3])
		raw[0][2*s], raw[0][2*s+1] = shorten3(a2, b2, x, y, z)

		x, y, z = shorten4(a0, b0, f[0], f[1], f[2], f[3])
		raw[1][2*s], raw[1][2*s+1] = shorten3(a2, b2, x, y, z)
		raw[2][2*s], raw[2][2*s+1] = shorten3(a1, b1, x, y, z)
	}
}

// cavity4 is cavity for degree 4 and both states, unrolled.
func cavity4(rule *Rule, in, raw *[4]Message) {
	for s := range 2 {
		f := (*[5]float32)(rule[s])
		for near := 0; near < 4; near += 2 {
			p, q := &in[2-near], &in[3-near]
			x, y, z := shorten4(p[s], p[2+s], f[0], f[1], f[2], f[3])
			x, y, z = shorten4(q[s], q[2+s], x, y, z, dot(p[s], f[3], p[2+s], f[4]))

			p, q = &in[near], &in[near+1]
			raw[near][2*s], raw[near][2*s+1] = shorten3(q[s], q[2+s], x, y, z)
			raw[near+1][2*s], raw[near+1][2*s+1] = shorten3(p[s], p[2+s], x, y, z)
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
