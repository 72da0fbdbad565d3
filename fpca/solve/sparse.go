package solve

// A system holds one linear equation for each node, modulo a prime, with one
// unknown for each node. Equation i has the terms start[i]:start[i+1].
type system struct {
	prime    uint64
	start    []int
	unknown  []int32
	factor   []uint64 // never zero
	constant []uint64
}

func (sys *system) size() int { return len(sys.constant) }

func (sys *system) unknowns(i int32) []int32 { return sys.unknown[sys.start[i]:sys.start[i+1]] }

// A pivot is an equation that gives one unknown from those before it.
type pivot struct{ equation, unknown int32 }

// A triangle orders a sparse system so that it needs no fill-in: given the core
// unknowns, each pivot in turn yields one more. The equations left over then
// form a dense system in the core unknowns alone, which on a random graph of
// degree 3 or 4 is about a seventh as wide as the whole.
type triangle struct {
	core     []int32
	pivots   []pivot
	leftOver []int32
}

// triangulate peels off equations with a single open unknown. When there is
// none, it moves to the core an unknown of an equation with the fewest.
func (sys *system) triangulate() triangle {
	n := sys.size()
	var t triangle
	open := make([]int, n) // the open unknowns of an equation; negative once it is a pivot
	closed := make([]bool, n)
	containing := make([][]int32, n) // the equations in which an unknown occurs
	var byOpen [][]int32             // queues of equations; entries that went stale are skipped
	file := func(i int32) {
		for len(byOpen) <= open[i] {
			byOpen = append(byOpen, nil)
		}
		byOpen[open[i]] = append(byOpen[open[i]], i)
	}
	for i := range int32(n) {
		open[i] = len(sys.unknowns(i))
		file(i)
		for _, j := range sys.unknowns(i) {
			containing[j] = append(containing[j], i)
		}
	}
	shut := func(j int32) {
		closed[j] = true
		for _, i := range containing[j] {
			if open[i] > 0 {
				open[i]--
				file(i)
			}
		}
	}
	// busiest returns the open unknown of equation i that brings the most
	// equations down to a single one.
	busiest := func(i int32) (best int32) {
		most := -1
		for _, j := range sys.unknowns(i) {
			if closed[j] {
				continue
			}
			freed := 0
			for _, e := range containing[j] {
				if open[e] == 2 {
					freed++
				}
			}
			if freed > most {
				best, most = j, freed
			}
		}
		return best
	}
	for count := 1; count < len(byOpen); {
		queue := byOpen[count]
		if len(queue) == 0 {
			count++
			continue
		}
		i := queue[0]
		byOpen[count] = queue[1:]
		if open[i] != count {
			continue
		}
		j := busiest(i)
		if count == 1 {
			t.pivots = append(t.pivots, pivot{i, j})
			open[i] = -1
		} else {
			t.core = append(t.core, j)
		}
		shut(j)
		count = 1
	}
	for i := range int32(n) {
		if trivial := len(sys.unknowns(i)) == 0 && sys.constant[i] == 0; open[i] == 0 && !trivial {
			t.leftOver = append(t.leftOver, i)
		}
		if !closed[i] { // it occurs in no equation
			t.core = append(t.core, i)
		}
	}
	return t
}

// residual returns Σ factor·x − weight·constant for equation i.
func (sys *system) residual(i int32, x []uint64, weight uint64) uint64 {
	sum := weight * (sys.prime - sys.constant[i])
	for t := sys.start[i]; t < sys.start[i+1]; t++ {
		sum += sys.factor[t] * x[sys.unknown[t]]
	}
	return sum % sys.prime
}

// substitute returns all unknowns, given those of the core, with the constants
// multiplied by weight: 1 for the system itself and 0 for its kernel.
func (sys *system) substitute(t triangle, core []uint64, weight uint64) []uint64 {
	x := make([]uint64, sys.size())
	for c, j := range t.core {
		x[j] = core[c]
	}
	for _, p := range t.pivots {
		r := sys.residual(p.equation, x, weight)
		if r == 0 {
			continue
		}
		term := sys.start[p.equation]
		for sys.unknown[term] != p.unknown {
			term++
		}
		x[p.unknown] = (sys.prime - r) * inverse(sys.factor[term], sys.prime) % sys.prime
	}
	return x
}

// inverse returns 1/a = a^(p−2) modulo the prime p.
func inverse(a, p uint64) uint64 {
	result := uint64(1)
	if a == 1 {
		return result
	}
	for e := p - 2; e > 0; e >>= 1 {
		if e&1 == 1 {
			result = result * a % p
		}
		a = a * a % p
	}
	return result
}
