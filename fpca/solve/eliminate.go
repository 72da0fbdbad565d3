package solve

import (
	"context"
	"errors"
	"math/bits"
	"slices"

	"github.com/fixedpoints/fixedpoints/fpca/graph"
	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
	"github.com/fixedpoints/fixedpoints/fpca/rule"
)

// Eliminate refuses a graph with these errors, which are both bad input.
var (
	ErrNotLinear = errors.New("not linear")
	ErrTooLarge  = errors.New("too large for elimination")
)

// The time to reduce the dense core grows as the cube of its width. These
// widths take about a minute.
const (
	maxCoreBits  = 60_000
	maxCoreOther = 5_000
)

// maxFree is the number of free unknowns whose values are all tried, in a
// field where not every solution of the equations is made of 0s and 1s.
const maxFree = 16

// Algebra is what linear algebra says about a problem on one graph.
type Algebra struct {
	// Prime is the size of the field.
	Prime int
	// Stricter is set if the equations allow less than the rule does. Their
	// solutions then solve the rule, but a lack of them proves nothing.
	Stricter bool
	// Consistent is set if the equations have solutions in the field. There
	// are then Prime^Free of them.
	Consistent bool
	Free       int
	// Core is the number of unknowns that needed dense elimination.
	Core int
	// States is a solution, or nil. It is homogeneous only if no other was found.
	States []uint8
	// Impossible is set if the problem is proved to have no solution. If it is
	// not and States is nil, elimination does not decide the problem.
	Impossible bool
}

// Eliminate solves a problem whose rules are linear equations over a prime
// field (see [Field]), or follow from such equations over GF(2).
//
// Over GF(2) this decides a linear problem. In a larger field the unknowns must
// also be 0 or 1, which is a hard problem in general: Eliminate tries all such
// values of up to 16 free unknowns, and beyond that may not decide.
func Eliminate(ctx context.Context, g *graph.Graph, p rule.Problem) (*Algebra, error) {
	sys, stricter, err := newSystem(g, p)
	if err != nil {
		return nil, err
	}
	t := sys.triangulate()
	e := &Algebra{Prime: int(sys.prime), Stricter: stricter, Core: len(t.core)}
	if slices.ContainsFunc(t.leftOver, func(i int32) bool { return len(sys.unknowns(i)) == 0 }) { // it reads 0 = 1
		e.Impossible = true
		return e, nil
	}
	reduce, limit, entryBytes := sys.reduce, maxCoreOther, 8.0
	if sys.prime == 2 {
		reduce, limit, entryBytes = sys.reduceBits, maxCoreBits, 1.0/8
	}
	if len(t.leftOver) > limit || len(t.leftOver) > 0 && len(t.core) > limit {
		return nil, input.Errorf("%d nodes are %w: they leave %d dense unknowns over GF(%d) and the limit is %d; use a smaller graph or another method",
			g.Nodes(), ErrTooLarge, len(t.core), sys.prime, limit)
	}
	const systemBytes = 100 // For each edge, which stay in use beside the core.
	bytes := entryBytes*float64(len(t.leftOver))*float64(len(t.core)) + systemBytes*float64(g.Edges())
	if err := input.Memory(bytes, "the dense part", "use a smaller graph or another method"); err != nil {
		return nil, input.Errorf("%d nodes are %w: %w", g.Nodes(), ErrTooLarge, err)
	}
	core, err := reduce(ctx, t)
	if err != nil {
		return nil, err
	}
	constant := len(t.core)
	if slices.Contains(core.leading, constant) { // a row reads 1 = 0
		e.Impossible = !stricter
		return e, nil
	}
	e.Consistent, e.Free = true, len(t.core)-len(core.leading)

	// along returns the solution in which one column is 1 and all other free ones are 0.
	along := func(column int) []uint64 {
		x := make([]uint64, len(t.core)+1)
		x[column] = 1
		core.complete(x, sys.prime)
		return sys.substitute(t, x, x[constant])
	}
	var kernel [][]uint64
	for c := 0; c < constant && len(kernel) < maxFree; c++ {
		if _, leads := slices.BinarySearch(core.leading, c); !leads {
			kernel = append(kernel, along(c))
		}
	}
	if e.States, err = binarySolution(ctx, along(constant), kernel, sys.prime); err != nil {
		return nil, err
	}
	if e.States == nil {
		e.Impossible = e.Free <= maxFree
		return e, nil
	}
	if _, err := verified(g, p, e.States, 0, 0); err != nil {
		return nil, err
	}
	return e, nil
}

// newSystem writes the problem as equations.
func newSystem(g *graph.Graph, p rule.Problem) (sys *system, stricter bool, err error) {
	if p.Multistate() {
		return nil, false, input.Errorf("elimination takes only rules with the two states empty and occupied: choose another method")
	}
	byDegree, err := p.Rules(g)
	if err != nil {
		return nil, false, err
	}
	var rules []rule.Rule
	seen := make(map[int]bool)
	for i := range g.Nodes() {
		if d := g.Degree(i); !seen[d] {
			seen[d] = true
			rules = append(rules, byDegree[d])
		}
	}
	prime, equations := commonField(rules)
	if prime == 0 {
		prime, equations, stricter = 2, fit(rules, 2, false), true
	}
	if equations == nil {
		return nil, false, input.Errorf("%v is %w over any prime field, so elimination does not apply; choose another method", p, ErrNotLinear)
	}
	sys = &system{prime: uint64(prime), start: []int{0}}
	add := func(unknown int32, factor int) {
		if factor != 0 {
			sys.unknown = append(sys.unknown, unknown)
			sys.factor = append(sys.factor, uint64(factor))
		}
	}
	for i := range g.Nodes() {
		e := equations[g.Degree(i)]
		add(int32(i), e.own)
		for _, j := range g.Neighbors(i) {
			add(j, e.each)
		}
		sys.start = append(sys.start, len(sys.unknown))
		sys.constant = append(sys.constant, uint64(e.constant))
	}
	return sys, stricter, nil
}

// binarySolution returns a sum of base and some of the kernel's vectors that
// holds only 0s and 1s, or nil. Each vector is 1 on a free unknown where base
// and the others are 0, so no other multiple of it can serve.
func binarySolution(ctx context.Context, base []uint64, kernel [][]uint64, prime uint64) ([]uint8, error) {
	var homogeneous []uint8
	states := make([]uint8, len(base))
	first := 0 // the node that spoiled the last sum is likely to spoil the next
sums:
	for chosen := 1<<len(kernel) - 1; chosen >= 0; chosen-- {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		for step := range base {
			i := (first + step) % len(base)
			v := base[i]
			for rest := uint(chosen); rest != 0; rest &= rest - 1 {
				v += kernel[bits.TrailingZeros(rest)][i]
			}
			if v %= prime; v > 1 {
				first = i
				continue sums
			}
			states[i] = uint8(v)
		}
		if slices.Contains(states, 0) && slices.Contains(states, 1) {
			return states, nil
		}
		homogeneous = slices.Clone(states)
	}
	return homogeneous, nil
}
