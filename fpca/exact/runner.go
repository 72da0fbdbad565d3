package exact

import (
	"context"
	"math"
	"math/big"
	"math/bits"
	"sync"

	"github.com/fixedpoints/fixedpoints/fpca/internal/parallel"
)

// A runner spreads the passes of a plan over the cores.
type runner struct {
	plan    *plan
	workers int

	mu          sync.Mutex
	spare       [][]uint64 // memory of finished passes
	progress    func(done, total int)
	done, total int
}

// countAll returns Z(1), from its residues modulo enough primes to hold q^N.
func (r *runner) countAll(ctx context.Context) (*big.Int, error) {
	fields := fieldsFor(r.plan.bits)
	values, err := r.evaluate(ctx, fields, 1, 1)
	if err != nil {
		return nil, err
	}
	return newBasis(fields).integer(func(i int) uint64 { return values[i][0] }), nil
}

// countInIntegers fills in the total as Z(1), and the counts by size, if there
// is room for them, as the digits of Z(2^shift) (Kronecker's substitution).
func (r *runner) countInIntegers(ctx context.Context, result *Result) (err error) {
	r.total = 1000
	report := func(share float64) {
		if done := int(math.Round(share * float64(r.total))); done > r.done && r.progress != nil {
			r.done = done
			r.progress(r.done, r.total)
		}
	}
	if result.BySize == nil {
		result.Total, err = r.plan.integerPass(ctx, 0, report)
		return err
	}
	if result.Total, err = r.plan.integerPass(ctx, 0, func(float64) {}); err != nil {
		return err
	}
	shift := uint(result.Total.BitLen()/bits.UintSize+1) * bits.UintSize
	z, err := r.plan.integerPass(ctx, shift, report)
	if err == nil {
		digits(result.BySize, z, shift)
	}
	return err
}

// countBySize returns the coefficients of Z(x) = Σ_k count_k xᵏ, found from its
// values at x = 0, …, N. None of them exceeds the total.
func (r *runner) countBySize(ctx context.Context, total *big.Int) ([]*big.Int, error) {
	fields := fieldsFor(total.BitLen())
	counts := make([]*big.Int, r.plan.nodes+1)
	r.total = r.done + len(fields)*len(counts)
	values, err := r.evaluate(ctx, fields, 0, len(counts))
	if err != nil {
		return nil, err
	}
	err = parallel.For(ctx, len(fields), func(_ context.Context, i int) error {
		fields[i].interpolate(values[i])
		return nil
	})
	if err != nil {
		return nil, err
	}
	basis := newBasis(fields)
	for k := range counts {
		counts[k] = basis.integer(func(i int) uint64 { return values[i][k] })
	}
	return counts, nil
}

// evaluate returns, for each field, Z(x) at the points x = first, first+1, ….
func (r *runner) evaluate(ctx context.Context, fields []field, first, points int) ([][]uint64, error) {
	values := make([][]uint64, len(fields))
	for i := range values {
		values[i] = make([]uint64, points)
	}
	return values, parallel.Limit(ctx, len(fields)*points, r.workers, func(ctx context.Context, job int) (err error) {
		i, k := job/points, job%points
		memory := r.begin()
		defer r.finish(memory)
		values[i][k], err = r.plan.pass(ctx, fields[i], uint64(first+k), memory)
		return err
	})
}

func (r *runner) begin() []uint64 {
	r.mu.Lock()
	defer r.mu.Unlock()
	if len(r.spare) == 0 {
		return make([]uint64, r.plan.words)
	}
	memory := r.spare[len(r.spare)-1]
	r.spare = r.spare[:len(r.spare)-1]
	return memory
}

func (r *runner) finish(memory []uint64) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.spare = append(r.spare, memory)
	if r.done++; r.progress != nil {
		r.progress(r.done, r.total)
	}
}
