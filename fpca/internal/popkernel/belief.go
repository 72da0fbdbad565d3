package popkernel

// levels is the number of keys for each of the 16 supports.
const levels = 16

// places sets the four components apart on the scale of levels.
var places = Message{0, 5.3, 10.6, 15.9}

// Beliefs sums η and η² over the members, where η(a) ∝ ψ(a) prior(a) sums to one.
// It also gives each member a key, which like members share: its support, the
// set of components that are not zero, and then the level Σ η(a) places(a).
func Beliefs(keys []uint8, members []Message, prior Message) (sum, squares Message) {
	keys = keys[:len(members)]
	if beliefsVector(keys, members, &prior, &sum, &squares) {
		return sum, squares
	}
	for i := range members {
		psi := &members[i]
		e0, e1, e2, e3 := float64(psi[0]*prior[0]), float64(psi[1]*prior[1]), float64(psi[2]*prior[2]), float64(psi[3]*prior[3])
		total := (e0 + e1) + (e2 + e3) + tiny
		e0, e1, e2, e3 = e0/total, e1/total, e2/total, e3/total
		sum = Message{sum[0] + e0, sum[1] + e1, sum[2] + e2, sum[3] + e3}
		squares = Message{squares[0] + float64(e0*e0), squares[1] + float64(e1*e1), squares[2] + float64(e2*e2), squares[3] + float64(e3*e3)}
		level := (float64(e0*places[0]) + float64(e1*places[1])) + (float64(e2*places[2]) + float64(e3*places[3]))
		absent := isZero(psi[0]) | isZero(psi[1])<<1 | isZero(psi[2])<<2 | isZero(psi[3])<<3
		keys[i] = uint8((15-absent)*levels + int(level))
	}
	return sum, squares
}
