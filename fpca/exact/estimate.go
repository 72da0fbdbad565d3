package exact

import (
	"errors"
	"fmt"
	"time"

	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
)

// ErrTooLarge matches, by errors.Is, the refusal of a graph that is too large
// or too dense to count on.
var ErrTooLarge = errors.New("too large to count exactly")

type tooLarge struct{ error }

func (tooLarge) Is(target error) bool { return target == ErrTooLarge }
func (e tooLarge) Unwrap() error      { return e.error }

// Estimate is what a count is expected to take. Its times are good to a factor
// of about three on a recent processor.
type Estimate struct {
	Time      time.Duration // On the cores that will be used.
	TotalTime time.Duration // The same with TotalOnly and without samples.
	Memory    float64       // In bytes, on one core.
}

// A multiply-add takes about a nanosecond. Starting a table takes longer than
// tableCost says once the steps have outgrown the processor's caches.
const (
	operationTime = 1e-9 // seconds
	stepCost      = 20   // multiply-adds
	planCost      = 1500 // multiply-adds to prepare a step, once
)

func duration(operations float64, cores int) time.Duration {
	return time.Duration(min(operations*operationTime/float64(cores), 1e9) * float64(time.Second))
}

// A budget is what one way of counting needs.
type budget struct {
	integers    bool    // one pass in big integers, not one for each prime
	total, work float64 // multiply-adds for the total, and for all that is asked
	bytes       float64 // on one core
	pass        float64 // bytes of each further core
}

// modularBudget counts a pass for each prime, and by size for each of N+1
// points too, whose interpolation takes N² steps.
func (s Settings) modularBudget(t *tree) budget {
	size := t.footprint()
	n, primes := float64(len(t.constraints)), float64(primesFor(t.bits()))
	b := budget{total: primes * (t.cost() + stepCost*float64(len(t.parts))), bytes: size.lists + size.pass, pass: size.pass}
	b.work = b.total
	if !s.TotalOnly {
		b.work += (n+1)*b.total + primes*n*n
		b.bytes += 16 * primes * n
	}
	if s.Samples > 0 {
		b.work += b.total
	}
	return b
}

// fewPrimes is the number below which big integers cannot be quicker.
const fewPrimes = 4

// mayUseIntegers leaves out samples, which are drawn from the tables of the primes.
func (s Settings) mayUseIntegers(bits int) bool {
	return s.Samples == 0 && (primesFor(bits) >= fewPrimes || s.alwaysIntegers)
}

// choose returns the quicker way to count that fits, and leaves the tree ready for it.
func (s Settings) choose(t *tree) budget {
	n := len(t.constraints)
	modular := s.modularBudget(t)
	if !s.mayUseIntegers(t.bits()) {
		return modular
	}
	perNode := float64(t.bits()) / float64(n)
	b, bits := budget{integers: true}, perNode
	if !s.TotalOnly {
		bits *= float64(n) / 2 // A count has up to N log₂q bits, and the solutions seldom reach every size.
	}
	before, words := t.shape(), t.lengths(bits)
	t.balance(words)
	b.work, b.bytes = t.integerCost(words)
	b.bytes += t.footprint().lists
	if b.total = b.work; !s.TotalOnly {
		b.total, _ = t.integerCost(t.lengths(perNode))
		b.work, b.bytes = b.work+b.total, 2*b.bytes
	}
	if s.alwaysIntegers || b.work < modular.work && b.bytes <= input.MemoryLimit() && words[t.root()] <= maxIntegerWords {
		return b
	}
	t.reshape(before)
	modular.total = min(modular.total, b.total)
	return modular
}

// check returns the bytes that the count needs on one core, or refuses it.
func (s Settings) check(t *tree, b budget) (bytes float64, err error) {
	n := len(t.constraints)
	what, cure := fmt.Sprintf("counting on this graph of %d nodes (tables over %d nodes at once)", n, t.width()), useSmallerGraph
	if !s.TotalOnly && b.total <= MaxOperations && 2*b.pass <= input.MemoryLimit() {
		cure = "count only the total (TotalOnly, --total-only), or " + cure
	}
	if err := input.Memory(b.bytes, what, cure); err != nil {
		return 0, tooLarge{err}
	}
	if b.work > MaxOperations {
		return 0, tooLarge{input.Errorf("%s takes about %.1e operations, or %.3g days on one core, and the limit is %.0e: %s",
			what, b.work, b.work*operationTime/86400, MaxOperations, cure)}
	}
	if s.Samples == 0 {
		return b.bytes, nil
	}
	bytes = b.bytes + float64(primesFor(t.bits()))*t.footprint().allTables + float64(s.Samples)*float64(n+256)
	return bytes, input.Memory(bytes, "sampling while "+what, "draw fewer samples or none, or "+useSmallerGraph)
}
