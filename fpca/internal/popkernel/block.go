package popkernel

// BlockSets is the number of sets of messages that a Chain takes at a time.
const BlockSets = 64

// block holds a number for each set i and each state s of its node, at 2i + s.
type block [2 * BlockSets]float64

// tiny keeps a division by zero finite, and is lost beside any component.
const tiny = 1e-150

// filled returns the block with those two numbers for every set.
func filled(empty, occupied float64) (b block) {
	for i := range BlockSets {
		b[2*i], b[2*i+1] = empty, occupied
	}
	return b
}

// incoming holds one message of each set: ψ(0,s), ψ(1,s) and their sum.
type incoming struct {
	from [2]block
	both block
}

// gather loads the messages pool[inputs[i]], each component times its factor.
func (in *incoming) gather(pool []Message, inputs []uint32, factors *Message) {
	inputs = inputs[:BlockSets]
	if gatherVector(in, pool, inputs, factors) {
		return
	}
	for i, index := range inputs {
		psi := &pool[index]
		for s := range 2 {
			empty, full := float64(psi[s]*factors[s]), float64(psi[2+s]*factors[2+s])
			in.from[0][2*i+s], in.from[1][2*i+s], in.both[2*i+s] = empty, full, empty+full
		}
	}
}

// combine sets dst = a·x + b·y.
func (dst *block) combine(a, x, b, y *block) {
	if combineVector(dst, a, x, b, y) {
		return
	}
	for i := range dst {
		dst[i] = float64(a[i]*x[i]) + float64(b[i]*y[i])
	}
}

// lift raises what is not zero to at least partialFloor.
func (dst *block) lift() {
	if liftVector(dst) {
		return
	}
	for i, x := range dst {
		dst[i] = lifted(x, partialFloor)
	}
}

// addEntropy adds out·in·ln(out/in).
func (dst *block) addEntropy(out, in *block) {
	if addEntropyVector(dst, out, in) {
		return
	}
	for i := range dst {
		dst[i] += float64(out[i] * in[i] * ln(out[i]/(in[i]+tiny)))
	}
}
