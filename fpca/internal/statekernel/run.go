package statekernel

const (
	// Lanes is the number of nodes that are updated at once.
	Lanes       = 8
	vectorBytes = 8 * Lanes

	// tiny starts every sum. It keeps divisors from zero, and products from the
	// slow denormal numbers.
	tiny = 1e-150
	// reciprocal flags an instruction that stores one over its sum.
	reciprocal = 1
)

// A vector holds one number of each node, and a register is its index.
type (
	vector   [Lanes]float64
	register uint32
)

// runPortable executes code. An instruction is the number 2n of its operands,
// plus its flag; the register that it sets; and n pairs of registers, whose
// products it sums.
func runPortable(code []uint32, r []vector) {
	for len(code) > 0 {
		head, out := code[0], &r[code[1]]
		operands := code[2:][:head&^reciprocal]
		s0, s1, s2, s3, s4, s5, s6, s7 := tiny, tiny, tiny, tiny, tiny, tiny, tiny, tiny
		for k := 1; k < len(operands); k += 2 {
			// The conversions keep the compiler from fusing a product with its sum.
			a, b := &r[operands[k-1]], &r[operands[k]]
			s0, s1, s2, s3 = s0+float64(a[0]*b[0]), s1+float64(a[1]*b[1]), s2+float64(a[2]*b[2]), s3+float64(a[3]*b[3])
			s4, s5, s6, s7 = s4+float64(a[4]*b[4]), s5+float64(a[5]*b[5]), s6+float64(a[6]*b[6]), s7+float64(a[7]*b[7])
		}
		out[0], out[1], out[2], out[3], out[4], out[5], out[6], out[7] = s0, s1, s2, s3, s4, s5, s6, s7
		if head&reciprocal != 0 {
			for lane := range out {
				out[lane] = 1 / out[lane]
			}
		}
		code = code[2+len(operands):]
	}
}
